//! Stretches of any curves as one B-spline of exactly their shape.

use std::f64::consts::FRAC_PI_2;
use std::iter::repeat_n;

use glam::{DVec3, DVec4};
use hybrep_engine::geometry::{Curve, Knots, NurbsCurve};

/// A piece shorter than this share of the whole is what rounding left of a cut at a joint.
const CRUMB: f64 = 1e-9;
/// Bounds the arcs of a range that a damaged file makes absurdly long.
const MOST_ARCS: f64 = 64.0;

/// The control points of a rational Bézier curve, each times its weight.
type Bezier = Vec<DVec4>;

/// `curve` from one parameter to the other, which may be lower, or past the end of a period.
/// `None` if that has no length.
pub fn as_spline(curve: &Curve, span: [f64; 2]) -> Option<NurbsCurve> {
    let pieces = beziers(curve, span);
    let position = |control: &DVec4| control.truncate() / control.w;
    let length = |piece: &Bezier| -> f64 {
        piece.windows(2).map(|pair| position(&pair[0]).distance(position(&pair[1]))).sum()
    };
    let whole: f64 = pieces.iter().map(length).sum();
    let degree = pieces.iter().map(Vec::len).max()? - 1;
    let (mut controls, mut knots) = (vec![pieces[0][0]], vec![0.0; degree + 1]);
    for piece in pieces.into_iter().filter(|piece| length(piece) > CRUMB * whole) {
        knots.extend(repeat_n(knots[knots.len() - 1] + length(&piece), degree));
        // A common factor of its weights changes nothing, and lets it share its first point.
        let factor = controls[controls.len() - 1].w / piece[0].w;
        controls.extend(elevated(piece, degree)[1..].iter().map(|control| control * factor));
    }
    knots.push(knots[knots.len() - 1]);
    let points: Vec<DVec3> = controls.iter().map(position).collect();
    let weights: Vec<f64> = controls.iter().map(|control| control.w).collect();
    NurbsCurve::new(Knots::new(degree, knots).ok()?, &points, Some(&weights)).ok()
}

fn beziers(curve: &Curve, [from, to]: [f64; 2]) -> Vec<Bezier> {
    if to < from {
        let mut pieces = beziers(curve, [to, from]);
        pieces.iter_mut().for_each(|piece| piece.reverse());
        pieces.reverse();
        return pieces;
    }
    match curve {
        Curve::Line { .. } => vec![[from, to].map(|t| curve.point(t).extend(1.0)).into()],
        Curve::Nurbs(nurbs) => {
            let controls: Vec<DVec4> = nurbs.controls().map(|(at, w)| at.extend(1.0) * w).collect();
            let (knots, degree) = (nurbs.knots().values(), nurbs.knots().degree());
            let of_span = |span: usize, [low, high]: [f64; 2]| {
                let ends = [low.max(knots[span]), high.min(knots[span + 1])];
                let (own, knots) = (&controls[span - degree..=span], &knots[span + 1 - degree..]);
                (ends[0] < ends[1]).then(|| span_bezier(own, knots, ends))
            };
            let spans = degree..controls.len();
            let of_lap = |lap| spans.clone().filter_map(move |span| of_span(span, lap));
            laps(curve, [from, to]).into_iter().flat_map(of_lap).collect()
        }
        Curve::Composite(segments) => {
            let of_lap = |[low, high]: [f64; 2]| {
                segments.iter().zip(0..).flat_map(move |(segment, index)| {
                    let shares = [low, high].map(|t| (t - f64::from(index)).clamp(0.0, 1.0));
                    let span = shares.map(|it| segment.start + (segment.end - segment.start) * it);
                    if span[0] == span[1] { Vec::new() } else { beziers(&segment.curve, span) }
                })
            };
            laps(curve, [from, to]).into_iter().flat_map(of_lap).collect()
        }
        _ => {
            let arcs = ((to - from) / FRAC_PI_2 - CRUMB).ceil().clamp(1.0, MOST_ARCS);
            let at = |arc: u32| from + (to - from) * f64::from(arc) / arcs;
            (0..arcs as u32).map(|arc| conic_bezier(curve, at(arc), at(arc + 1))).collect()
        }
    }
}

/// The stretches of a curve's own range that a rising span covers, if it is no more than a period.
fn laps(curve: &Curve, [from, to]: [f64; 2]) -> Vec<[f64; 2]> {
    let range = curve.range();
    if !range.periodic {
        return vec![[from, to]];
    }
    let start = range.wrap(from);
    let end = start + (to - from);
    vec![[start, end.min(range.max)], [range.min, end - range.length()]]
}

/// The middle point is where the tangents at the ends meet.
fn conic_bezier(conic: &Curve, from: f64, to: f64) -> Bezier {
    let half = (to - from) / 2.0;
    let (reach, weight) = match conic {
        Curve::Hyperbola { .. } => (half.tanh(), half.cosh()),
        Curve::Parabola { .. } => (half, 1.0),
        _ => (half.tan(), half.cos()),
    };
    let (start, tangent) = conic.evaluate(from);
    let middle = (start + tangent * reach).extend(1.0) * weight;
    vec![start.extend(1.0), middle, conic.point(to).extend(1.0)]
}

/// Part of one span of a B-spline, by de Boor's scheme with a parameter of its own at each level.
/// `knots` start with the second of those that the first of `controls` rests on.
fn span_bezier(controls: &[DVec4], knots: &[f64], [from, to]: [f64; 2]) -> Bezier {
    let degree = controls.len() - 1;
    let control = |index: usize| {
        let mut points = controls.to_vec();
        for level in 0..degree {
            let t = if level < index { to } else { from };
            for at in 0..degree - level {
                let (low, high) = (knots[at + level], knots[at + degree]);
                points[at] =
                    points[at] + (points[at + 1] - points[at]) * ((t - low) / (high - low));
            }
        }
        points[0]
    };
    (0..=degree).map(control).collect()
}

fn elevated(mut piece: Bezier, degree: usize) -> Bezier {
    while piece.len() <= degree {
        let count = piece.len();
        let inner = (1..count)
            .map(|at| piece[at] + (piece[at - 1] - piece[at]) * (at as f64 / count as f64));
        piece = [piece[0]].into_iter().chain(inner).chain([piece[count - 1]]).collect();
    }
    piece
}
