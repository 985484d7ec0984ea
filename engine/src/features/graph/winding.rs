//! What a loop does on its surface.

use glam::DVec3;

use crate::geometry::Surface;
use crate::topology::Face;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(in crate::features) enum Winding {
    /// It has its face inside.
    Outer,
    /// It has its face outside.
    Hole,
    /// It goes round the surface, or nothing can be told.
    Band,
}

/// How the closed path through `points`, with `face` to its left, lies on the face's surface.
pub(in crate::features) fn winding(face: &Face, points: &[DVec3], tolerance: f64) -> Winding {
    /// A loop on a sphere that is nearly a great circle has no inside.
    const LEAST_OFF_CENTRE: f64 = 0.2;
    let (Some(surface), Some(&first)) = (face.surface(), points.first()) else {
        return Winding::Band;
    };
    let vector_area = || -> DVec3 {
        points.windows(2).map(|pair| (pair[0] - first).cross(pair[1] - first)).sum()
    };
    let area = match surface {
        Surface::Plane(frame) => vector_area().dot(frame.z),
        Surface::Sphere { frame, radius } => {
            let middle = points.iter().sum::<DVec3>() / points.len() as f64;
            let side = vector_area().normalize_or_zero().dot(middle - frame.origin) / radius;
            if side.abs() < LEAST_OFF_CENTRE { 0.0 } else { side }
        }
        _ => {
            let domain = surface.domain();
            let start = surface.project(first, tolerance).0;
            let (mut at, mut area) = (start, 0.0);
            for &point in points[1..].iter().chain([&first]) {
                let next = domain.unwrap(surface.project_near(point, at).0, at);
                area += (at - start).perp_dot(next - start);
                at = next;
            }
            if domain.unwrap(at, start) == at { area } else { 0.0 }
        }
    };
    match if face.reversed { -area } else { area } {
        area if area > 0.0 => Winding::Outer,
        area if area < 0.0 => Winding::Hole,
        _ => Winding::Band,
    }
}
