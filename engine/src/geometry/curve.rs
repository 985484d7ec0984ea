use std::f64::consts::TAU;

use bevy_ecs::component::Component;
use glam::{DAffine3, DVec3};

use super::closest::{descend, search};
use super::frame::Frame;
use super::interval::Interval;
use super::nurbs::NurbsCurve;

/// A curve in space. On an edge, it runs from the edge's start to its end.
#[derive(Clone, Component, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `origin + t direction`.
    Line {
        /// The point at `t = 0`.
        origin: DVec3,
        /// A unit vector.
        direction: DVec3,
    },
    /// `radius (cos t, sin t)` in the frame.
    Circle {
        /// Centre and axis.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// `(a cos t, b sin t)` in the frame.
    Ellipse {
        /// Centre and axis.
        frame: Frame,
        /// `[a, b]`; either may be the larger.
        semi_axes: [f64; 2],
    },
    /// `(a cosh t, b sinh t)` in the frame.
    Hyperbola {
        /// Centre and axis.
        frame: Frame,
        /// `[a, b]`.
        semi_axes: [f64; 2],
    },
    /// `focal (t², 2t)` in the frame.
    Parabola {
        /// Apex and axis.
        frame: Frame,
        /// From the apex to the focus.
        focal: f64,
    },
    /// A B-spline. A polyline is one of degree 1.
    Nurbs(NurbsCurve),
    /// Pieces end to end, piece `i` covering `t` from `i` to `i + 1`. A trimmed or reversed curve
    /// is a composite of one.
    Composite(Vec<Segment>),
}

/// A stretch of a curve, which runs backwards when `end < start`.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// The whole curve.
    pub curve: Curve,
    /// The parameter where the stretch starts.
    pub start: f64,
    /// The parameter where it ends.
    pub end: f64,
}

/// Conics are probed every 15°, or the like in their own parameter.
const CONIC_PROBE_STEP: f64 = TAU / 24.0;
/// Bounds the probes of a range that a damaged file makes absurdly long.
const MOST_EVEN_PROBES: f64 = 512.0;

/// A vertex within this share of a spline's chord from its end belongs to that end.
const SEWN_GAP: f64 = 1e-3;

