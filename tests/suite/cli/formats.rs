//! The table fixture in each format: four red legs in two frames, under a clear blue top with one
//! green face.

use gltf::material::AlphaMode;
use hybrep::glam::DVec3;

use crate::support::{Glb, Object, Scratch, assert_near, fixture, read_obj, read_stl};

const VOLUME: f64 = 4.0 * 5000.0 + 30_000.0;
const SIZE: DVec3 = DVec3::new(100.0, 60.0, 55.0);

fn table(scratch: &Scratch, name: &str) -> String {
    scratch.convert(&fixture("step/table.step"), name, &[])
}

fn assert_table_colours(objects: &[Object]) {
    let bytes = |object: &Object| -> Vec<_> {
        object.colours.iter().map(|colour| colour.map(|c| (c * 255.0).round() as u8)).collect()
    };
    assert!(objects[..4].iter().all(|leg| bytes(leg) == [[255, 0, 0, 255]]));
    assert_eq!(bytes(&objects[4]), [[0, 0, 255, 102], [0, 255, 0, 255]]);
}

#[test]
fn glb_keeps_the_tree_and_its_names() {
    let objects = Glb::read(&table(&Scratch::new(), "a.glb")).objects();
    let names: Vec<_> = objects.iter().map(|object| object.name.as_str()).collect();
    let expected = [
        "Table/Left frame/Front leg",
        "Table/Left frame/Back leg",
        "Table/Right frame/Front leg",
        "Table/Right frame/Back leg",
        "Table/Plateau é 桌",
    ];
    assert_eq!(names, expected);
}

#[test]
fn glb_has_one_mesh_a_part_and_one_primitive_a_colour() {
    let glb = Glb::read(&table(&Scratch::new(), "a.glb"));
    let meshes = glb.file.meshes().map(|mesh| (mesh.name().unwrap(), mesh.primitives().len()));
    assert_eq!(meshes.collect::<Vec<_>>(), [("Leg", 1), ("Top", 2)]);
    assert_table_colours(&glb.objects());
    let modes: Vec<_> = glb.file.materials().map(|material| material.alpha_mode()).collect();
    assert_eq!(modes, [AlphaMode::Opaque, AlphaMode::Blend, AlphaMode::Opaque]);
}

#[test]
fn glb_is_closed_and_in_metres_with_y_up() {
    let soup = Glb::read(&table(&Scratch::new(), "a.glb")).soup();
    assert!(soup.is_closed());
    assert_near(soup.volume(), VOLUME, 1e-6, "volume");
    let [low, high] = soup.bounds();
    assert!(low.abs_diff_eq(DVec3::new(0.0, 0.0, -SIZE.y), 1e-4), "{low}");
    assert!(high.abs_diff_eq(DVec3::new(SIZE.x, SIZE.z, 0.0), 1e-4), "{high}");
}

#[test]
fn stl_is_closed_and_in_millimetres_with_every_instance_placed() {
    let stl = read_stl(&table(&Scratch::new(), "a.STL"));
    assert!(stl.soup.is_closed() && stl.worst_normal() > 0.9999);
    assert_near(stl.soup.volume(), VOLUME, 1e-6, "volume");
    assert!(stl.soup.bounds()[1].abs_diff_eq(SIZE, 1e-4));
}

#[test]
fn obj_has_closed_named_objects_and_their_colours_beside_it() {
    let scratch = Scratch::new();
    let objects = read_obj(&table(&scratch, "a.obj"));
    assert_eq!(scratch.listing(), ["a.mtl", "a.obj"]);
    let names: Vec<_> = objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(names, ["Front_leg", "Back_leg", "Front_leg.2", "Back_leg.2", "Plateau_é_桌"]);
    assert!(objects.iter().all(|object| object.soup.is_closed()));
    assert_near(objects.iter().map(|object| object.soup.volume()).sum(), VOLUME, 1e-9, "volume");
    assert_table_colours(&objects);
}

#[test]
fn normals_are_those_of_the_true_surface() {
    let (scratch, sphere) = (Scratch::new(), fixture("step/sphere.step"));
    let glb = Glb::read(&scratch.convert(&sphere, "a.glb", &[])).objects().remove(0);
    let obj = read_obj(&scratch.convert(&sphere, "a.obj", &[])).remove(0);
    for Object { soup, normals, .. } in [glb, obj] {
        assert_eq!(soup.0.len(), normals.len());
        for (point, &normal) in soup.0.as_flattened().iter().zip(normals.as_flattened()) {
            assert!(point.normalize().abs_diff_eq(normal, 1e-3), "{normal} at {point}");
        }
    }
}
