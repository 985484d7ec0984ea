//! What holds in every format.

use hybrep::glam::{DAffine3, DMat3, DQuat, DVec3};
use hybrep::{Model, OpenOptions, SaveOptions};
use hybrep_engine::model::NewInstance;
use hybrep_engine::topology::BodyKind;

use super::models::{RED, add_part, instance, saved, single, tetrahedron};
use crate::support::{Glb, Scratch, assert_near, fixture, read_obj, read_stl};

/// The message of each format, all of which must refuse the model and leave no file.
fn refusals(model: &Model) -> [String; 3] {
    let scratch = Scratch::new();
    let save = |name| hybrep::save(model, scratch.path(name), &SaveOptions::default());
    let messages = ["a.glb", "a.stl", "a.obj"].map(|name| save(name).unwrap_err().to_string());
    assert!(scratch.listing().is_empty());
    messages
}

#[test]
fn mirrored_scaled_and_sheared_instances_are_in_place_and_face_outwards() {
    let scratch = Scratch::new();
    let turn = DMat3::from_quat(DQuat::from_axis_angle(DVec3::ONE.normalize(), 1.0));
    let shear = DMat3::from_cols(DVec3::X, DVec3::new(0.7, 1.0, 0.0), DVec3::new(0.2, -0.4, 1.0));
    let stretch = |x, y, z| DMat3::from_diagonal(DVec3::new(x, y, z));
    let mirror = stretch(1.0, -1.0, 1.0);
    for linear in [turn, mirror, turn * stretch(2.0, 3.0, -25.4), shear, mirror * shear * turn] {
        let placement = DAffine3::from_mat3_translation(linear, DVec3::new(10.0, -20.0, 30.0));
        let mesh = tetrahedron(DVec3::splat(100.0));
        let expected: Vec<_> = mesh.points.iter().map(|&p| placement.transform_point3(p)).collect();
        let model = single(vec![mesh], placement);
        for object in [
            Glb::read(&saved(&model, &scratch, "a.glb")).objects().remove(0),
            read_stl(&saved(&model, &scratch, "a.stl")),
            read_obj(&saved(&model, &scratch, "a.obj")).remove(0),
        ] {
            for corner in object.soup.0.as_flattened() {
                assert!(expected.iter().any(|point| point.distance(*corner) < 1e-3), "{linear}");
            }
            assert_near(object.soup.volume(), 36.0 * linear.determinant().abs(), 1e-4, "volume");
            assert!(object.soup.is_closed() && object.worst_normal() > 0.9999, "{linear}");
        }
    }
}

#[test]
fn a_flat_placement_is_refused() {
    let flat = DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0));
    let messages = refusals(&single(vec![tetrahedron(DVec3::ZERO)], flat));
    assert!(messages.iter().all(|text| text.contains("\"Part\" has a placement")), "{messages:?}");
}

#[test]
fn a_point_that_is_not_finite_is_refused() {
    let mut mesh = tetrahedron(DVec3::ZERO);
    mesh.points[2].y = f64::NAN;
    let messages = refusals(&single(vec![mesh], DAffine3::IDENTITY));
    assert!(messages.iter().all(|text| text.contains("\"Part\" has a coordinate")), "{messages:?}");
}

#[test]
fn a_model_that_was_never_tessellated_is_refused() {
    let model = hybrep::open(fixture("step/cone.step"), &OpenOptions::default()).unwrap();
    let messages = refusals(&model);
    assert!(messages.iter().all(|text| text.contains("not been tessellated")), "{messages:?}");
}

#[test]
fn obj_names_are_distinct_and_stay_on_their_line() {
    let mut model = Model::default();
    let part = add_part(&mut model, BodyKind::Solid, vec![tetrahedron(DVec3::ZERO)]);
    for name in ["Nut", "Nut.2", "Nut", "a #1\nv 0 0 0\\"] {
        model.add_instance(NewInstance { name: name.into(), ..instance(part) });
    }
    let scratch = Scratch::new();
    let objects = read_obj(&saved(&model, &scratch, "a.obj"));
    let names: Vec<_> = objects.iter().map(|object| object.name.as_str()).collect();
    assert_eq!(names, ["Nut", "Nut.2", "Nut.3", "a__1_v_0_0_0_"]);
    assert_eq!(scratch.listing(), ["a.obj"], "no colours, so no material library");
}

#[test]
fn a_plain_obj_object_does_not_inherit_the_colour_before_it() {
    let mut model = Model::default();
    let part = add_part(&mut model, BodyKind::Solid, vec![tetrahedron(DVec3::ZERO)]);
    for colour in [Some(RED), None] {
        model.add_instance(NewInstance { colour, ..instance(part) });
    }
    let scratch = Scratch::new();
    let objects = read_obj(&saved(&model, &scratch, "two words.obj"));
    assert_eq!(objects[0].colours, [[1.0, 0.0, 0.0, 1.0]]);
    assert!(objects[1].colours[0][1] > 0.5);
}
