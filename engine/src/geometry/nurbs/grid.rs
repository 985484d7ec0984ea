//! A B-spline surface at every crossing of some lines, which share most of the work.

use glam::{DVec3, DVec4};

use super::knots::MAX_DEGREE;
use super::surface::{NurbsSurface, rational};
use super::vectors::wide;

/// The surface along one line of constant u.
pub(crate) struct Row<'a> {
    pub u: f64,
    pub points: &'a [DVec3],
    /// The columns from one of `derivatives` to the next.
    pub stride: usize,
    /// As from [`NurbsSurface::evaluate`]. The fourth coordinates mean nothing.
    pub derivatives: &'a [[DVec4; 3]],
}

impl NurbsSurface {
    /// Gives `take` a row for each of the first `lines`, with a column for each of the second.
    /// Derivatives are worked out only on every so many rows and columns, by `strides`.
    pub(crate) fn evaluate_rows(
        &self,
        lines: [&[f64]; 2],
        strides: [usize; 2],
        take: &mut dyn FnMut(Row),
    ) {
        match self.knots().each_ref().map(|knots| knots.degree()) {
            [degree @ ..4, 3] => wide!(self.rows_below::<4>([degree, 3], lines, strides, take)),
            [degree @ ..4, 2] => wide!(self.rows_below::<4>([degree, 2], lines, strides, take)),
            degrees @ [..8, ..8] => wide!(self.rows_below::<8>(degrees, lines, strides, take)),
            degrees => self.rows_below::<{ MAX_DEGREE + 1 }>(degrees, lines, strides, take),
        }
    }

    #[inline(always)]
    fn rows_below<const N: usize>(
        &self,
        degrees: [usize; 2],
        [us, vs]: [&[f64]; 2],
        [row_stride, column_stride]: [usize; 2],
        take: &mut dyn FnMut(Row),
    ) {
        let basis = |axis: usize, t: f64| {
            self.knots()[axis].basis_of_degree::<N>(degrees[axis], self.ranges()[axis].wrap(t))
        };
        let columns: Vec<_> = vs.iter().map(|&v| basis(1, v)).collect();
        let firsts = || columns.iter().map(|column| column.first);
        let (Some(low), Some(high)) = (firsts().min(), firsts().max()) else { return };
        // The control points of the curve at one u, and their derivatives in u.
        let mut controls = vec![DVec4::ZERO; high - low + degrees[1] + 1];
        let mut slopes = controls.clone();
        let (mut points, mut derivatives) =
            (vec![DVec3::ZERO; vs.len()], Vec::with_capacity(vs.len()));
        for (index, &u) in us.iter().enumerate() {
            let across = basis(0, u);
            controls.fill(DVec4::ZERO);
            slopes.fill(DVec4::ZERO);
            for i in 0..degrees[0] + 1 {
                let given = &self.row(across.first + i)[low..];
                for ((control, slope), &given) in controls.iter_mut().zip(&mut slopes).zip(given) {
                    *control += given * across.values[i];
                    *slope += given * across.slopes[i];
                }
            }
            for (point, column) in points.iter_mut().zip(&columns) {
                let (sum, _) = column.weigh(&controls[column.first - low..][..degrees[1] + 1]);
                *point = (sum * sum.w.recip()).truncate();
            }
            let stride = if index.is_multiple_of(row_stride) { 1 } else { column_stride };
            derivatives.clear();
            for column in columns.iter().step_by(stride) {
                let (sum, along_v) =
                    column.weigh(&controls[column.first - low..][..degrees[1] + 1]);
                let (along_u, _) = column.weigh(&slopes[column.first - low..][..degrees[1] + 1]);
                derivatives.push(rational(sum, along_u, along_v));
            }
            take(Row { u, points: &points, stride, derivatives: &derivatives });
        }
    }
}
