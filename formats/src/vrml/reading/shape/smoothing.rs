//! The normals that a crease angle stands for.

use std::ops::Range;

use glam::DVec3;
use hybrep_engine::geometry::{PointKey, point_key};

use crate::facets::Corner;

/// Round a point with more polygons than this, such as a fan's hub, each keeps its own normal.
const MOST_NEIGHBOURS: usize = 256;

/// Twice the area of a polygon, along its normal.
pub fn area_vector(corners: &[Corner]) -> DVec3 {
    let arm = |corner: &Corner| corner.point - corners[0].point;
    corners.windows(2).map(|side| arm(&side[0]).cross(arm(&side[1]))).sum()
}

/// Gives each corner the mean normal of the polygons there that are within `angle` of its own,
/// each weighted by its angle at the point.
pub fn smooth(corners: &mut [Corner], polygons: impl Iterator<Item = Range<usize>>, angle: f64) {
    let mut wedges: Vec<(PointKey, usize, DVec3, f64)> = Vec::with_capacity(corners.len());
    for range in polygons {
        let own = &corners[range.clone()];
        let normal = area_vector(own).normalize_or_zero();
        for (index, corner) in own.iter().enumerate() {
            let arm = |step: usize| own[(index + step) % own.len()].point - corner.point;
            let (ahead, behind) = (arm(1), arm(own.len() - 1));
            let weight = ahead.cross(behind).length().atan2(ahead.dot(behind));
            wedges.push((point_key(corner.point), range.start + index, normal, weight));
        }
    }
    wedges.sort_unstable_by_key(|wedge| (wedge.0, wedge.1));
    let least = angle.min(std::f64::consts::PI).cos();
    for around in wedges.chunk_by(|a, b| a.0 == b.0) {
        let neighbours = if around.len() > MOST_NEIGHBOURS { &[] } else { around };
        for &(_, corner, own, _) in around {
            // A polygon with no area takes what its neighbours have.
            let near =
                neighbours.iter().filter(|other| own == DVec3::ZERO || other.2.dot(own) >= least);
            let mean = near.map(|other| other.2 * other.3).sum::<DVec3>().try_normalize();
            corners[corner].normal = Some(mean.unwrap_or(own).normalize_or(DVec3::Y).as_vec3());
        }
    }
}
