//! Lines, circles, ellipses and B-splines, each over a rising interval.

use std::borrow::Cow;
use std::f64::consts::TAU;

use glam::DVec3;
use hybrep_engine::geometry::{Curve, Frame, NurbsCurve, Segment};
use hybrep_engine::topology::Edge;

use super::bits::Bits;
use super::kind::Kind;
use crate::output::exact::as_spline;

/// The kind of a knot vector about which nothing is claimed.
pub const ANY_KNOTS: usize = 1;
/// A stretch that passes the end of a closed spline by less than this share of it ends there.
const OVERRUN: f64 = 1e-7;

/// A stretch of a curve of a kind that [`Self::write`] knows.
pub struct Stretch<'c> {
    pub curve: Cow<'c, Curve>,
    pub span: [f64; 2],
}

impl<'c> Stretch<'c> {
    /// `curve` over a rising span. The parameter may change, but not the direction.
    pub fn new(curve: &'c Curve, span @ [from, to]: [f64; 2]) -> Option<Self> {
        let (range, borrowed) = (curve.range(), Cow::Borrowed(curve));
        let slack = OVERRUN * range.length();
        match curve {
            _ if from >= to => None,
            Curve::Line { .. } => Some(Self { curve: borrowed, span }),
            Curve::Circle { .. } | Curve::Ellipse { .. } => {
                let turns = ((to - slack) / TAU).floor();
                Some(Self { curve: borrowed, span: span.map(|t| t - turns * TAU) })
            }
            Curve::Nurbs(_) if from >= range.min - slack && to <= range.max + slack => {
                Some(Self { curve: borrowed, span: span.map(|t| t.clamp(range.min, range.max)) })
            }
            Curve::Composite(pieces) if pieces.len() == 1 && pieces[0].start < pieces[0].end => {
                let Segment { curve, start, end } = &pieces[0];
                let is_within = from >= 0.0 && to <= 1.0;
                let own = Self::new(curve, span.map(|share| start + (end - start) * share));
                own.filter(|_| is_within).or_else(|| Self::joined(&borrowed, span))
            }
            _ => Self::joined(curve, span),
        }
    }

    fn joined(curve: &Curve, span: [f64; 2]) -> Option<Self> {
        as_spline(curve, span).map(Self::whole)
    }

    fn whole(spline: NurbsCurve) -> Self {
        let range = spline.range();
        Self { curve: Cow::Owned(Curve::Nurbs(spline)), span: [range.min, range.max] }
    }

    /// The curve of an edge, and whether it runs from the edge's end to its start.
    pub fn of_edge(edge: &'c Edge, [start, end]: [DVec3; 2]) -> (Self, bool) {
        let found = match (edge.curve.as_deref(), edge.polyline.as_deref()) {
            (Some(curve), _) => {
                let [from, to] = curve.span(start, end);
                Self::new(curve, [from.min(to), from.max(to)]).map(|it| (it, to < from))
            }
            (None, Some(inner)) if !inner.0.is_empty() => {
                let points = [&[start], &inner.0[..], &[end]].concat();
                NurbsCurve::polyline(&points).ok().map(|line| (Self::whole(line), false))
            }
            (None, _) => None,
        };
        found.unwrap_or_else(|| {
            let direction = (end - start).normalize_or(DVec3::X);
            let curve = Cow::Owned(Curve::Line { origin: start, direction });
            (Self { curve, span: [0.0, start.distance(end)] }, false)
        })
    }

    /// Writes it as a curve that is stored in place. A B-spline is whole, and its user trims it.
    pub fn write(&self, out: &mut Bits) {
        let start = |out: &mut Bits, kind| {
            // It has no name and no extension, and is in space.
            out.flag(false).kind(kind).flag(false).nothing(1).flag(true);
        };
        let placed = |out: &mut Bits, kind, frame: Frame, sizes: &[f64]| {
            start(out, kind);
            out.flag(true).transformation(frame.to_affine()).reals(self.span).reals([1.0, 0.0]);
            out.reals(sizes.iter().copied());
        };
        match *self.curve {
            Curve::Line { origin, direction } => {
                let frame = Frame::new(origin, direction.any_orthonormal_vector(), direction);
                placed(out, Kind::Line, frame, &[]);
            }
            Curve::Circle { frame, radius } => placed(out, Kind::Circle, frame, &[radius]),
            Curve::Ellipse { frame, semi_axes } => placed(out, Kind::Ellipse, frame, &semi_axes),
            Curve::Nurbs(ref spline) => {
                let (knots, is_rational) = (spline.knots(), is_rational(spline.controls()));
                start(out, Kind::NurbsCurve);
                out.flag(is_rational).count(knots.degree());
                out.count(knots.count() - 1).count(knots.values().len() - 1);
                write_controls(out, spline.controls(), is_rational);
                out.reals(knots.values().iter().copied()).count(ANY_KNOTS).nothing(1);
            }
            _ => unreachable!("other curves become B-splines"),
        }
    }
}

pub fn is_rational(mut controls: impl Iterator<Item = (DVec3, f64)>) -> bool {
    controls.any(|control| control.1 != 1.0)
}

/// Rational points are homogeneous: each coordinate is multiplied by the weight.
pub fn write_controls(out: &mut Bits, all: impl Iterator<Item = (DVec3, f64)>, is_rational: bool) {
    for (point, weight) in all {
        out.vector(point * weight).reals(is_rational.then_some(weight));
    }
}
