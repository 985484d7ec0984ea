//! Tests on single triangles.

use glam::DVec3;

use crate::geometry::{Aabb, distance_to_triangle, sides};

/// How many times `direction` the line from `origin` goes to pass through a triangle, if it does.
#[inline]
pub(crate) fn crossing(origin: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    /// So that rounding lets no ray slip between two triangles.
    const OVERLAP: f64 = 1e-9;
    let (first, second, offset) = (b - a, c - a, origin - a);
    let across = direction.cross(second);
    let scale = 1.0 / first.dot(across);
    let u = offset.dot(across) * scale;
    if !(-OVERLAP..=1.0 + OVERLAP).contains(&u) {
        return None;
    }
    let lever = offset.cross(first);
    let v = direction.dot(lever) * scale;
    (v >= -OVERLAP && u + v <= 1.0 + OVERLAP).then(|| second.dot(lever) * scale)
}

/// Whether two triangles cross or come within `gap` of each other.
pub(super) fn are_within(a: [DVec3; 3], b: [DVec3; 3], gap: f64) -> bool {
    let (own, other) = (Aabb::of(a), Aabb::of(b));
    let is_clear_of_plane = |[p, q, r]: [DVec3; 3], corners: [DVec3; 3]| {
        let normal = (q - p).cross(r - p);
        let heights = DVec3::from(corners.map(|corner| (corner - p).dot(normal)));
        let clearance = heights.min_element().max(-heights.max_element());
        clearance > 0.0 && clearance * clearance > gap * gap * normal.length_squared()
    };
    if own.gap(other) > gap || is_clear_of_plane(a, b) || is_clear_of_plane(b, a) {
        return false;
    }

    let reaches = |from: [DVec3; 3], to: [DVec3; 3]| {
        sides(from).into_iter().any(|[p, q]| {
            crossing(p, q - p, to).is_some_and(|share| (0.0..=1.0).contains(&share))
                || distance_to_triangle(p, to) <= gap
        })
    };
    reaches(a, b)
        || reaches(b, a)
        || sides(a)
            .into_iter()
            .any(|one| sides(b).into_iter().any(|two| pass_within(one, two, gap)))
}

/// Whether two segments come within `gap` away from their ends.
fn pass_within([p, q]: [DVec3; 2], [r, s]: [DVec3; 2], gap: f64) -> bool {
    let (first, second, offset) = (q - p, s - r, r - p);
    let normal = first.cross(second);
    let shares =
        [second, first].map(|side| offset.cross(side).dot(normal) / normal.length_squared());
    shares.iter().all(|share| (0.0..=1.0).contains(share))
        && offset.dot(normal).powi(2) <= gap * gap * normal.length_squared()
}
