//! Single segments and triangles.

use glam::DVec3;

/// The sides of a triangle, each from a corner to the next.
#[inline]
pub(crate) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

#[inline]
pub(crate) fn triangle_area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}

/// The distance from `point` to the segment from `a` to `b`.
#[inline]
pub fn distance_to_segment(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    squared_distance_to_segment(point, a, b).sqrt()
}

#[inline]
fn squared_distance_to_segment(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    let along = b - a;
    let length_squared = along.length_squared();
    let share = if length_squared > 0.0 { (point - a).dot(along) / length_squared } else { 0.0 };
    point.distance_squared(a + along * share.clamp(0.0, 1.0))
}

/// The distance from `point` to the triangle with these `corners`.
pub(crate) fn distance_to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let normal = (b - a).cross(c - a);
    let mut least = None;
    // The nearest point of the boundary is on a side that the point is beyond.
    for (from, to) in [(a, b), (b, c), (c, a)] {
        let is_within = (to - from).cross(point - from).dot(normal) > 0.0;
        if !is_within {
            let squared = squared_distance_to_segment(point, from, to);
            least = Some(squared.min(least.unwrap_or(f64::INFINITY)));
        }
    }
    least.map_or_else(|| (point - a).dot(normal).abs() / normal.length(), f64::sqrt)
}
