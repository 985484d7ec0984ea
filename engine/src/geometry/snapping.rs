use glam::DVec3;

use super::surface::Surface;

/// The point near `start` where the first two of `surfaces` meet, or its foot on the only one.
/// `start` itself if that is further off than `reach`.
pub fn snap_to_surfaces(start: DVec3, surfaces: &[&Surface], reach: f64) -> DVec3 {
    /// Surfaces that meet at less than about 6° say little about where along them they meet.
    const LEAST_SINE_SQUARED: f64 = 0.01;
    let Some(first) = surfaces.first() else { return start };
    let pair = [first, surfaces.get(1).unwrap_or(first)];
    let mut uvs = pair.map(|surface| surface.project(start, reach).0);
    let mut point = start;
    for _ in 0..4 {
        let [(a, a_normal), (b, b_normal)] = [0, 1].map(|which| pair[which].evaluate(uvs[which]));
        let (cos, to_a, to_b) =
            (a_normal.dot(b_normal), (a - point).dot(a_normal), (b - point).dot(b_normal));
        let sine_squared = 1.0 - cos * cos;
        let step = if sine_squared < LEAST_SINE_SQUARED {
            // The further foot is the better guess: it may be on the very border of a blend.
            (if a.distance(point) > b.distance(point) { a } else { b }) - point
        } else {
            (a_normal * (to_a - cos * to_b) + b_normal * (to_b - cos * to_a)) / sine_squared
        };
        point += step;
        if step.length() < 1e-4 * reach {
            break;
        }
        uvs = [0, 1].map(|which| pair[which].project_near(point, uvs[which]).0);
    }
    if point.distance(start) <= reach { point } else { start }
}
