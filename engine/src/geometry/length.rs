//! The length of a stretch of a curve.

use super::curve::Curve;

/// The five-point Gauss rule from −1 to 1: each place, with its weight.
const RULE: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189),
    (-0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.0, 0.568_888_888_888_889),
    (0.538_469_310_105_683, 0.478_628_670_499_366),
    (0.906_179_845_938_664, 0.236_926_885_056_189),
];

impl Curve {
    /// The length between two parameters, in either order.
    pub fn length(&self, [from, to]: [f64; 2]) -> f64 {
        let (low, high) = (from.min(to), from.max(to));
        if let Self::Circle { radius, .. } = self {
            return radius * (high - low);
        }
        let mut marks = self.probes(low, high);
        marks.extend(self.joints(low, high));
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        let piece = |pair: &[f64]| {
            let (middle, half) = (pair[0].midpoint(pair[1]), (pair[1] - pair[0]) / 2.0);
            let speed = |place: f64| self.evaluate(middle + half * place).1.length();
            half * RULE.iter().map(|&(place, weight)| weight * speed(place)).sum::<f64>()
        };
        marks.windows(2).map(piece).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Frame;

    #[test]
    fn a_parabola_has_the_length_that_calculus_gives() {
        let parabola = Curve::Parabola { frame: Frame::IDENTITY, focal: 3.0 };
        let expected = 3.0 * (2.0 * 5.0_f64.sqrt() + 2.0_f64.asinh());
        assert!((parabola.length([2.0, 0.0]) - expected).abs() < 1e-9);
    }
}