impl Curve {
    /// Where the curve is defined.
    pub fn range(&self) -> Interval {
        match self {
            Self::Line { .. } | Self::Hyperbola { .. } | Self::Parabola { .. } => {
                Interval::UNBOUNDED
            }
            Self::Circle { .. } | Self::Ellipse { .. } => Interval::TURN,
            Self::Nurbs(nurbs) => nurbs.range(),
            Self::Composite(segments) => {
                let max = segments.len() as f64;
                let at = |t| evaluate_composite(segments, t).0;
                let periodic = at(0.0).distance(at(max)) < 1e-5 * at(0.0).distance(at(0.43 * max));
                Interval { min: 0.0, max, periodic }
            }
        }
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Nurbs(nurbs) => nurbs.point(t),
            _ => self.evaluate(t).0,
        }
    }

    /// The point and first derivative at `t`.
    pub fn evaluate(&self, t: f64) -> (DVec3, DVec3) {
        let planar = |frame: &Frame, [x, y]: [f64; 2], [dx, dy]: [f64; 2]| {
            (frame.origin + (frame.x * x + frame.y * y), frame.x * dx + frame.y * dy)
        };
        let elliptic = |frame: &Frame, a: f64, b: f64| {
            let (sin, cos) = t.sin_cos();
            planar(frame, [a * cos, b * sin], [-a * sin, b * cos])
        };
        match self {
            Self::Line { origin, direction } => (*origin + *direction * t, *direction),
            Self::Circle { frame, radius } => elliptic(frame, *radius, *radius),
            Self::Ellipse { frame, semi_axes: [a, b] } => elliptic(frame, *a, *b),
            Self::Hyperbola { frame, semi_axes: [a, b] } => {
                planar(frame, [a * t.cosh(), b * t.sinh()], [a * t.sinh(), b * t.cosh()])
            }
            Self::Parabola { frame, focal } => {
                planar(frame, [focal * t * t, 2.0 * focal * t], [2.0 * focal * t, 2.0 * focal])
            }
            Self::Nurbs(nurbs) => nurbs.evaluate(t),
            Self::Composite(segments) if (0.0..=segments.len() as f64).contains(&t) => {
                evaluate_composite(segments, t)
            }
            Self::Composite(segments) => evaluate_composite(segments, self.range().wrap(t)),
        }
    }

    /// The parameter of the point nearest to `target`. On an ellipse, hyperbola or parabola it is
    /// exact only for a point on the curve.
    pub fn project(&self, target: DVec3) -> f64 {
        match self {
            Self::Line { origin, direction } => (target - *origin).dot(*direction),
            Self::Circle { frame, .. } => {
                let local = frame.to_local(target);
                Interval::TURN.wrap(local.y.atan2(local.x))
            }
            Self::Ellipse { frame, semi_axes: [a, b] } => {
                let local = frame.to_local(target);
                Interval::TURN.wrap((local.y * a).atan2(local.x * b))
            }
            Self::Hyperbola { frame, semi_axes: [_, b] } => (frame.to_local(target).y / b).asinh(),
            Self::Parabola { frame, focal } => frame.to_local(target).y / (2.0 * focal),
            Self::Nurbs(_) | Self::Composite(_) => {
                let range = self.range();
                let probes = self.probes(range.min, range.max);
                range.wrap(search(|t| self.evaluate(t), range, target, &probes).0)
            }
        }
    }

    /// The parameters of the stretch from `start` to `end`. On a periodic curve they rise, by a
    /// whole period when the points coincide; elsewhere they may fall.
    pub fn span(&self, start: DVec3, end: DVec3) -> [f64; 2] {
        let range = self.range();
        // Most splines are cut to their edge.
        if let Self::Nurbs(nurbs) = self {
            let [first, last] = nurbs.ends();
            let (gap, chord) =
                (start.distance(first).max(end.distance(last)), first.distance(last));
            if gap < 1e-6 * chord {
                return [range.min, range.max];
            }
            if gap < SEWN_GAP * chord && !range.periodic {
                let foot = |(point, t)| descend(|t| nurbs.evaluate(t), range, point, t).0;
                return [(start, range.min), (end, range.max)].map(foot);
            }
        }
        if matches!(self, Self::Nurbs(_) | Self::Composite(_)) {
            // One that nearly closes must not be searched.
            let [first, middle, last] = [0.0, 0.43, 1.0].map(|share| self.point(range.lerp(share)));
            let slack = 1e-6 * (first.distance(middle) + middle.distance(last));
            let closes_itself = start == end && !range.periodic && {
                let gap = start.distance(first).max(start.distance(last));
                gap < 1e4 * slack
            };
            if closes_itself || (start.distance(first) <= slack && end.distance(last) <= slack) {
                return [range.min, range.max];
            }
        }
        let from = self.project(start);
        let to = if start == end { from } else { self.project(end) };
        if !range.periodic {
            return [from, to];
        }
        let sweep = (to - from).rem_euclid(range.length());
        [from, from + if sweep < 1e-9 * range.length() { range.length() } else { sweep }]
    }

    /// Rising parameters from `low` to `high` between which the curve can only bend simply.
    #[doc(hidden)]
    pub fn probes(&self, low: f64, high: f64) -> Vec<f64> {
        let inner = match self {
            Self::Line { .. } => return vec![low, high],
            Self::Nurbs(nurbs) => nurbs.knots().probes(),
            Self::Composite(segments) => composite_marks(segments, Self::probes),
            _ => {
                let steps = ((high - low) / CONIC_PROBE_STEP).ceil().clamp(2.0, MOST_EVEN_PROBES);
                return (0..=steps as u32)
                    .map(|step| Interval::new(low, high).lerp(f64::from(step) / steps))
                    .collect();
            }
        };
        self.range().with_marks(low, high, &inner)
    }

    /// Rising parameters from `low` to `high` between which the tangent cannot jump.
    #[doc(hidden)]
    pub fn joints(&self, low: f64, high: f64) -> Vec<f64> {
        let inner = match self {
            Self::Nurbs(nurbs) => {
                std::iter::once(nurbs.range().min).chain(nurbs.knots().joints()).collect()
            }
            Self::Composite(segments) => composite_marks(segments, Self::joints),
            _ => return vec![low, high],
        };
        self.range().with_marks(low, high, &inner)
    }

    /// This curve after a rotation and translation.
    #[must_use]
    #[doc(hidden)]
    pub fn moved(&self, motion: &DAffine3) -> Self {
        let mut curve = self.clone();
        match &mut curve {
            Self::Line { origin, direction } => {
                *origin = motion.transform_point3(*origin);
                *direction = motion.transform_vector3(*direction);
            }
            Self::Circle { frame, .. }
            | Self::Ellipse { frame, .. }
            | Self::Hyperbola { frame, .. }
            | Self::Parabola { frame, .. } => *frame = frame.moved(motion),
            Self::Nurbs(nurbs) => *nurbs = nurbs.moved(motion),
            Self::Composite(segments) => {
                segments.iter_mut().for_each(|piece| piece.curve = piece.curve.moved(motion));
            }
        }
        curve
    }
}

fn evaluate_composite(segments: &[Segment], t: f64) -> (DVec3, DVec3) {
    let index = (t as usize).min(segments.len().saturating_sub(1));
    let Some(Segment { curve, start, end }) = segments.get(index) else {
        return (DVec3::ZERO, DVec3::ZERO);
    };
    let (point, derivative) = curve.evaluate(start + (end - start) * (t - index as f64));
    (point, derivative * (end - start))
}

/// The `marks` of each piece, in the composite's own parameter.
fn composite_marks(segments: &[Segment], marks: fn(&Curve, f64, f64) -> Vec<f64>) -> Vec<f64> {
    let mut all = Vec::new();
    for (index, Segment { curve, start, end }) in segments.iter().enumerate() {
        let own = marks(curve, start.min(*end), start.max(*end));
        let shares = own.into_iter().map(|t| (t - start) / (end - start));
        all.extend(shares.filter(|share| share.is_finite()).map(|share| index as f64 + share));
    }
    all.sort_by(f64::total_cmp);
    all
}
