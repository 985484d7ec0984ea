//! Where edges run.

use glam::DVec3;

use super::brep::{Brep, Edge};
use crate::geometry::{Curve, Interval};

impl Edge<'_> {
    /// Its curve, unless that is a line.
    pub(crate) fn bent_curve(&self) -> Option<&Curve> {
        self.curve.as_deref().filter(|curve| !matches!(curve, Curve::Line { .. }))
    }

    /// Whether its curve is a spline or a composite.
    pub(crate) fn is_freeform(&self) -> bool {
        matches!(self.curve.as_deref(), Some(Curve::Nurbs(_) | Curve::Composite(_)))
    }

    /// Whether it has a polyline and no curve.
    pub(crate) fn is_bare_polyline(&self) -> bool {
        self.polyline.is_some() && self.curve.is_none()
    }

    /// The vertices that a pass along it leaves and reaches.
    pub(crate) fn ends_along(&self, reversed: bool) -> [u32; 2] {
        let [start, end] = self.ends;
        if reversed { [end, start] } else { [start, end] }
    }
}

impl Brep<'_> {
    /// The curve of an edge that is not straight, and the stretch of it that the edge covers.
    pub(crate) fn bent_stretch<'e>(&self, edge: &'e Edge) -> Option<(&'e Curve, Interval)> {
        let (curve, [start, end]) = (edge.bent_curve()?, self.end_points(edge));
        let [from, to] = curve.span(start, end);
        Some((curve, Interval::new(from, to)))
    }

    /// The points of an edge from start to end. Between those lies its polyline, or else what
    /// `sample` gives for its bent stretch.
    pub(crate) fn course<'e, Inner: IntoIterator<Item = DVec3>>(
        &self,
        edge: &'e Edge,
        sample: impl FnOnce(&'e Curve, Interval) -> Inner,
    ) -> Vec<DVec3> {
        let [start, end] = self.end_points(edge);
        let mut points = vec![start];
        if let Some(polyline) = &edge.polyline {
            points.extend(&polyline.0);
        } else if let Some((curve, stretch)) = self.bent_stretch(edge) {
            points.extend(sample(curve, stretch));
        }
        points.push(end);
        points
    }

    /// The same as a loop runs, without the last point, which is the first of the next pass.
    pub(crate) fn pass_points<'e, Inner: IntoIterator<Item = DVec3>>(
        &self,
        (edge, reversed): (&'e Edge, bool),
        sample: impl FnOnce(&'e Curve, Interval) -> Inner,
    ) -> Vec<DVec3> {
        let mut points = self.course(edge, sample);
        if reversed {
            points.reverse();
        }
        points.pop();
        points
    }
}
