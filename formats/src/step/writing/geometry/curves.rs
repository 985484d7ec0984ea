//! Lines, conics and B-splines: the only curves that an advanced face may have.

use glam::DVec3;
use hybrep_engine::geometry::{Curve, Frame, NurbsCurve, Segment};
use hybrep_engine::topology::Edge;

use super::splines::spline_curve;
use crate::output::exact::as_spline;
use crate::step::writing::entities::{Entities, Id, entity};
use crate::step::writing::values::Real;

/// In mm. A vertex this near its line can be the line's own point.
const ON_THE_LINE: f64 = 1e-9;
/// An edge that passes the end of a closed spline by less than this share of it ends there.
const OVERRUN: f64 = 1e-7;

/// The curve of an edge between `ends`, and whether it runs the edge's way.
pub fn edge_curve(entities: &mut Entities, edge: &Edge, ends: [DVec3; 2]) -> (Id, bool) {
    let [start, end] = ends;
    let written = match (edge.curve.as_deref(), edge.polyline.as_deref()) {
        (Some(curve), _) => between(entities, curve, ends),
        (None, Some(inner)) if !inner.0.is_empty() => {
            let points = [&[start], &inner.0[..], &[end]].concat();
            NurbsCurve::polyline(&points).ok().map(|line| (spline_curve(entities, &line), true))
        }
        (None, _) => None,
    };
    written.unwrap_or_else(|| (line(entities, start, (end - start).normalize_or(DVec3::X)), true))
}

fn between(entities: &mut Entities, curve: &Curve, [start, end]: [DVec3; 2]) -> Option<(Id, bool)> {
    match curve {
        &Curve::Line { origin, direction } => {
            let is_on = (start - origin).cross(direction).length() < ON_THE_LINE;
            let id = line(entities, if is_on { start } else { origin }, direction);
            Some((id, (end - start).dot(direction) >= 0.0))
        }
        Curve::Circle { .. } | Curve::Ellipse { .. } => Some((whole_curve(entities, curve)?, true)),
        _ => {
            let (range, span @ [from, to]) = (curve.range(), curve.span(start, end));
            match curve {
                Curve::Composite(segments) => match &segments[..] {
                    [Segment { curve: conic, start, end }] if is_analytic(conic) => {
                        Some((whole_curve(entities, conic)?, (start < end) == (from <= to)))
                    }
                    _ => Some((spline_curve(entities, &as_spline(curve, span)?), true)),
                },
                // Few readers follow an edge across the joint of a closed spline.
                _ if to > range.max + OVERRUN * range.length() => {
                    Some((spline_curve(entities, &as_spline(curve, span)?), true))
                }
                _ => Some((whole_curve(entities, curve)?, from <= to)),
            }
        }
    }
}

fn is_analytic(curve: &Curve) -> bool {
    !matches!(curve, Curve::Nurbs(_) | Curve::Composite(_))
}

/// It runs the same way, but may have another parameter. `None` if it has no length.
pub fn whole_curve(entities: &mut Entities, curve: &Curve) -> Option<Id> {
    let mut conic = |kind: &str, frame: &Frame, first: f64, second: Option<f64>| {
        let (frame, first) = (entities.placement(frame), Real(first));
        match second.map(Real) {
            Some(second) => entity!(entities, "{kind}('',{frame},{first},{second})"),
            None => entity!(entities, "{kind}('',{frame},{first})"),
        }
    };
    Some(match *curve {
        Curve::Line { origin, direction } => line(entities, origin, direction),
        Curve::Circle { frame, radius } => conic("CIRCLE", &frame, radius, None),
        // Some readers want the longer axis first.
        Curve::Ellipse { frame, semi_axes: [a, b] } if a < b => {
            conic("ELLIPSE", &Frame { x: frame.y, y: -frame.x, ..frame }, b, Some(a))
        }
        Curve::Ellipse { frame, semi_axes: [a, b] } => conic("ELLIPSE", &frame, a, Some(b)),
        Curve::Hyperbola { frame, semi_axes: [a, b] } => conic("HYPERBOLA", &frame, a, Some(b)),
        Curve::Parabola { frame, focal } => conic("PARABOLA", &frame, focal, None),
        Curve::Nurbs(ref nurbs) => spline_curve(entities, nurbs),
        _ => spline_curve(entities, &as_spline(curve, [curve.range().min, curve.range().max])?),
    })
}

fn line(entities: &mut Entities, origin: DVec3, direction: DVec3) -> Id {
    let (origin, direction) = (entities.point(origin), entities.unit_vector(direction));
    entity!(entities, "LINE('',{origin},{direction})")
}
