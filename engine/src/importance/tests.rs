use std::f64::consts::PI;

use glam::DVec3;

use super::Sign::{Additive, Subtractive};
use super::units::curve_units;
use super::*;
use crate::geometry::{Curve, Frame, NurbsCurve, Surface};
use crate::testing::shapes::Builder;
use crate::topology::{Edge, Face, Polyline, TriangleSet};

fn feature(sign: Sign, volume: f64, units: f64) -> Traits {
    Traits { sign, volume, gain: volume, units, positives: 0, negatives: 0 }
}

fn column<T>(scores: &[Score], of: impl Fn(&Score) -> T) -> Vec<T> {
    scores.iter().map(of).collect()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], share: f64) {
    assert_eq!(found.len(), expected.len());
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= share * b.abs();
    assert!(found.iter().zip(expected).all(is_near), "{found:?} is not {expected:?}");
}

#[test]
fn figure_2_ranks_a_boss_above_a_hole_of_its_size() {
    let features = [(Additive, 8.0), (Additive, 0.25), (Subtractive, 0.25)]
        .map(|(sign, volume)| feature(sign, volume * PI, 39.0));
    let scores = score(&features, 8.0 * PI, Metric::Fsc);
    assert_near(&column(&scores, |it| it.cv), &[1.0, 0.03125, 0.015625], 1e-12);
    assert_eq!(column(&scores, |it| it.ce), [1.0; 3]);
    assert_eq!(column(&scores, |it| it.rank), [1, 2, 3]);
    assert_eq!(column(&score(&features, 8.0 * PI, Metric::Volume), |it| it.rank), [1, 2, 2]);
}

/// The figure prints 42 and 130, which its own values of U do not give.
#[test]
fn figure_4_ranks_a_box_above_one_with_two_round_sides() {
    let mut builder = Builder::default();
    builder.cuboid(DVec3::ZERO, DVec3::ONE);
    let (plain, frame) = (builder.0, Frame::IDENTITY);
    let mut round = plain.clone();
    for face in &mut round.faces[..2] {
        *face = Face::exact(0, Surface::Cylinder { frame, radius: 1.0 }, false, face.loops.clone());
    }
    for edge in &mut round.edges[..4] {
        *edge = Edge::exact(0, edge.ends, Curve::Circle { frame, radius: 1.0 });
    }
    let bodies = [&plain, &round];
    assert_eq!(bodies.map(|it| it.faces.iter().map(face_units).sum::<f64>()), [36.0, 38.0]);
    assert_eq!(bodies.map(|it| it.edges.iter().map(edge_units).sum::<f64>()), [72.0, 88.0]);

    let scores = score(&bodies.map(|it| feature(Additive, 1.0, body_units(it))), 2.0, Metric::Fsc);
    let ce = 108.0 / 126.0;
    assert_near(&column(&scores, |it| it.ce), &[ce, 1.0], 1e-12);
    assert_near(&column(&scores, |it| it.fsc), &[1.0, 2.0 / ((1.0 + ce) / ce)], 1e-12);
    assert_eq!(column(&scores, |it| it.rank), [1, 2]);
}

/// Sign, volume, CV, CE, FSC, rank by volume, rank by FSC.
const TABLE_4: [(Sign, f64, f64, f64, f64, usize, usize); 12] = [
    (Additive, 8_157_485.0, 1.0, 0.2708, 1.0, 1, 1),
    (Subtractive, 6_933_033.0, 0.1063, 1.0, 0.02507, 2, 2),
    (Additive, 143_413.0, 0.01758, 0.2222, 0.004043, 3, 3),
    (Subtractive, 138_544.0, 0.002125, 0.2708, 0.0004563, 4, 7),
    (Subtractive, 130_232.0, 0.001997, 0.2708, 0.0004287, 5, 8),
    (Subtractive, 130_232.0, 0.001997, 0.2708, 0.0004287, 5, 8),
    (Additive, 38_104.0, 0.004671, 0.2917, 0.001011, 7, 4),
    (Additive, 38_104.0, 0.004671, 0.2917, 0.001011, 7, 4),
    (Additive, 33_263.0, 0.004078, 0.2917, 0.0008811, 9, 6),
    (Subtractive, 11_451.0, 0.0001756, 0.2708, 0.00003745, 10, 11),
    (Additive, 8511.0, 0.001043, 0.3403, 0.000223, 11, 10),
    (Subtractive, 2795.0, 0.00004286, 0.3542, 0.000009136, 12, 12),
];
/// The table has four digits.
const TABLE_ROUNDING: f64 = 1e-3;

