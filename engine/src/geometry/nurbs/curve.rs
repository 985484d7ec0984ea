use glam::{DAffine3, DVec3, DVec4};

use super::knots::{
    CLOSURE_GAP, Knots, MAX_DEGREE, NurbsError, homogeneous, moved_control, position,
};
use super::vectors::wide;
use crate::geometry::interval::Interval;

/// A B-spline curve, rational or not.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    knots: Knots,
    controls: Vec<DVec4>,
    range: Interval,
}

impl NurbsCurve {
    /// Checks and builds a curve. It is periodic if its ends meet.
    pub fn new(
        knots: Knots,
        points: &[DVec3],
        weights: Option<&[f64]>,
    ) -> Result<Self, NurbsError> {
        let controls = homogeneous(points, weights, knots.count())?;
        let range = knots.range();
        let mut curve = Self { knots, controls, range };
        let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let [start, end] = curve.ends();
        curve.range.periodic = start.distance(end) < CLOSURE_GAP * length;
        Ok(curve)
    }

    /// The straight segments through `points`; point `i` is at parameter `i`.
    #[doc(hidden)]
    pub fn polyline(points: &[DVec3]) -> Result<Self, NurbsError> {
        Self::new(Knots::clamped(1, points.len())?, points, None)
    }

    /// A cubic that follows `curve` from `start` to `end`, with the same parameter, through
    /// `3 * spans + 1` of its points. For curves that have no exact B-spline form.
    #[doc(hidden)]
    pub fn approximating(
        curve: impl Fn(f64) -> DVec3,
        [start, end]: [f64; 2],
        spans: usize,
    ) -> Result<Self, NurbsError> {
        let at = |third: usize| start + (end - start) * third as f64 / (3 * spans) as f64;
        let (mut points, mut knots) = (vec![curve(start)], vec![start; 4]);
        for span in 0..spans {
            let [a, b, c, d] = [0, 1, 2, 3].map(|third| curve(at(3 * span + third)));
            points.push((-5.0 * a + 18.0 * b - 9.0 * c + 2.0 * d) / 6.0);
            points.push((2.0 * a - 9.0 * b + 18.0 * c - 5.0 * d) / 6.0);
            points.push(d);
            knots.extend([at(3 * span + 3); 3]);
        }
        knots.push(at(3 * spans));
        Self::new(Knots::new(3, knots)?, &points, None)
    }

    /// The degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// Each control point with its weight.
    pub fn controls(&self) -> impl ExactSizeIterator<Item = (DVec3, f64)> + Clone + '_ {
        self.controls.iter().map(|&control| (position(control), control.w))
    }

    /// Where the curve is defined.
    #[doc(hidden)]
    pub fn range(&self) -> Interval {
        self.range
    }

    /// The first and last point.
    pub(crate) fn ends(&self) -> [DVec3; 2] {
        if self.knots.is_clamped() {
            [0, self.controls.len() - 1].map(|index| position(self.controls[index]))
        } else {
            [self.range.min, self.range.max].map(|t| self.evaluate(t).0)
        }
    }

    /// The point and first derivative at `t`, which wraps or stops at the ends.
    #[doc(hidden)]
    pub fn evaluate(&self, t: f64) -> (DVec3, DVec3) {
        let [point, slope] = self.evaluate_for(t, |both| both);
        (point.truncate(), slope.truncate())
    }

    /// The point of [`Self::evaluate`], at less cost.
    pub(crate) fn point(&self, t: f64) -> DVec3 {
        self.evaluate_for(t, |[point, _]| point).truncate()
    }

    /// The usual degrees get code of their own, which works out only what `take` keeps.
    #[inline(always)]
    fn evaluate_for<T>(&self, t: f64, take: impl FnOnce([DVec4; 2]) -> T) -> T {
        match self.knots.degree() {
            1 => wide!(take(self.evaluate_below::<2>(1, t))),
            2 => wide!(take(self.evaluate_below::<3>(2, t))),
            3 => wide!(take(self.evaluate_below::<4>(3, t))),
            5 => wide!(take(self.evaluate_below::<6>(5, t))),
            degree @ ..12 => wide!(take(self.evaluate_below::<12>(degree, t))),
            degree => wide!(take(self.evaluate_below::<{ MAX_DEGREE + 1 }>(degree, t))),
        }
    }

    #[inline(always)]
    fn evaluate_below<const N: usize>(&self, degree: usize, t: f64) -> [DVec4; 2] {
        let basis = self.knots.basis_of_degree::<N>(degree, self.range.wrap(t));
        let (sum, slope) = basis.weigh(&self.controls[basis.first..][..degree + 1]);
        let scale = sum.w.recip();
        let point = sum * scale;
        [point, (slope - point * slope.w) * scale]
    }

    /// This curve after any affine map.
    #[must_use]
    #[doc(hidden)]
    pub fn moved(&self, motion: &DAffine3) -> Self {
        let moved = |control| moved_control(control, motion);
        Self { controls: self.controls.iter().map(moved).collect(), ..self.clone() }
    }
}
