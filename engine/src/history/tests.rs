use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::*;
use crate::importance::Sign::{self, Additive, Subtractive};
use crate::meshing::{Quality, body_bounds, measure_body};
use crate::testing::shapes::{Builder, Cut, Form, Stroke, moved, turned};
use crate::topology::Brep;

fn block(min: [f64; 3], max: [f64; 3]) -> Brep<'static> {
    let mut builder = Builder::default();
    builder.cuboid(min.into(), max.into());
    builder.0
}

/// An upright one.
fn rod(foot: [f64; 3], radius: f64, height: f64) -> Brep<'static> {
    let corners = [[0.0, 0.0], [radius, 0.0], [radius, height], [0.0, height]];
    let profile: Vec<Stroke> = corners.windows(2).map(|it| Stroke::Line(it[0], it[1])).collect();
    moved(
        &turned(&profile, Cut::Seamed, Form::Analytic).0,
        &DAffine3::from_translation(foot.into()),
    )
}

fn workpiece(features: &[(Sign, Brep<'static>)], placement: DAffine3) -> Workpiece {
    let operation = |(sign, brep): &(Sign, Brep<'static>)| Operation {
        name: String::new(),
        sign: *sign,
        kind: String::new(),
        bodies: vec![(Arc::new(brep.clone()), placement)],
    };
    Workpiece::new(&History(features.iter().map(operation).collect()))
}

fn askew() -> DAffine3 {
    let turn = DQuat::from_scaled_axis(DVec3::new(0.4, -0.9, 0.3));
    DAffine3::from_rotation_translation(turn, DVec3::new(310.0, -77.7, 5.0))
}

/// The volume of a body that must be closed and exact.
#[track_caller]
fn volume(Built { brep, accuracy }: &Built) -> f64 {
    let measures = measure_body(brep, &Quality::default().limits(body_bounds(brep).diagonal())).1;
    assert_eq!((measures.open_edges, *accuracy), (0, None));
    measures.volume
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-5 * expected.abs().max(1.0), "{found}, not {expected}");
}

/// A pocket, a boss in it, a hole through that, a wall and a notch: all flush with their neighbours.
fn bracket() -> Vec<(Sign, Brep<'static>)> {
    vec![
        (Additive, block([0.0; 3], [100.0, 60.0, 20.0])),
        (Subtractive, block([10.0, 10.0, 10.0], [70.0, 50.0, 20.0])),
        (Additive, rod([40.0, 30.0, 10.0], 8.0, 16.0)),
        (Subtractive, rod([40.0, 30.0, 0.0], 4.0, 26.0)),
        (Additive, block([90.0, 0.0, 20.0], [100.0, 60.0, 50.0])),
        (Subtractive, block([90.0, 20.0, 40.0], [100.0, 40.0, 50.0])),
    ]
}

const BRACKET: f64 = 120_000.0 - 24_000.0 + (1024.0 - 416.0) * PI + 18_000.0 - 2000.0;

#[test]
fn flush_features_make_one_exact_solid_however_the_part_stands() {
    let mirror = DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0));
    for placement in [DAffine3::IDENTITY, askew(), mirror] {
        let built = workpiece(&bracket(), placement).body(&[0, 1, 2, 3, 4, 5]);
        assert_near(volume(&built), BRACKET);
        assert_eq!(built.brep.faces.len(), 6 + 5 + 2 + 1 + 2 + 4);
    }
}

#[test]
fn any_order_of_the_same_features_gives_the_same_solid() {
    let mut random = fastrand::Rng::with_seed(2);
    for placement in [DAffine3::IDENTITY, askew()] {
        let workpiece = workpiece(&bracket(), placement);
        for round in 0..30 {
            let mut order: Vec<usize> =
                (0..6).filter(|_| round < 15 || random.u8(..4) > 0).collect();
            let expected = workpiece.solid(&order);
            random.shuffle(&mut order);
            let found = workpiece.solid(&order);
            let difference = found.minus(&expected).size() + expected.minus(&found).size();
            assert!(difference < 1e-2, "{difference} in the order {order:?}");
            assert_near(found.size(), expected.size());
        }
    }
}

