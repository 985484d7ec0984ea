//! The curves of a B-spline surface along which one parameter is constant.

use glam::{DVec3, DVec4};

use super::curve::NurbsCurve;
use super::knots::{MAX_DEGREE, NurbsError, position};
use super::surface::NurbsSurface;

impl NurbsSurface {
    /// The exact curve on which parameter `axis` (0 for u) is `value`. It has the other parameter.
    #[doc(hidden)]
    pub fn isocurve(&self, axis: usize, value: f64) -> Result<NurbsCurve, NurbsError> {
        let [fixed, free] = [&self.knots()[axis], &self.knots()[1 - axis]];
        let basis = fixed.basis::<{ MAX_DEGREE + 1 }>(self.ranges()[axis].wrap(value));
        let columns = self.knots()[1].count();
        let mut sums = vec![DVec4::ZERO; free.count()];
        for (index, (point, weight)) in self.controls().enumerate() {
            let place = [index / columns, index % columns];
            let rank = place[axis].wrapping_sub(basis.first);
            if rank <= fixed.degree() {
                sums[place[1 - axis]] += point.extend(1.0) * (weight * basis.values[rank]);
            }
        }
        let points: Vec<DVec3> = sums.iter().map(|&sum| position(sum)).collect();
        let weights: Vec<f64> = sums.iter().map(|sum| sum.w).collect();
        let is_rational = self.controls().any(|(_, weight)| weight != 1.0);
        NurbsCurve::new(free.clone(), &points, is_rational.then_some(weights.as_slice()))
    }
}
