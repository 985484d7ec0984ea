//! The two small problems of linear algebra that fitting needs.

use glam::{DMat3, DVec3};

use crate::geometry::outer;

/// Added to the diagonal, relative to it, so that an unknown with no effect stays zero.
const DAMPING: f64 = 1e-14;

/// The `x` that best satisfies each `row · x = value`. The unknowns should be of like size.
pub(super) fn solve<const N: usize>(
    equations: impl Iterator<Item = ([f64; N], f64)>,
) -> Option<[f64; N]> {
    let (mut matrix, mut x) = ([[0.0; N]; N], [0.0; N]);
    for (row, value) in equations {
        for i in 0..N {
            (0..N).for_each(|j| matrix[i][j] += row[i] * row[j]);
            x[i] += row[i] * value;
        }
    }
    let trace: f64 = (0..N).map(|i| matrix[i][i]).sum();
    (0..N).for_each(|i| matrix[i][i] += DAMPING * trace);
    // The matrix is positive definite, so elimination needs no pivoting.
    for i in 0..N {
        let pivot = matrix[i];
        for below in i + 1..N {
            let factor = matrix[below][i] / pivot[i];
            (i..N).for_each(|j| matrix[below][j] -= factor * pivot[j]);
            x[below] -= factor * x[i];
        }
    }
    for i in (0..N).rev() {
        x[i] = (x[i] - (i + 1..N).map(|j| matrix[i][j] * x[j]).sum::<f64>()) / matrix[i][i];
    }
    x.iter().all(|value| value.is_finite()).then_some(x)
}

/// The sum of `a bᵀ` over the pairs.
pub(super) fn moments(pairs: impl Iterator<Item = (DVec3, DVec3)>) -> DMat3 {
    pairs.map(|(a, b)| outer(a, b)).sum()
}

/// The unit vector that is most nearly square to all of `vectors`.
pub(crate) fn squarest(vectors: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = moments(vectors.map(|vector| (vector, vector)));
    // The least eigenvector of a matrix is the greatest of its adjugate, which squaring brings out.
    let mut power = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    for _ in 0..5 {
        power /= power.x_axis.x + power.y_axis.y + power.z_axis.z;
        power *= power;
    }
    let columns = [power.x_axis, power.y_axis, power.z_axis].into_iter();
    columns.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?.try_normalize()
}
