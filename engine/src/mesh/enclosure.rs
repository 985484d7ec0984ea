//! Whether a point is inside a closed shell of triangles.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3Swizzles};

use crate::geometry::Aabb;
use crate::spatial::BoxTree;

/// The share of the solid angle round `point` that a closed shell fills, whichever way it faces: one
/// inside it, a half on it, and zero outside.
pub fn enclosure(triangles: impl IntoIterator<Item = [DVec3; 3]>, point: DVec3) -> f64 {
    let half_angle = |corners: [DVec3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.into_iter().map(half_angle).sum::<f64>().abs() / TAU
}

/// Whether the ray up from `point` crosses the shell an odd number of times. With the `tree`
/// of its triangles that is far quicker than [`enclosure`], but a point on the shell goes either way.
pub(crate) fn is_inside(point: DVec3, shell: &[[DVec3; 3]], tree: &BoxTree) -> bool {
    let mut is_odd = false;
    tree.overlapping(Aabb { min: point, max: point.with_z(f64::INFINITY) }, &mut |triangle| {
        let [a, b, c] = shell[triangle].map(|corner| corner - point);
        let weights = DVec3::from([[b, c], [c, a], [a, b]].map(|[p, q]| p.xy().perp_dot(q.xy())));
        let weights = weights * weights.element_sum().signum();
        is_odd ^= weights.min_element() > 0.0 && weights.dot(DVec3::new(a.z, b.z, c.z)) > 0.0;
    });
    is_odd
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_fills_all_half_or_none_of_the_view() {
        let [o, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
        let shell = [[o, y, x], [o, x, z], [o, z, y], [x, y, z]];
        let tree = BoxTree::new(shell.into_iter().map(Aabb::of));
        for (height, share) in [(0.1, 1.0), (-0.1, 0.0), (0.9, 0.0)] {
            let point = DVec3::new(0.2, 0.3, height);
            assert!((enclosure(shell, point) - share).abs() < 1e-12);
            assert_eq!(is_inside(point, &shell, &tree), share == 1.0);
        }
        assert!((enclosure(shell[1..].iter().copied(), (x + y) / 3.0) - 0.5).abs() < 1e-12);
    }
}
