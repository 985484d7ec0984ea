//! The U of Equations 11 and 12: how many numbers define a surface or a curve.
//!
//! The paper gives the plane, cylinder, line and circle. The rest are counted in the same way.

use crate::geometry::{Curve, Knots, Surface};
use crate::topology::{Brep, Edge, Face, FaceGeometry};

/// A point or a direction.
const VECTOR: f64 = 3.0;
/// An origin and a direction.
const AXIS: f64 = 2.0 * VECTOR;
/// Two ends.
const LINE: f64 = 2.0 * VECTOR;
/// A centre, two ends and a radius.
const ARC: f64 = 3.0 * VECTOR + 1.0;
/// The indices of a triangle's corners.
const TRIANGLE: f64 = 3.0;

/// The numbers that define a surface: 6 for a plane, 7 for a cylinder.
fn surface_units(surface: &Surface) -> f64 {
    match surface {
        Surface::Plane(_) => AXIS,
        Surface::Cylinder { .. } => AXIS + 1.0,
        Surface::Cone { .. } | Surface::Torus { .. } => AXIS + 2.0,
        Surface::Sphere { .. } => VECTOR + 1.0,
        Surface::Extrusion { profile, .. } => curve_units(profile) + VECTOR,
        Surface::Revolution { profile, .. } => curve_units(profile) + AXIS,
        Surface::Offset { base, .. } => surface_units(base) + 1.0,
        Surface::Trimmed { base, .. } => surface_units(base),
        Surface::Nurbs(nurbs) => spline_units(nurbs.knots(), nurbs.controls().map(|it| it.1)),
    }
}

/// The numbers that define a stretch of a curve: 6 for a line, 10 for a circle.
pub(super) fn curve_units(curve: &Curve) -> f64 {
    match curve {
        Curve::Line { .. } => LINE,
        Curve::Circle { .. } => ARC,
        Curve::Parabola { .. } => ARC + VECTOR,
        Curve::Ellipse { .. } | Curve::Hyperbola { .. } => ARC + VECTOR + 1.0,
        Curve::Nurbs(nurbs) => {
            spline_units(std::slice::from_ref(nurbs.knots()), nurbs.controls().map(|it| it.1))
        }
        Curve::Composite(segments) => segments.iter().map(|it| curve_units(&it.curve)).sum(),
    }
}

/// Those of a face's surface, or of its points and triangles. Its edges are not counted.
pub(crate) fn face_units(face: &Face) -> f64 {
    match &face.geometry {
        FaceGeometry::Exact(surface) => surface_units(surface),
        FaceGeometry::Meshed(set) => {
            VECTOR * set.points.len() as f64 + TRIANGLE * set.triangles.len() as f64
        }
    }
}

/// Those of an edge's curve and of its polyline. With neither it is a line.
pub(crate) fn edge_units(edge: &Edge) -> f64 {
    let inner_points = edge.polyline.as_ref().map_or(0, |line| line.0.len());
    edge.curve.as_deref().map_or(LINE, curve_units) + VECTOR * inner_points as f64
}

/// Those of all faces and edges of a body.
pub fn body_units(brep: &Brep) -> f64 {
    brep.faces.iter().map(face_units).chain(brep.edges.iter().map(edge_units)).sum()
}

/// A degree and knots for each direction, the points, and their weights if any is not 1.
fn spline_units(knots: &[Knots], mut weights: impl ExactSizeIterator<Item = f64>) -> f64 {
    let points = weights.len() as f64;
    let each = if weights.any(|weight| weight != 1.0) { VECTOR + 1.0 } else { VECTOR };
    points * each + knots.iter().map(|knots| 1.0 + knots.values().len() as f64).sum::<f64>()
}
