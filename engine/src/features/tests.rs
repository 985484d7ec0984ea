use std::f64::consts::PI;

use glam::{DAffine3, DQuat, DVec2, DVec3};

use super::*;
use crate::geometry::{Aabb, Frame, Surface};
use crate::importance::Sign::{self, Additive, Subtractive};
use crate::meshing::{Quality, Tolerance, body_bounds, measure_body};
use crate::testing::shapes::{Builder, Cut, Form, Stroke, moved, plate, turned};
use crate::topology::Brep;

/// The solid that a polygon of radii and heights sweeps.
fn lathed(corners: &[[f64; 2]], cut: Cut, form: Form) -> Brep<'static> {
    let profile: Vec<Stroke> = corners.windows(2).map(|it| Stroke::Line(it[0], it[1])).collect();
    turned(&profile, cut, form).0
}

/// A drum of radius 20 and height 10, whose top goes on inwards through `top`.
fn drum(top: &[[f64; 2]], cut: Cut, form: Form) -> Brep<'static> {
    lathed(&[&[[0.0, 0.0], [20.0, 0.0]], top].concat(), cut, form)
}

const DRUM: f64 = 4000.0 * PI;
const BLIND_HOLE: [[f64; 2]; 4] = [[20.0, 10.0], [3.0, 10.0], [3.0, 6.0], [0.0, 6.0]];

fn taken_apart(brep: &Brep<'static>) -> (Decomposition, Vec<Feature>) {
    let (decomposition, features, _) = decompose(brep.clone(), body_bounds(brep).diagonal());
    (decomposition, features)
}

/// The volume of a body that must be closed without those features.
#[track_caller]
fn volume_without(decomposition: &Decomposition, gone: &[bool]) -> f64 {
    let Reduced { brep, restored } = decomposition.without(gone);
    assert_eq!(restored, []);
    let brep = brep.expect("the body should change");
    let fine = Quality::new(Tolerance::Relative(0.001), 15.0).unwrap();
    let measures = measure_body(&brep, &fine.limits(body_bounds(&brep).diagonal())).1;
    assert_eq!(measures.open_edges, 0);
    measures.volume
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found}, not {expected}");
}

#[test]
fn a_turned_feature_is_found_however_it_is_written_and_placed() {
    let stepped = [[20.0, 10.0], [5.0, 10.0], [5.0, 8.0], [2.0, 8.0], [2.0, 3.0], [0.0, 3.0]];
    let boss = [[20.0, 10.0], [4.0, 10.0], [4.0, 15.0], [0.0, 15.0]];
    let cases: [(&[[f64; 2]], Kind, Sign, f64); 4] = [
        (&BLIND_HOLE, Kind::BlindHole, Subtractive, 36.0 * PI),
        (&stepped, Kind::SteppedHole, Subtractive, 70.0 * PI),
        (&boss, Kind::Boss, Additive, 80.0 * PI),
        (&[[20.0, 9.0], [19.0, 10.0], [0.0, 10.0]], Kind::Chamfer, Subtractive, 59.0 / 3.0 * PI),
    ];
    let turn = DQuat::from_scaled_axis(DVec3::new(0.4, -0.9, 0.3));
    let askew = DAffine3::from_rotation_translation(turn, DVec3::new(310.0, -77.7, 5.0));
    for (top, kind, sign, volume) in cases {
        let bodies = [
            drum(top, Cut::Seamed, Form::Analytic),
            moved(&drum(top, Cut::Seamless, Form::Analytic), &askew),
            drum(top, Cut::Seamed, Form::Spline),
        ];
        for (number, brep) in bodies.iter().enumerate() {
            let (decomposition, features) = taken_apart(brep);
            let found: Vec<_> = features.iter().map(|it| (it.kind, it.sign)).collect();
            assert_eq!(found, [(kind, sign)], "body {number}");
            assert_near(features[0].volume, volume, 0.01);
            assert_near(volume_without(&decomposition, &[true]), DRUM, 1e-5);
        }
    }
}

#[test]
fn any_selection_of_holes_can_be_capped() {
    let holes = [(DVec2::new(-8.0, 0.0), 1.0), (DVec2::ZERO, 2.0), (DVec2::new(9.0, 3.0), 3.0)];
    let (decomposition, mut features) = taken_apart(&plate(20.0, &holes));
    assert!(features.iter().all(|it| it.kind == Kind::ThroughHole && it.faces.len() == 1));
    assert_eq!(decomposition.without(&[false; 3]).brep, None);
    for selection in 1..8 {
        let gone = [1, 2, 4].map(|bit| selection & bit != 0);
        let open = features.iter().zip(gone).filter(|it| !it.1).map(|it| it.0.volume).sum::<f64>();
        assert_near(volume_without(&decomposition, &gone), 400.0 * PI - open, 1e-4);
        assert!(decomposition.units_without(&gone) < decomposition.units);
    }
    features.sort_by(|a, b| a.volume.total_cmp(&b.volume));
    features
        .iter()
        .zip(holes)
        .for_each(|(it, hole)| assert_near(it.volume, PI * hole.1 * hole.1, 0.01));
}

#[test]
fn a_boss_stays_as_long_as_the_hole_in_it_does() {
    let top = [[20.0, 10.0], [6.0, 10.0], [6.0, 16.0], [2.0, 16.0], [2.0, 12.0], [0.0, 12.0]];
    let (decomposition, features) = taken_apart(&drum(&top, Cut::Seamed, Form::Analytic));
    let found: Vec<_> = features.iter().map(|it| (it.kind, &it.needs[..])).collect();
    assert_eq!(found, [(Kind::BlindHole, &[][..]), (Kind::Boss, &[0])]);
    assert_eq!(decomposition.without(&[false, true]).restored, [(1, Obstacle::Tangled)]);
    assert_near(volume_without(&decomposition, &[true, false]), DRUM + 216.0 * PI, 1e-5);
    assert_near(volume_without(&decomposition, &[true, true]), DRUM, 1e-5);
}

