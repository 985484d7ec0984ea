use hybrep::glam::{DAffine3, DQuat, DVec3};
use hybrep::{Model, Schedule, Settings, Tolerance};
use hybrep_engine::model::{Instance, Metadata, NewBody, NewPart};
use hybrep_engine::topology::Colour;

use super::models::{body_of, open, place, shown_faces, stored};
use crate::support::Scratch;

const RED: Option<Colour> = Some(Colour([255, 0, 0, 255]));
const BLUE: Option<Colour> = Some(Colour([0, 0, 255, 255]));

/// A copy of the rounded cube, turned and moved by its number.
fn copy(number: u32) -> NewBody {
    let step = f64::from(number);
    let turn = DQuat::from_scaled_axis(DVec3::new(0.3, 0.1, 0.7) * step);
    let motion = DAffine3::from_rotation_translation(turn, DVec3::X * 50.0 * step);
    body_of("step/rounded-cube.step", motion, 10_000 * u64::from(number))
}

fn single_part(bodies: Vec<NewBody>) -> Model {
    let mut model = Model::default();
    place(&mut model, NewPart { bodies, ..NewPart::default() }, &[DAffine3::IDENTITY]);
    model
}

fn distinct_bodies(model: &Model) -> usize {
    model.parts().iter().map(|&part| model.bodies(part).len()).sum()
}

fn shared(mut model: Model) -> Model {
    hybrep::run(&mut model, Schedule::lightweight(), &Settings::default()).unwrap();
    model
}

#[test]
fn copies_within_and_across_parts_are_stored_once_and_stay_where_they_were() {
    let flattened = || {
        let mut model = Model::default();
        let odd = body_of("step/plate.step", DAffine3::from_translation(DVec3::Y * 99.0), 70_000);
        let (metadata, bodies) = (vec![("number".into(), "7".into())], vec![copy(0), odd, copy(1)]);
        let twice = [DAffine3::IDENTITY, DAffine3::from_translation(DVec3::Z * 200.0)];
        place(&mut model, NewPart { name: "Rack".into(), metadata, colour: None, bodies }, &twice);
        let spare = NewPart { name: "Spare".into(), bodies: vec![copy(2)], ..NewPart::default() };
        place(&mut model, spare, &twice[..1]);
        model
    };
    for name in ["a.hbr", "a.hbx"] {
        let mut model = open(&stored(flattened(), &Scratch::new(), name));
        assert_eq!(distinct_bodies(&model), 2, "{name}");
        let rack = model.parts()[0];
        assert_eq!((model.name(rack), model.bodies(rack).len()), ("Rack", 1));
        assert_eq!(model.get::<Metadata>(rack).unwrap().0[0].1, "7");
        let child = |&instance| {
            let parent = model.get::<Instance>(instance)?.parent?;
            Some(format!("{}/{}", model.name(parent), model.name(instance)))
        };
        let mut children = Vec::from_iter(model.instances().iter().filter_map(child));
        children.sort();
        let expected = [
            "Rack/Body 0",
            "Rack/Body 0",
            "Rack/Body 10000",
            "Rack/Body 10000",
            "Spare/Body 20000",
        ];
        assert_eq!(children, expected);
        assert_eq!(shown_faces(&model), shown_faces(&flattened()), "{name}");
        let (models, tolerance) = ([&mut model, &mut flattened()], Tolerance::Relative(0.002));
        assert!(
            hybrep::compare(models, tolerance, &Settings::default()).unwrap().is_within_tolerance()
        );
    }
}

#[test]
fn plain_copies_of_any_colour_or_none_share_a_body() {
    let painted = || {
        let bodies = [RED, None, BLUE].into_iter().zip(0..);
        single_part(bodies.map(|(colour, number)| NewBody { colour, ..copy(number) }).collect())
    };
    let model = shared(painted());
    assert_eq!((distinct_bodies(&model), shown_faces(&model)), (1, shown_faces(&painted())));
}

#[test]
fn copies_whose_faces_are_painted_otherwise_stay_apart() {
    let painted = || {
        let body = |(colour, number)| {
            let mut body = copy(number);
            body.brep.faces[0].colour = colour;
            body
        };
        single_part([RED, BLUE, RED, RED].into_iter().zip(0..).map(body).collect())
    };
    let model = shared(painted());
    assert_eq!((distinct_bodies(&model), shown_faces(&model)), (2, shown_faces(&painted())));
}

#[test]
fn a_body_is_not_shared_if_the_instances_would_cost_more() {
    let mut model = Model::default();
    let part = NewPart { bodies: vec![copy(0), copy(1)], ..NewPart::default() };
    place(&mut model, part, &[DAffine3::IDENTITY; 100]);
    let model = shared(model);
    assert_eq!((distinct_bodies(&model), model.instances().len()), (2, 100));
}

#[test]
fn storing_a_shared_model_again_changes_no_ids() {
    let flattened = || single_part((0..3).map(copy).collect());
    let model = shared(open(&stored(flattened(), &Scratch::new(), "a.hbr")));
    assert_eq!((model.instances().len(), shown_faces(&model)), (4, shown_faces(&flattened())));
}