#[test]
fn a_boss_that_comes_before_its_pocket_is_not_cut_away() {
    let workpiece = workpiece(&bracket(), DAffine3::IDENTITY);
    assert_near(volume(&workpiece.body(&[0, 2, 1])), 96_000.0 + 1024.0 * PI);
    assert_near(volume(&workpiece.body(&[3, 2, 0])), 120_000.0 + (384.0 - 416.0) * PI);
}

#[test]
fn faces_that_miss_each_other_by_rounding_are_flush() {
    let features = [
        (Additive, block([0.0; 3], [20.0; 3])),
        (Subtractive, rod([9.0, 9.0, 1e-6], 3.0, 20.0 - 2e-6)),
    ];
    let built = workpiece(&features, DAffine3::IDENTITY).body(&[0, 1]);
    assert_eq!(built.brep.faces.len(), 7);
}

#[test]
fn curved_faces_that_cross_stay_exact() {
    let across =
        DAffine3::from_rotation_translation(DQuat::from_rotation_x(PI / 2.0), DVec3::Z * 15.0);
    let cross_hole = moved(&rod([0.0, 0.0, -20.0], 4.0, 40.0), &across);
    let features = [(Additive, rod([0.0; 3], 10.0, 30.0)), (Subtractive, cross_hole)];
    let slice = |step: u32| {
        let x = 8.0 * (f64::from(step) + 0.5) / 1e5 - 4.0;
        4.0 * ((16.0 - x * x) * (100.0 - x * x)).sqrt() * 8.0 / 1e5
    };
    let expected = 3000.0 * PI - (0..100_000).map(slice).sum::<f64>();
    let found = volume(&workpiece(&features, askew()).body(&[0, 1]));
    assert!((found / expected - 1.0).abs() < 1e-4, "{found}, not {expected}");
}

#[test]
fn a_feature_gains_only_what_was_not_there() {
    let mut features = bracket();
    features.push((Additive, block([0.0, 0.0, 15.0], [10.0, 10.0, 25.0])));
    let (traits, whole) = workpiece(&features, DAffine3::IDENTITY).traits();
    let expected = [120_000.0, 0.0, 1024.0 * PI, 0.0, 18_000.0, 0.0, 500.0];
    traits.iter().zip(expected).for_each(|(traits, gain)| assert_near(traits.gain, gain));
    assert_near(traits[3].volume, 416.0 * PI);
    assert_eq!(traits[0].units, 108.0);
    assert!((whole / (BRACKET + 500.0) - 1.0).abs() < 1e-3);
}

#[test]
fn a_feature_that_holds_others_may_not_go() {
    let features = [
        (Additive, block([0.0; 3], [50.0, 10.0, 10.0])),
        (Subtractive, block([20.0, 0.0, 0.0], [30.0, 10.0, 10.0])),
        // A bridge over that cut, a post on it, and a cap on the post.
        (Additive, block([10.0, 0.0, 10.0], [40.0, 10.0, 15.0])),
        (Additive, rod([25.0, 5.0, 15.0], 2.0, 10.0)),
        (Additive, block([20.0, 0.0, 25.0], [30.0, 10.0, 28.0])),
    ];
    for placement in [DAffine3::IDENTITY, askew()] {
        let contacts = workpiece(&features, placement).contacts();
        let may_go = |kept: [bool; 5]| [1, 2, 3, 4].map(|it| contacts.may_remove(&kept, it));
        assert_eq!(may_go([true; 5]), [true, false, false, true]);
        assert_eq!(may_go([true, true, true, true, false]), [true, false, true, true]);
        assert!(!contacts.may_remove(&[true, true, true, false, false], 2), "the base is in two");
        assert!(!contacts.may_remove(&[true, false, false, false, false], 0), "nothing is left");
    }
}

#[test]
fn an_open_body_has_no_effect() {
    let mut features = bracket();
    features[2].1.faces.pop();
    let workpiece = workpiece(&features, DAffine3::IDENTITY);
    assert_eq!(workpiece.unsound().collect::<Vec<_>>(), [2]);
    assert_near(volume(&workpiece.body(&[0, 1, 2])), 96_000.0);
    assert_eq!(workpiece.body(&[1]).brep.faces, []);
}
