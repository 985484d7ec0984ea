//! A B-spline surface at every crossing of some lines, which share most of the work.

use glam::DVec4;

use super::knots::MAX_DEGREE;
use super::surface::{NurbsSurface, rational};
use super::vectors::wide;

impl NurbsSurface {
    /// Gives `take` each of `us` in turn, with [`Self::evaluate`] at it and each of `vs`.
    /// The fourth coordinates mean nothing.
    pub(crate) fn evaluate_rows(
        &self,
        lines: [&[f64]; 2],
        take: &mut dyn FnMut(f64, &[[DVec4; 3]]),
    ) {
        match self.knots().each_ref().map(|knots| knots.degree()) {
            degrees @ [..4, 3] => wide!(self.rows_below::<4>([degrees[0], 3], lines, take)),
            degrees @ [..4, 2] => wide!(self.rows_below::<4>([degrees[0], 2], lines, take)),
            degrees @ [..8, ..8] => wide!(self.rows_below::<8>(degrees, lines, take)),
            degrees => self.rows_below::<{ MAX_DEGREE + 1 }>(degrees, lines, take),
        }
    }

    #[inline(always)]
    fn rows_below<const N: usize>(
        &self,
        degrees: [usize; 2],
        [us, vs]: [&[f64]; 2],
        take: &mut dyn FnMut(f64, &[[DVec4; 3]]),
    ) {
        let basis = |axis: usize, t: f64| {
            self.knots()[axis].basis_of_degree::<N>(degrees[axis], self.ranges()[axis].wrap(t))
        };
        let columns: Vec<_> = vs.iter().map(|&v| basis(1, v)).collect();
        let firsts = || columns.iter().map(|column| column.first);
        let (Some(low), Some(high)) = (firsts().min(), firsts().max()) else { return };
        // The control points of the curve at one u, and their derivatives in u.
        let mut controls = vec![DVec4::ZERO; high - low + degrees[1] + 1];
        let (mut slopes, mut row) = (controls.clone(), vec![[DVec4::ZERO; 3]; vs.len()]);
        for &u in us {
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
            for (here, column) in row.iter_mut().zip(&columns) {
                let (sum, along_v) =
                    column.weigh(&controls[column.first - low..][..degrees[1] + 1]);
                let (along_u, _) = column.weigh(&slopes[column.first - low..][..degrees[1] + 1]);
                *here = rational(sum, along_u, along_v);
            }
            take(u, &row);
        }
    }
}
