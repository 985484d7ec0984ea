//! The distance between two edges.

use glam::DVec3;

use crate::geometry::distance_to_segment;
use crate::meshing::{Quality, Tolerance, curve_points};
use crate::topology::{Brep, Edge};

/// The points of an edge from start to end: its polyline, or its curve to within a twentieth of
/// `tolerance`.
pub(super) fn course(brep: &Brep, edge: &Edge, tolerance: f64) -> Vec<DVec3> {
    brep.course(edge, |curve, stretch| {
        let fine = Quality::new(Tolerance::Millimetres(tolerance / 20.0), 15.0).unwrap_or_default();
        curve_points(curve, stretch, &fine.limits(250.0 * tolerance))
    })
}

/// How far the points of `from` lie from the segments of `to`, at most.
pub(super) fn one_sided(from: &[DVec3], to: &[DVec3]) -> f64 {
    let to_segment =
        |point: DVec3, index: usize| distance_to_segment(point, to[index], to[index + 1]);
    let (count, mut nearest, mut worst) = (to.len() - 1, 0, 0.0_f64);
    for &point in from {
        // A segment within the worst so far ends the search, and it is usually next to the last one.
        let mut best = f64::INFINITY;
        let first = nearest + count - 1;
        for index in (first..first + count).map(|index| index % count) {
            let distance = to_segment(point, index);
            if distance < best {
                (best, nearest) = (distance, index);
            }
            if best <= worst {
                break;
            }
        }
        worst = worst.max(best);
    }
    worst
}

/// The two-sided Hausdorff distance.
pub(super) fn two_sided(a: &[DVec3], b: &[DVec3]) -> f64 {
    one_sided(a, b).max(one_sided(b, a))
}
