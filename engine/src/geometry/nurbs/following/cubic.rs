//! The cubic spline through points at given parameters.

use glam::DVec3;

/// Where a span is checked and split: off its middle, so that a wave cannot hide between samples.
pub(super) const CHECKED_SHARE: f64 = 0.47;

/// A parameter, and the curve's point there.
pub(super) type Site = (f64, DVec3);

/// The cubic with these ends and end slopes, at the checked share of its span.
pub(super) fn hermite([from, to]: [Site; 2], [leaving, arriving]: [DVec3; 2]) -> DVec3 {
    let (share, rest) = (CHECKED_SHARE, 1.0 - CHECKED_SHARE);
    let bulge = (leaving * rest - arriving * share) * (to.0 - from.0) * share * rest;
    from.1.lerp(to.1, share * share * (3.0 - 2.0 * share)) + bulge
}

/// The slope, at the first of four sites, of the cubic through them.
fn end_slope(sites: [Site; 4]) -> DVec3 {
    let [a, b, c, d] = sites.map(|site| site.0);
    let [ab, bc, cd] = [0, 1, 2].map(|index| chord_slope(sites[index], sites[index + 1]));
    let (abc, bcd) = ((bc - ab) / (c - a), (cd - bc) / (d - b));
    ab + (abc + (bcd - abc) / (d - a) * (a - c)) * (a - b)
}

fn chord_slope(from: Site, to: Site) -> DVec3 {
    (to.1 - from.1) / (to.0 - from.0)
}

/// The slopes that make curvature continuous at four or more sites: a tridiagonal system.
pub(super) fn slopes(sites: &[Site]) -> Vec<DVec3> {
    let last = sites.len() - 1;
    let mut slopes = vec![end_slope([0, 1, 2, 3].map(|index| sites[index])); sites.len()];
    slopes[last] = end_slope([0, 1, 2, 3].map(|index| sites[last - index]));
    let mut couplings = vec![0.0; sites.len()];
    for index in 1..last {
        let [before, here, after] = [sites[index - 1], sites[index], sites[index + 1]];
        let (left, right) = (here.0 - before.0, after.0 - here.0);
        let pull = 3.0 * (chord_slope(before, here) * right + chord_slope(here, after) * left);
        let pivot = 2.0 * (left + right) - right * couplings[index - 1];
        couplings[index] = left / pivot;
        slopes[index] = (pull - slopes[index - 1] * right) / pivot;
    }
    for index in (1..last).rev() {
        let next = slopes[index + 1];
        slopes[index] -= next * couplings[index];
    }
    slopes
}

/// Appends all but the first control point of the spline with a knot at each site.
pub(super) fn push_controls(sites: &[Site], slopes: &[DVec3], points: &mut Vec<DVec3>) {
    let last = sites.len() - 1;
    let width = |span: usize| sites[span + 1].0 - sites[span].0;
    let handles = |span: usize| {
        let reach = width(span) / 3.0;
        [sites[span].1 + slopes[span] * reach, sites[span + 1].1 - slopes[span + 1] * reach]
    };
    points.push(handles(0)[0]);
    for index in 1..last {
        // It lies on the line through the Bézier handles of either span; the wider is the steadier.
        let (left, right) = (width(index - 1), width(index));
        let ([first, second], share) = if left > right {
            (handles(index - 1), 1.0 + right / left)
        } else {
            (handles(index), -left / right)
        };
        points.push(first + (second - first) * share);
    }
    points.extend([handles(last - 1)[1], sites[last].1]);
}
