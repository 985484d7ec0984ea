use glam::{DMat3, DVec3};

use super::aabb::Aabb;
use super::outer::outer;

/// The diagonal of a box round `points` that is turned to their principal axes, or of the
/// axis-aligned one if that is smaller, as it is for a cube, which has no principal axes.
pub fn oriented_diagonal(points: &[DVec3]) -> f64 {
    let centre = points.iter().sum::<DVec3>() / points.len().max(1) as f64;

    let arms = points.iter().map(|&point| point - centre);
    let spread = arms.fold(DMat3::ZERO, |sum, arm| sum + outer(arm, arm));
    let to_axes = principal_axes(spread).transpose();
    let turned = Aabb::of(points.iter().map(|&point| to_axes * (point - centre)));
    turned.diagonal().min(Aabb::of(points.iter().copied()).diagonal())
}

/// The eigenvectors of a symmetric matrix, as columns, by Jacobi rotations.
fn principal_axes(mut matrix: DMat3) -> DMat3 {
    let mut axes = DMat3::IDENTITY;
    for axis in (0..3).cycle().take(18) {
        let (p, q) = ((axis + 1) % 3, (axis + 2) % 3);
        let slope = 2.0 * matrix.col(p)[q] / (matrix.col(p)[p] - matrix.col(q)[q]);
        let angle = if slope.is_nan() { 0.0 } else { slope.atan() / 2.0 };
        let turn = DMat3::from_axis_angle(DVec3::AXES[axis], angle);
        matrix = turn.transpose() * matrix * turn;
        axes *= turn;
    }
    axes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_brick_keeps_its_diagonal() {
        let turn = DMat3::from_axis_angle(DVec3::new(0.6, 0.0, 0.8), 0.7);
        let corner = |bits: u8| {
            DVec3::new(
                f64::from(bits & 1) * 12.0,
                f64::from(bits & 2) * 2.0,
                f64::from(bits & 4) * 0.75,
            )
        };
        let corners: Vec<DVec3> = (0..8).map(|bits| turn * corner(bits) + 50.0).collect();
        assert!((oriented_diagonal(&corners) - 13.0).abs() < 1e-9);
    }
}
