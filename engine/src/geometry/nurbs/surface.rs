use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::knots::{
    CLOSURE_GAP, Knots, MAX_DEGREE, NurbsError, homogeneous, moved_control, position,
};
use super::vectors::wide;
use crate::geometry::interval::Interval;

/// A side shorter than this share of the longest parallel to it counts as a point.
const COLLAPSED_SHARE: f64 = 1e-4;

/// A tensor-product B-spline surface, rational or not.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    knots: [Knots; 2],
    controls: Vec<DVec4>,
    ranges: [Interval; 2],
    collapsed: [[bool; 2]; 2],
}

impl NurbsSurface {
    /// Checks and builds a surface from its u and v knots. Control point `(i, j)` is at index
    /// `i * v_count + j`. The surface is periodic in a direction whose sides meet.
    pub fn new(
        knots: [Knots; 2],
        points: &[DVec3],
        weights: Option<&[f64]>,
    ) -> Result<Self, NurbsError> {
        let count = knots[0].count().saturating_mul(knots[1].count());
        let controls = homogeneous(points, weights, count)?;
        let ranges = [knots[0].range(), knots[1].range()];
        let mut surface = Self { knots, controls, ranges, collapsed: [[false; 2]; 2] };
        surface.find_closure();
        Ok(surface)
    }

    /// Files mislabel closed surfaces and never label degenerate sides, so both are measured.
    fn find_closure(&mut self) {
        const SHARES: [f64; 4] = [0.0, 0.31, 0.67, 1.0];
        let [u, v] = self.ranges;
        let grid =
            SHARES.map(|s| SHARES.map(|t| self.evaluate(DVec2::new(u.lerp(s), v.lerp(t)))[0]));
        for axis in 0..2 {
            let at = |along: usize, line: usize| {
                if axis == 0 { grid[along][line] } else { grid[line][along] }
            };
            let lengths: [f64; 4] = std::array::from_fn(|line| {
                (0..3).map(|i| at(i, line).distance(at(i + 1, line))).sum()
            });
            let longest = lengths.into_iter().fold(0.0, f64::max);
            self.ranges[axis].periodic =
                (0..4).all(|line| at(0, line).distance(at(3, line)) < CLOSURE_GAP * longest);
            self.collapsed[1 - axis] = [0, 3].map(|line| lengths[line] < COLLAPSED_SHARE * longest);
        }
    }

    /// The degrees and knots in u and v.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// Each control point with its weight, v running fastest.
    pub fn controls(&self) -> impl ExactSizeIterator<Item = (DVec3, f64)> + Clone + '_ {
        self.controls.iter().map(|&control| (position(control), control.w))
    }

    /// Where the surface is defined in u and v.
    #[doc(hidden)]
    pub fn ranges(&self) -> [Interval; 2] {
        self.ranges
    }

    /// For u and v, whether the side at its minimum and at its maximum is a single point.
    pub(crate) fn collapsed_sides(&self) -> [[bool; 2]; 2] {
        self.collapsed
    }

    /// The point and its derivatives in u and v. Parameters wrap or stop at the sides.
    #[inline]
    pub(crate) fn evaluate(&self, uv: DVec2) -> [DVec3; 3] {
        let [point, du, dv] = match self.knots.each_ref().map(Knots::degree) {
            [1, 1] => wide!(self.evaluate_below::<4>([1, 1], uv)),
            [1, 2] => wide!(self.evaluate_below::<4>([1, 2], uv)),
            [1, 3] => wide!(self.evaluate_below::<4>([1, 3], uv)),
            [2, 1] => wide!(self.evaluate_below::<4>([2, 1], uv)),
            [2, 2] => wide!(self.evaluate_below::<4>([2, 2], uv)),
            [2, 3] => wide!(self.evaluate_below::<4>([2, 3], uv)),
            [3, 1] => wide!(self.evaluate_below::<4>([3, 1], uv)),
            [3, 2] => wide!(self.evaluate_below::<4>([3, 2], uv)),
            [3, 3] => wide!(self.evaluate_below::<4>([3, 3], uv)),
            [5, 5] => wide!(self.evaluate_below::<6>([5, 5], uv)),
            degrees @ [..8, ..8] => wide!(self.evaluate_below::<8>(degrees, uv)),
            degrees => wide!(self.evaluate_below::<{ MAX_DEGREE + 1 }>(degrees, uv)),
        };
        [point.truncate(), du.truncate(), dv.truncate()]
    }

    /// Constant `degrees` let the loops unroll.
    #[inline(always)]
    fn evaluate_below<const N: usize>(&self, degrees: [usize; 2], uv: DVec2) -> [DVec4; 3] {
        let [u_knots, v_knots] = &self.knots;
        let u = u_knots.basis_of_degree::<N>(degrees[0], self.ranges[0].wrap(uv.x));
        let v = v_knots.basis_of_degree::<N>(degrees[1], self.ranges[1].wrap(uv.y));
        let (mut sum, mut along_u, mut along_v) = (DVec4::ZERO, DVec4::ZERO, DVec4::ZERO);
        for i in 0..degrees[0] + 1 {
            let (row_sum, row_slope) = v.weigh(&self.row(u.first + i)[v.first..][..degrees[1] + 1]);
            sum += row_sum * u.values[i];
            along_u += row_sum * u.slopes[i];
            along_v += row_slope * u.values[i];
        }
        rational(sum, along_u, along_v)
    }

    /// The homogeneous control points from `(i, 0)` on.
    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[DVec4] {
        &self.controls[i * self.knots[1].count()..]
    }

    /// This surface after any affine map.
    #[must_use]
    pub(crate) fn moved(&self, motion: &DAffine3) -> Self {
        let controls = self.controls.iter().map(|control| moved_control(control, motion)).collect();
        Self { controls, ..self.clone() }
    }
}

/// A point and its two derivatives, from their homogeneous forms. With the fourth coordinates
/// left off, the compiler would not keep each in one vector.
#[inline(always)]
pub(super) fn rational(sum: DVec4, along_u: DVec4, along_v: DVec4) -> [DVec4; 3] {
    let scale = sum.w.recip();
    let point = sum * scale;
    let derivative = |slope: DVec4| (slope - point * slope.w) * scale;
    [point, derivative(along_u), derivative(along_v)]
}
