use glam::{DAffine3, DMat3, DVec3};
use hybrep_engine::mesh::Mesh;
use hybrep_engine::model::{Model, NewBody, NewInstance, NewPart};
use hybrep_engine::topology::{BodyKind, Colour, FaceGeometry};

use super::support::{assert_near, bodies, model, seen, tessellate};
use crate::ReadOptions;
use crate::glb::Up;
use crate::tests::seed;
use crate::vrml::{Version, read, write};

const BOTH: [Version; 2] = [Version::One, Version::Two];

fn written(model: &Model, version: Version) -> String {
    let mut bytes = Vec::new();
    write(model, version, Up::default(), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn read_back(text: &str) -> Model {
    read(seed(text.as_bytes()), &ReadOptions::default()).unwrap()
}

/// A part with a pin and a block, placed plainly, in a colour, mirrored and sheared.
fn assembly() -> Model {
    let shapes = model(1, "Cylinder { radius 3 height 7 } Cube { width 20 }");
    let body = |index: usize, name: &str| NewBody {
        name: name.to_owned(),
        brep: bodies(&shapes)[index].clone().into_owned(),
        ..NewBody::default()
    };
    let (mut pin, block) = (body(0, "Pin"), body(1, "Pin, M6"));
    pin.brep.faces[0].colour = Some(Colour([1, 128, 254, 77]));
    let mut model = Model::default();
    let part = model.add_part(NewPart {
        name: "Pin".to_owned(),
        bodies: vec![pin, block],
        ..NewPart::default()
    });
    let top = model.add_part(NewPart { name: "Gerät 1".to_owned(), ..NewPart::default() });
    let mut place = |name: &str, parent, part, placement, colour| {
        model.add_instance(NewInstance { name: name.to_owned(), parent, placement, part, colour })
    };
    let turn = DAffine3::from_rotation_translation(
        glam::DQuat::from_rotation_z(1.0),
        DVec3::new(50.0, 20.0, 10.0),
    );
    let shear = DMat3::from_cols(
        DVec3::new(9.0, 1.0, 0.0),
        DVec3::new(1.0, 2.0, 0.0),
        DVec3::new(0.0, 3.0, 4.0),
    );
    let root = Some(place("", None, top, DAffine3::IDENTITY, None));
    place("", root, part, DAffine3::IDENTITY, None);
    place("turned", root, part, turn, None);
    place("red", root, part, turn, Some(Colour([255, 0, 0, 255])));
    place("mirrored", root, part, turn * DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0)), None);
    place("sheared", root, part, DAffine3::from_mat3(shear), None);
    tessellate(&mut model);
    model
}

#[test]
fn the_tree_comes_back_with_its_names_colours_places_and_sharing() {
    let model = assembly();
    for version in BOTH {
        let text = written(&model, version);
        assert!(text.is_ascii() && !text.contains("scale -") && !text.contains("scaleFactor -"));
        let back = read_back(&text);
        let (before, after) = (seen(&model), seen(&back));
        assert_eq!(
            (&after.names, &after.colours, after.open_edges),
            (&before.names, &before.colours, 0)
        );
        assert!(
            after.bounds.min.distance(before.bounds.min)
                + after.bounds.max.distance(before.bounds.max)
                < 1.0
        );
        assert!((after.volume / before.volume - 1.0).abs() < 0.02);
        assert_eq!(back.parts().len(), 4);
        assert_eq!(back.name(back.bodies(back.parts()[0])[1]), "Pin, M6");
        for index in [2, 5] {
            assert!(
                back.placed()[index].transform.abs_diff_eq(model.placed()[index].transform, 1e-8)
            );
        }
    }
}

#[test]
fn patches_merge_back_into_faces_with_edges_and_true_normals() {
    let model = assembly();
    for version in BOTH {
        let text = written(&model, version);
        // The wall of each of the three pins takes at least four patches.
        assert!(text.matches("IndexedFaceSet").count() >= 3 * (6 + 6));
        // As another tool might save it: no comments, no names of faces, one line.
        let back =
            read_back(&text.replace("# In metres, written by hybrep\n", "").replace(",\n", ", "));
        let counts = |index: usize| {
            let body = &bodies(&back)[index];
            (body.kind, body.faces.len(), body.edges.len(), body.vertices.len())
        };
        assert_eq!(
            [counts(0), counts(1)],
            [(BodyKind::Solid, 3, 2, 2), (BodyKind::Solid, 6, 12, 8)]
        );
        let FaceGeometry::Meshed(wall) = &bodies(&back)[0].faces[2].geometry else { panic!() };
        assert_eq!(wall.normals.len(), wall.points.len());
        for (point, normal) in wall.points.iter().zip(&wall.normals) {
            assert!((point.truncate() / 3.0).distance(normal.truncate().as_dvec2()) < 1e-6);
            assert!((point.truncate().length() - 3.0).abs() < 1e-9);
        }
        let mesh = model.get::<Mesh>(model.bodies(model.parts()[0])[0]).unwrap();
        assert_near(wall.triangles.len() as f64, mesh.patches[2].triangles.len() as f64);
    }
}

#[test]
fn a_mirrored_part_is_wound_outwards() {
    let back = read_back(&written(&assembly(), Version::Two));
    let mirrored = back.placed()[4];
    assert!(mirrored.transform.matrix3.determinant() > 0.0);
    for face in back.brep(back.bodies(mirrored.part)[1]).unwrap().faces {
        let FaceGeometry::Meshed(set) = &face.geometry else { panic!() };
        let [a, b, c] = set.triangles[0].map(|index| set.points[index as usize]);
        assert!((b - a).cross(c - a).dot(a) > 0.0 && set.normals[0].as_dvec3().dot(a) > 0.0);
    }
}

#[test]
fn a_model_with_no_mesh_is_refused() {
    let error = write(&model(1, "Cube {}"), Version::Two, Up::Z, Vec::new()).unwrap_err();
    assert!(error.to_string().contains("tessellated"));
}
