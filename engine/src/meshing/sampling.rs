//! The fewest chords that follow a curve within the limits.

use glam::DVec3;

use super::quality::Limits;
use crate::geometry::{Curve, Interval, NurbsCurve, distance_to_segment};

/// A probe interval may use this share of the allowed turn.
const PROBE_TURN: f64 = 0.25;
const ROUGH_PROBE_TURN: f64 = 0.5;
/// A probe interval may use this share of the allowed distance, which chords then leave spare.
const PROBE_SAG: f64 = 0.04;
const DEEPEST_PROBE: u32 = 14;

/// The parameters and points that divide `curve` from `start` to `end`, without those ends.
pub(crate) fn sample_curve(
    curve: &Curve,
    [start, end]: [f64; 2],
    limits: &Limits,
) -> Vec<(f64, DVec3)> {
    match curve {
        Curve::Line { .. } => Vec::new(),
        Curve::Circle { radius, .. } => {
            let count = ((end - start).abs() / limits.arc_step(*radius)).ceil() as u32;
            let at =
                |index: u32| Interval::new(start, end).lerp(f64::from(index) / f64::from(count));
            (1..count).map(at).map(|t| (t, curve.point(t))).collect()
        }
        Curve::Nurbs(nurbs) if is_one_chord(nurbs, [start, end], limits) => Vec::new(),
        _ => {
            let mut samples = sample_freeform(curve, start.min(end), start.max(end), limits);
            if end < start {
                samples.reverse();
            }
            samples
        }
    }
}

/// The points alone, of a `stretch`.
pub(crate) fn curve_points(
    curve: &Curve,
    stretch: Interval,
    limits: &Limits,
) -> impl Iterator<Item = DVec3> + use<> {
    sample_curve(curve, [stretch.min, stretch.max], limits).into_iter().map(|sample| sample.1)
}

/// Whether a whole spline's control polygon is straight enough: the curve bends no more than that.
fn is_one_chord(nurbs: &NurbsCurve, span: [f64; 2], limits: &Limits) -> bool {
    let [start, end] = nurbs.ends();
    let (along, range) = ((end - start).normalize_or_zero(), nurbs.range());
    let cos_half_squared = (1.0 + limits.cos_angle) / 2.0;
    let mut previous = None;
    span == [range.min, range.max]
        && nurbs.controls().all(|(point, _)| {
            let leg = point - previous.replace(point).unwrap_or(point);
            leg.dot(along) >= (cos_half_squared * leg.length_squared()).sqrt()
                && distance_to_segment(point, start, end) <= limits.distance
        })
}

#[derive(Clone, Copy)]
struct Probe {
    t: f64,
    point: DVec3,
    /// A unit vector, or zero where the curve stalls.
    tangent: DVec3,
    /// Chords needed from the start of the smooth piece to here.
    need: f64,
}

fn probe(curve: &Curve, t: f64) -> Probe {
    let (point, derivative) = curve.evaluate(t);
    Probe { t, point, tangent: derivative.normalize_or_zero(), need: 0.0 }
}

fn sample_freeform(curve: &Curve, low: f64, high: f64, limits: &Limits) -> Vec<(f64, DVec3)> {
    let mut samples = Vec::new();
    if low >= high {
        return samples;
    }
    let knots =
        if let Curve::Nurbs(nurbs) = curve { nurbs.knots().sparse_probes() } else { Vec::new() };
    let mut probes = Vec::with_capacity(64);
    let cos_probe_turn =
        (if limits.is_rough { ROUGH_PROBE_TURN } else { PROBE_TURN } * limits.angle).cos();
    for piece in corners(curve, low, high, cos_probe_turn).windows(2) {
        let inset = 1e-7 * (piece[1] - piece[0]);
        let one_sided =
            |t: f64, inward: f64| Probe { t, point: curve.point(t), ..probe(curve, t + inward) };
        let marks = match curve {
            Curve::Nurbs(nurbs) => nurbs.range().with_marks(piece[0], piece[1], &knots),
            _ => curve.probes(piece[0], piece[1]),
        };
        probes.clear();
        probes.push(one_sided(piece[0], inset));
        for &t in &marks[1..] {
            let end = if t == piece[1] { one_sided(t, -inset) } else { probe(curve, t) };
            extend_probes(curve, &mut probes, end, (limits, cos_probe_turn), 0);
        }
        if piece[0] > low {
            samples.push((piece[0], probes[0].point));
        }
        divide(&probes, limits, &mut samples);
    }
    samples
}

