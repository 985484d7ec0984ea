//! A cubic spline that follows a curve with no exact B-spline form.

use glam::DVec3;

use super::cubic::{CHECKED_SHARE, Site, hermite, push_controls, slopes};
use crate::geometry::nurbs::{Knots, NurbsCurve, NurbsError};

/// Refinement of one smooth stretch stops here, whatever the error.
const MOST_SPANS: usize = 2048;
/// Each round halves the spans that miss. A jump in the curve would miss for ever.
const MOST_ROUNDS: usize = 24;

impl NurbsCurve {
    /// A cubic that follows `curve` to about `tolerance`, with the same parameter. `joints` are the
    /// rising parameters of its ends and of any corners. Between them the spline is smooth, and has
    /// one control point for each span that the tolerance calls for, up to 2048.
    #[doc(hidden)]
    pub fn following(
        curve: impl Fn(f64) -> DVec3,
        joints: &[f64],
        tolerance: f64,
    ) -> Result<Self, NurbsError> {
        let &[start, .., end] = joints else { return Err(NurbsError::Knots) };
        let (mut points, mut knots) = (vec![curve(start)], vec![start; 4]);
        for pair in joints.windows(2).filter(|pair| pair[0] != pair[1]) {
            let (sites, slopes) = refine(&curve, pair[0], pair[1], tolerance);
            push_controls(&sites, &slopes, &mut points);
            knots.extend(sites[1..].iter().map(|site| site.0).chain([pair[1]; 2]));
        }
        knots.push(end);
        Self::new(Knots::new(3, knots)?, &points, None)
    }
}

/// The sites, and the slopes there, of a spline close enough to one smooth stretch.
fn refine(
    curve: &impl Fn(f64) -> DVec3,
    start: f64,
    end: f64,
    tolerance: f64,
) -> (Vec<Site>, Vec<DVec3>) {
    let site = |t: f64| (t, curve(t));
    let inside = |from: Site, to: Site| site(from.0 + (to.0 - from.0) * CHECKED_SHARE);
    let third = (end - start) / 3.0;
    let mut sites = [start, start + third, end - third, end].map(site).to_vec();
    let mut checks: Vec<Site> = sites.windows(2).map(|span| inside(span[0], span[1])).collect();
    for round in 0.. {
        let slopes = slopes(&sites);
        let misses = |span: usize| {
            let guess = hermite([sites[span], sites[span + 1]], [slopes[span], slopes[span + 1]]);
            // The check is not quite at the worst place.
            guess.distance(checks[span].1) > 0.8 * tolerance
        };
        let missed: Vec<bool> = (0..checks.len()).map(misses).collect();
        if !missed.contains(&true) && round == 0 {
            return (vec![sites[0], sites[3]], vec![slopes[0], slopes[3]]);
        }
        let spans = checks.len() + missed.iter().filter(|&&missed| missed).count();
        if spans == checks.len() || spans > MOST_SPANS || round == MOST_ROUNDS {
            return (sites, slopes);
        }
        let (mut finer, mut finer_checks) = (vec![sites[0]], Vec::with_capacity(spans));
        for ((span, check), missed) in sites.windows(2).zip(checks).zip(missed) {
            if missed {
                finer.push(check);
                finer_checks.extend([inside(span[0], check), inside(check, span[1])]);
            } else {
                finer_checks.push(check);
            }
            finer.push(span[1]);
        }
        (sites, checks) = (finer, finer_checks);
    }
    unreachable!("the last round returns")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_error(spline: &NurbsCurve, curve: impl Fn(f64) -> DVec3) -> f64 {
        let at = |step: u32| spline.range().lerp(f64::from(step) / 2000.0);
        (0..=2000)
            .map(|step| spline.evaluate(at(step)).0.distance(curve(at(step))))
            .fold(0.0, f64::max)
    }

    #[test]
    fn a_helix_is_followed_smoothly_with_few_points() {
        let helix = |t: f64| DVec3::new(t.cos(), t.sin(), 0.1 * t);
        let spline =
            NurbsCurve::following(helix, &[0.0, 12.0 * std::f64::consts::PI], 1e-4).unwrap();
        assert!(worst_error(&spline, helix) < 1e-4);
        assert!(spline.controls().len() < 200, "{}", spline.controls().len());
        assert_eq!(spline.knots().joints().count(), 0);
    }

    #[test]
    fn cubics_that_meet_at_a_corner_take_one_span_each() {
        let bent = |t: f64| DVec3::new(t, t.abs(), t.powi(3));
        let spline = NurbsCurve::following(bent, &[-1.0, 0.0, 2.0], 1e-9).unwrap();
        assert!(worst_error(&spline, bent) < 1e-12);
        assert_eq!(spline.controls().len(), 7);
    }

    #[test]
    fn a_jump_ends_the_refinement() {
        let step = |t: f64| DVec3::new(t, t.signum(), 0.0);
        let spline = NurbsCurve::following(step, &[-1.0, 2.0], 1e-9).unwrap();
        assert!(spline.controls().len() <= MOST_SPANS + 3);
    }
}
