use hybrep::bevy_ecs::entity::Entity;
use hybrep::glam::{DAffine3, DVec3};
use hybrep::{Model, OpenOptions, Quality, Schedule, Settings, Tolerance};
use hybrep_engine::clash::Criteria;
use hybrep_engine::clash::{Encounter, Leeway, Participant, Shape, Verdict, encounters};
use hybrep_engine::model::{Instance, NewBody, NewInstance, NewPart};
use hybrep_engine::topology::Brep;
use hybrep_systems::Clashes;

use super::{CASES, Found, assert_answers};
use crate::support::fixture;

fn cases() -> Model {
    hybrep::open(fixture(CASES), &OpenOptions::default()).unwrap()
}

fn brep(model: &Model, name: &str) -> Brep<'static> {
    let part = model.parts().iter().find(|&&part| model.name(part) == name).unwrap();
    model.brep(model.bodies(*part)[0]).unwrap().into_owned()
}

fn criteria(clearance: f64) -> Criteria {
    let mut criteria = Criteria::default();
    criteria.clearance = clearance;
    criteria
}

/// The encounters of two of the fixture's parts, and how many poses were examined.
fn meet(
    names: [&str; 2],
    placed: &[(usize, DAffine3)],
    angle: f64,
) -> (Vec<([usize; 2], Encounter)>, usize) {
    let (model, quality) = (cases(), Quality::new(Tolerance::Relative(0.1), angle).unwrap());
    let shape = |name| Shape::new(&brep(&model, name), &quality.limits(30.0), Leeway::default()).0;
    let one = |(&(shape, placement), owner)| Participant { shape, placement, owner };
    let participants = placed.iter().zip(0..).map(one).collect();
    encounters(names.map(shape).into(), participants, &criteria(1.0), |_, _| ())
}

#[test]
fn the_answers_hold_when_the_whole_is_turned_mirrored_and_scaled() {
    let turn = DAffine3::from_axis_angle(DVec3::new(2.0, -1.0, 2.0) / 3.0, 1.0);
    for (scale, mirror) in [(1.0, -1.0), (3.0, 1.0), (0.5, -1.0)] {
        let mut model = cases();
        let root = model.instances()[0];
        model.world_mut().get_mut::<Instance>(root).unwrap().placement =
            DAffine3::from_translation(DVec3::splat(3e5))
                * turn
                * DAffine3::from_scale(scale * DVec3::new(mirror, 1.0, 1.0));
        hybrep::run(&mut model, Schedule::clash(criteria(scale)), &Settings::default()).unwrap();
        let case =
            |instance: Entity| model.name(model.get::<Instance>(instance).unwrap().parent.unwrap());
        let found: Found = (model.world().resource::<Clashes>().0.iter())
            .map(|it| {
                (
                    case(it.instances[0]).into(),
                    (it.encounter.verdict.name().into(), it.encounter.distance),
                )
            })
            .collect();
        assert_answers(&found, scale, 5e-5);
    }
}

#[test]
fn a_shaft_fits_its_bore_by_its_size_whatever_the_faceting_and_the_placement() {
    for angle in [7.0, 33.0, 60.0] {
        for (scale, verdict, length) in [
            (1.0, Verdict::Contact, 0.0),
            (-1.0, Verdict::Contact, 0.0),
            (-1.001, Verdict::Interference, 0.005),
            (0.99, Verdict::Near, 0.05),
        ] {
            let shaft = DAffine3::from_rotation_z(0.3) * DAffine3::from_scale(DVec3::splat(scale));
            let (found, _) = meet(["Bush", "Shaft"], &[(0, DAffine3::IDENTITY), (1, shaft)], angle);
            let [(_, found)] = found[..] else { panic!("{found:?}") };
            let is_right = found.verdict == verdict && (found.distance - length).abs() < 1e-5;
            assert!(is_right && found.is_exact, "{angle}°, scale {scale}: {found:?}");
        }
    }
}

#[test]
fn an_unevenly_scaled_instance_is_judged_by_its_mesh() {
    for (width, verdict) in
        [(1.0, Verdict::Contact), (-1.0, Verdict::Contact), (1.1, Verdict::Interference)]
    {
        let shaft =
            DAffine3::from_rotation_z(0.3) * DAffine3::from_scale(DVec3::new(width, 1.0, 2.0));
        let (found, _) = meet(["Bush", "Shaft"], &[(0, DAffine3::IDENTITY), (1, shaft)], 24.0);
        assert_eq!((found[0].1.verdict, found[0].1.is_exact), (verdict, false), "{width}");
    }
}

#[test]
fn pairs_that_stand_alike_are_examined_once_and_each_gets_its_own_place() {
    let spot = |index: u8| {
        let index = f64::from(index);
        DAffine3::from_translation(DVec3::X * 100.0 * index) * DAffine3::from_rotation_y(index)
    };
    let height = |index: u8| if index == 7 { 4.25 } else { 4.5 };
    let ball = |index| spot(index) * DAffine3::from_translation(DVec3::Z * height(index));
    let placed: Vec<_> = (0..20).flat_map(|index| [(0, spot(index)), (1, ball(index))]).collect();
    let (found, poses) = meet(["Block", "Ball"], &placed, 24.0);
    assert_eq!((found.len(), poses), (20, 2));
    for ((_, encounter), index) in found.iter().zip(0..) {
        assert!((encounter.distance + 4.0 - height(index)).abs() < 1e-5);
        assert!(encounter.points[0].distance(spot(index).translation) < 0.02, "{encounter:?}");
    }
}

#[test]
fn the_bodies_of_one_instance_are_checked_if_asked_or_if_there_is_no_other() {
    let source = cases();
    let body = |name| NewBody { brep: brep(&source, name), ..NewBody::default() };
    for (instances, within_parts, pairs) in [(1, false, 1), (2, false, 0), (2, true, 2)] {
        let (mut model, mut criteria) = (Model::default(), Criteria::default());
        let bodies = vec![body("Block"), body("Ball")];
        let part = model.add_part(NewPart { bodies, ..NewPart::default() });
        for index in 0..instances {
            let (name, placement) =
                (String::new(), DAffine3::from_translation(DVec3::X * 50.0 * f64::from(index)));
            model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
        }
        criteria.within_parts = within_parts;
        hybrep::run(&mut model, Schedule::clash(criteria), &Settings::default()).unwrap();
        assert_eq!(model.world().resource::<Clashes>().0.len(), pairs);
    }
}
