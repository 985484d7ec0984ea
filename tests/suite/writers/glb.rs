use gltf::accessor::DataType;
use hybrep::Model;
use hybrep::glam::{DAffine3, DVec3};
use hybrep_engine::mesh::Mesh;
use hybrep_engine::model::NewInstance;
use hybrep_engine::topology::BodyKind;
use serde_json::json;

use super::models::{RED, add_part, faceted, instance, saved, single, tetrahedron};
use crate::support::{Glb, Scratch, assert_near};

fn written(model: &Model) -> Glb {
    Glb::read(&saved(model, &Scratch::new(), "a.glb"))
}

#[test]
fn an_instance_colour_makes_another_mesh_over_the_same_accessors() {
    let mut model = Model::default();
    let part = add_part(&mut model, BodyKind::Solid, vec![tetrahedron(DVec3::ZERO)]);
    for colour in [None, Some(RED), None, Some(RED)] {
        model.add_instance(NewInstance { colour, ..instance(part) });
    }
    let glb = written(&model);
    let meshes: Vec<_> = glb.file.nodes().map(|node| node.mesh().unwrap().index()).collect();
    assert_eq!((meshes, glb.file.accessors().len()), (vec![0, 1, 0, 1], 3));
    assert_eq!(glb.objects()[1].colours, [[1.0, 0.0, 0.0, 1.0]]);
}

#[test]
fn only_sheets_are_double_sided() {
    let mut model = Model::default();
    for kind in [BodyKind::Solid, BodyKind::Sheet] {
        let part = add_part(&mut model, kind, vec![tetrahedron(DVec3::ZERO)]);
        model.add_instance(instance(part));
    }
    let sides: Vec<_> = written(&model).file.materials().map(|m| m.double_sided()).collect();
    assert_eq!(sides, [false, true]);
}

#[test]
fn indices_are_short_until_one_would_be_65535() {
    for (corners, expected) in [(65_535, DataType::U16), (65_536, DataType::U32)] {
        let mut mesh = faceted(vec![DVec3::ZERO, DVec3::X, DVec3::Y], &[[0, 1, 2]]);
        mesh.corners.resize(corners, mesh.corners[2]);
        mesh.patches[0].corners.end = corners;
        mesh.triangles[0][2] = corners as u32 - 1;
        let glb = written(&single(vec![mesh], DAffine3::IDENTITY));
        assert_eq!(glb.file.accessors().last().unwrap().data_type(), expected);
        assert_near(glb.soup().area(), 0.5, 1e-6, "area");
    }
}

#[test]
fn bodies_far_from_the_origin_keep_their_size_and_their_common_points() {
    let far = DVec3::new(5e8, -3e8, 1e8) + 0.123;
    let touching = vec![tetrahedron(far), tetrahedron(far + 6.0 * DVec3::X)];
    let soup = written(&single(touching, DAffine3::IDENTITY)).soup();
    assert_near(soup.volume(), 72.0, 1e-6, "volume");
    assert!(soup.bounds()[0].distance(far) < 1e-5);
    assert_eq!(soup.euler_characteristic(), 3, "two spheres with one point in common");
}

#[test]
fn the_local_origin_of_a_part_does_not_move_its_children() {
    let mut model = Model::default();
    let far = add_part(&mut model, BodyKind::Solid, vec![tetrahedron(DVec3::splat(1e6))]);
    let near = add_part(&mut model, BodyKind::Solid, vec![tetrahedron(DVec3::ZERO)]);
    let placement = DAffine3::from_scale(DVec3::splat(2.0));
    let parent = Some(model.add_instance(NewInstance { placement, ..instance(far) }));
    let placement = DAffine3::from_translation(DVec3::X);
    model.add_instance(NewInstance { parent, placement, ..instance(near) });
    let [low, _] = written(&model).objects()[1].soup.bounds();
    assert!(low.distance(2.0 * DVec3::X) < 1e-6, "{low}");
}

#[test]
fn a_model_with_no_triangles_has_no_empty_lists() {
    let mut nothing = written(&single(vec![Mesh::default()], DAffine3::IDENTITY)).json;
    nothing.as_object_mut().unwrap().remove("asset");
    let expected = json!({"scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"name": "Part"}]});
    assert_eq!(nothing, expected);
}

#[test]
fn a_tree_50_000_deep_is_written() {
    let mut model = Model::default();
    let part = add_part(&mut model, BodyKind::Solid, Vec::new());
    (0..50_000)
        .fold(None, |parent, _| Some(model.add_instance(NewInstance { parent, ..instance(part) })));
    let glb = written(&model);
    assert_eq!(glb.file.nodes().filter(|node| node.children().len() == 1).count(), 49_999);
}