/// `low`, the parameters where the tangent jumps, and `high`.
fn corners(curve: &Curve, low: f64, high: f64, cos_smooth: f64) -> Vec<f64> {
    let mut joints = curve.joints(low, high);
    let step = 1e-9 * (high - low);
    joints.retain(|&t| {
        t == low
            || t == high
            || probe(curve, t - step).tangent.dot(probe(curve, t + step).tangent) < cos_smooth
    });
    joints
}

/// Appends probes up to `end`, close enough that the curve is nearly straight between them.
fn extend_probes(
    curve: &Curve,
    probes: &mut Vec<Probe>,
    end: Probe,
    bounds: (&Limits, f64),
    depth: u32,
) {
    let (limits, cos_probe_turn) = bounds;
    let start = probes[probes.len() - 1];
    let length = start.point.distance(end.point);
    let along = (end.point - start.point) / length.max(f64::MIN_POSITIVE);
    // For an arc, the sagitta is an eighth of the chord times the two angles that it makes.
    let swerve =
        |tangent: DVec3| if tangent == DVec3::ZERO { 0.0 } else { tangent.distance(along) };
    let turn = swerve(start.tangent) + swerve(end.tangent);
    let sag = length * turn / 8.0;
    let bends =
        length > limits.grain && start.tangent.dot(end.tangent) < cos_probe_turn && turn > 1e-3;
    if depth < DEEPEST_PROBE && (bends || sag > PROBE_SAG * limits.distance) {
        extend_probes(curve, probes, probe(curve, start.t.midpoint(end.t)), bounds, depth + 1);
        extend_probes(curve, probes, end, bounds, depth + 1);
    } else {
        let need = (turn / limits.angle).max((sag / limits.distance).sqrt());
        probes.push(Probe { need: start.need + need, ..end });
    }
}

/// Appends the inner probes that must become samples, in order.
fn divide(probes: &[Probe], limits: &Limits, samples: &mut Vec<(f64, DVec3)>) {
    let [first, inner @ .., last] = probes else { return };
    if inner.is_empty() {
        return;
    }
    let (mut sag, mut cos_turn) = (0.0_f64, cosine(first.tangent, last.tangent));
    for probe in inner {
        sag = sag.max(distance_to_segment(probe.point, first.point, last.point));
        cos_turn = cos_turn
            .min(cosine(probe.tangent, first.tangent))
            .min(cosine(probe.tangent, last.tangent));
    }
    let is_speck = first.point.distance(last.point) + 2.0 * sag <= limits.grain;
    if sag <= (1.0 - PROBE_SAG) * limits.distance && (is_speck || cos_turn >= limits.cos_angle) {
        return;
    }
    // Cutting at a whole number of chords keeps three from becoming four.
    let need = last.need - first.need;
    let chords = (need * 1.04).ceil().max(2.0);
    let goal = first.need + need * (chords / 2.0).floor() / chords;
    let above = inner.partition_point(|probe| probe.need < goal) + 1;
    let nearest =
        if goal - probes[above - 1].need < probes[above].need - goal { above - 1 } else { above };
    let cut = if need > 0.0 { nearest.clamp(1, inner.len()) } else { probes.len() / 2 };
    divide(&probes[..=cut], limits, samples);
    samples.push((probes[cut].t, probes[cut].point));
    divide(&probes[cut..], limits, samples);
}

/// A tangent that is unknown agrees with any other.
fn cosine(a: DVec3, b: DVec3) -> f64 {
    if a == DVec3::ZERO || b == DVec3::ZERO { 1.0 } else { a.dot(b) }
}