#[test]
fn a_blank_has_no_features() {
    let mut block = Builder::default();
    block.cuboid(DVec3::ZERO, DVec3::new(30.0, 20.0, 1.0));
    for brep in [block.0, drum(&[[20.0, 10.0], [0.0, 10.0]], Cut::Seamed, Form::Analytic)] {
        let (decomposition, features) = taken_apart(&brep);
        assert_eq!((features, decomposition.blank_units), (Vec::new(), decomposition.units));
    }
}

#[test]
fn the_ends_of_a_pipe_are_mouths() {
    let pipe = [[8.0, 0.0], [10.0, 0.0], [10.0, 50.0], [8.0, 50.0], [8.0, 0.0]];
    let mut mouths = taken_apart(&lathed(&pipe, Cut::Seamed, Form::Analytic)).0.mouths;
    mouths.sort_by(|a, b| a.centre.z.total_cmp(&b.centre.z));
    let found: Vec<_> = mouths.iter().map(|it| (it.centre.z, it.axis.z, it.bore)).collect();
    assert_eq!(found, [(0.0, -1.0, Some(8.0)), (50.0, 1.0, Some(8.0))]);
}

#[test]
fn blends_of_one_size_are_one_feature_and_a_boss_takes_its_own_along() {
    let top = [[20.0, 9.0], [19.0, 10.0], [6.0, 10.0], [6.0, 15.0], [5.0, 16.0], [0.0, 16.0]];
    let (decomposition, features) = taken_apart(&drum(&top, Cut::Seamed, Form::Analytic));
    let found: Vec<_> =
        features.iter().map(|it| (it.kind, it.faces.len(), it.needs.len())).collect();
    assert_eq!(found, [(Kind::Chamfer, 2, 0), (Kind::Boss, 2, 0)]);
    assert_near(features[0].volume, (59.0 + 17.0) / 3.0 * PI, 0.01);
    assert_near(volume_without(&decomposition, &[true, false]), DRUM + 216.0 * PI, 1e-5);
    assert_near(volume_without(&decomposition, &[false, true]), DRUM - 59.0 / 3.0 * PI, 1e-5);
}

#[test]
fn each_member_of_a_pattern_has_its_own_place() {
    let centres = [DVec2::new(-8.0, 1.0), DVec2::new(1.0, -7.0), DVec2::new(9.0, 3.0)];
    let features = taken_apart(&plate(20.0, &centres.map(|centre| (centre, 2.0)))).1;
    for centre in centres {
        let is_round_it = |point: &DVec3| (point.truncate().distance(centre) - 2.0).abs() < 1e-6;
        assert_eq!(features.iter().filter(|it| it.outlines[0].iter().all(is_round_it)).count(), 1);
    }
}

#[test]
fn a_shell_that_sticks_out_of_its_body_is_no_void() {
    for (reach, expected) in [(9.0, &[Kind::Void][..]), (10.5, &[])] {
        let mut body = Builder::default();
        body.cuboid(DVec3::ZERO, DVec3::splat(10.0));
        body.cuboid(DVec3::new(2.0, 3.0, 4.0), DVec3::new(reach, 5.0, 6.0));
        body.0.faces[6..].iter_mut().for_each(|face| face.turn_over());
        assert_eq!(taken_apart(&body.0).1.iter().map(|it| it.kind).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn the_flush_ends_of_a_rib_go_with_it() {
    let section = [[0, 0], [30, 0], [30, 10], [16, 10], [16, 14], [14, 14], [14, 10], [0, 10]];
    let [near, far] = [0.0, 20.0].map(|z| section.map(|[x, y]| DVec3::new(x.into(), y.into(), z)));
    let mut sides: Vec<Vec<DVec3>> =
        (0..8).map(|at| vec![near[at], near[(at + 1) % 8], far[(at + 1) % 8], far[at]]).collect();
    sides.push(near.into_iter().rev().collect());
    sides.push(far.to_vec());
    let mut body = Builder::default();
    for corners in sides {
        let area: DVec3 =
            (0..corners.len()).map(|at| corners[at].cross(corners[(at + 1) % corners.len()])).sum();
        let outline = body.polygon(&corners);
        body.face(Surface::Plane(Frame::new(corners[0], area, DVec3::ZERO)), false, &[outline]);
    }
    let features = taken_apart(&body.0).1;
    let tops = features[0].outlines.each_ref().map(|points| Aabb::of(points.iter().copied()).max.y);
    assert_eq!((features.len(), features[0].kind, tops), (1, Kind::Rib, [14.0, 10.0]));
}

#[test]
fn what_fills_a_groove_is_outlined_all_round() {
    let top = [[20.0, 4.0], [19.0, 4.0], [19.0, 6.0], [20.0, 6.0], [20.0, 10.0], [0.0, 10.0]];
    let features = taken_apart(&drum(&top, Cut::Seamed, Form::Analytic)).1;
    for way in (0..50).map(|step| DVec2::from_angle(f64::from(step)).extend(0.0)) {
        let reach = features[0].outlines[1].iter().map(|it| it.dot(way)).fold(0.0, f64::max);
        assert_near(reach, 20.0, 0.002);
    }
}