#[test]
fn table_4_follows_from_its_cv_and_ce_columns() {
    // With no gain, CV is the volume over the largest.
    let features = TABLE_4.map(|row| Traits { gain: 0.0, ..feature(row.0, row.2, row.3) });
    let scores = score(&features, 1.0, Metric::Fsc);
    assert_near(&column(&scores, |it| it.fsc), &TABLE_4.map(|row| row.4), TABLE_ROUNDING);
    assert_eq!(column(&scores, |it| it.rank), TABLE_4.map(|row| row.6));
}

#[test]
fn table_4_follows_from_its_volumes() {
    let features = TABLE_4.map(|row| feature(row.0, row.1, row.3));
    // The paper omits the final volume. This is the one that its second row implies.
    let final_volume = TABLE_4[0].1 / (TABLE_4[1].1 / TABLE_4[0].1 / TABLE_4[1].2 - 1.0);
    let scores = score(&features, final_volume, Metric::Volume);
    assert_near(&column(&scores, |it| it.cv), &TABLE_4.map(|row| row.2), TABLE_ROUNDING);
    assert_eq!(column(&scores, |it| it.rank), TABLE_4.map(|row| row.5));
}

#[test]
fn reasons_to_keep_or_remove_outweigh_size() {
    let features =
        [(1.0, 0, 1), (0.5, 0, 0), (1e-20, 1, 0), (1e-21, 1, 0), (0.1, 0, 2), (0.1, 1, 1)].map(
            |(volume, positives, negatives)| Traits {
                positives,
                negatives,
                ..feature(Subtractive, volume, 6.0)
            },
        );
    let scores = score(&features, 1.0, Metric::Volume);
    let expected = [-1.0, 0.5, 1.0, 1.0, -10.0, -1.0 / 1.1];
    assert_near(&column(&scores, |it| it.importance), &expected, 1e-12);
    assert_eq!(column(&scores, |it| it.rank), [5, 3, 1, 2, 6, 4]);
}

#[test]
fn scores_are_finite_whatever_the_numbers() {
    let numbers = [0.0, -1.0, 1e-300, 1.0, 1e300, f64::INFINITY, f64::NAN];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut pick = || numbers[random.usize(..numbers.len())];
        let features = [0, 1, 1].map(|negatives| Traits {
            gain: pick(),
            negatives,
            ..feature(Additive, pick(), pick())
        });
        for it in score(&features, pick(), Metric::Fsc) {
            assert!([it.cv, it.ce, it.fsc].iter().all(|share| *share > 0.0 && *share <= 1.0));
            assert!(it.importance.is_finite());
        }
    }
    assert_eq!(score(&[], 0.0, Metric::Fsc), []);
}

#[test]
fn sampled_and_freeform_shapes_count_their_numbers() {
    let points = vec![DVec3::ZERO, DVec3::X, DVec3::Y];
    let spline = NurbsCurve::polyline(&points).unwrap();
    assert_eq!(curve_units(&Curve::Nurbs(spline)), 9.0 + 1.0 + 5.0);
    let mut edge = Edge { source: 0, ends: [0, 1], curve: None, polyline: None };
    assert_eq!(edge_units(&edge), 6.0);
    edge.polyline = Some(std::borrow::Cow::Owned(Polyline(points.clone())));
    assert_eq!(edge_units(&edge), 15.0);
    let set = TriangleSet { points, normals: Vec::new(), triangles: vec![[0, 1, 2]] };
    assert_eq!(face_units(&Face::meshed(0, set)), 12.0);
}
