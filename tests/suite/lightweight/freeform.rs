//! Single freeform faces, for the tests of prediction.

use hybrep::glam::{DAffine3, DVec2, DVec3};
use hybrep_engine::geometry::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Surface};
use hybrep_engine::model::{Model, NewBody, NewPart};
use hybrep_engine::topology::{BodyKind, Brep, Edge, Face, Loops, Vertex};

use super::models::place;

pub const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
pub const TRIANGLE: &[[f64; 2]] = &[[0.1, 0.1], [0.9, 0.2], [0.4, 0.9]];
pub const PENTAGON: &[[f64; 2]] = &[[0.25, 0.1], [0.75, 0.1], [0.9, 0.6], [0.5, 0.9], [0.1, 0.6]];
pub const ELL: &[[f64; 2]] =
    &[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.5, 0.5], [0.5, 1.0], [0.0, 1.0]];
pub const HOLE: &[[f64; 2]] = &[[0.15, 0.15], [0.15, 0.3], [0.3, 0.3], [0.3, 0.15]];

const SPANS: usize = 12;

/// A spline whose control points sample `shape` over the unit square, trimmed by polygons in it.
fn face(shape: impl Fn(f64, f64) -> DVec3, polygons: &[&[[f64; 2]]]) -> Brep<'static> {
    let knots = Knots::clamped(3, SPANS + 3).unwrap();
    let node = |near: &[f64]| near.iter().sum::<f64>() / (3 * SPANS) as f64;
    let nodes: Vec<f64> = knots.values()[1..].windows(3).take(SPANS + 3).map(node).collect();
    let net: Vec<DVec3> = nodes
        .iter()
        .flat_map(|&u| nodes.iter().map(move |&v| (u, v)))
        .map(|(u, v)| shape(u, v))
        .collect();
    let surface =
        Surface::Nurbs(Box::new(NurbsSurface::new([knots.clone(), knots], &net, None).unwrap()));
    let (mut brep, mut loops) =
        (Brep { kind: BodyKind::Sheet, ..Brep::default() }, Loops::default());
    for corners in polygons {
        let (first, count) = (brep.edges.len() as u32, corners.len() as u32);
        for side in 0..count {
            let ends = [side, (side + 1) % count];
            let [from, to] = ends.map(|end| DVec2::from(corners[end as usize]) * SPANS as f64);
            let curve =
                NurbsCurve::approximating(|t| surface.point(from.lerp(to, t)), [0.0, 1.0], SPANS);
            brep.vertices.push(Vertex { source: 0, point: surface.point(from) });
            brep.edges.push(Edge::exact(
                0,
                ends.map(|end| first + end),
                Curve::Nurbs(curve.unwrap()),
            ));
        }
        loops.push((first..first + count).map(|edge| (edge, false)));
    }
    brep.faces.push(Face::exact(7, surface, false, loops));
    brep
}

/// A face over 100 by 100 mm with these heights.
pub fn relief(height: impl Fn(f64, f64) -> f64, polygons: &[&[[f64; 2]]]) -> Brep<'static> {
    face(|u, v| DVec3::new(100.0 * u, 100.0 * v, height(u, v)), polygons)
}

pub fn wave(u: f64, v: f64) -> f64 {
    12.0 * u * u * u + 9.0 * (v - 0.4) * (v - 0.4) + 5.0 * u * v
}

/// A square that leaves the plane z = 0 smoothly along its first edge, and a strip of that plane.
pub fn ramp() -> Brep<'static> {
    let mut brep =
        relief(|u, v| (v - 0.05).max(0.0).powi(2) * (20.0 + 30.0 * u * (1.0 - u) * u), &[SQUARE]);
    brep.vertices
        .extend([0.0, 100.0].map(|x| Vertex { source: 0, point: DVec3::new(x, -20.0, 0.0) }));
    brep.edges.extend([[0, 4], [4, 5], [5, 1]].map(|ends| Edge {
        source: 0,
        ends,
        curve: None,
        polyline: None,
    }));
    let mut loops = Loops::default();
    loops.push([(0, true), (4, false), (5, false), (6, false)]);
    brep.faces.push(Face::exact(8, Surface::Plane(Frame::IDENTITY), false, loops));
    brep
}

/// The same face, but for a surface whose normal points into the body.
pub fn backwards(mut brep: Brep<'static>) -> Brep<'static> {
    brep.faces[0].loops = brep.faces[0].loops.reversed_where(|_| true);
    brep.faces[0].reversed = true;
    brep
}

/// A part for each body.
pub fn model_of(breps: impl IntoIterator<Item = Brep<'static>>) -> Model {
    let mut model = Model::default();
    for (row, brep) in (0..).zip(breps) {
        let part =
            NewPart { bodies: vec![NewBody { brep, ..NewBody::default() }], ..NewPart::default() };
        place(&mut model, part, &[DAffine3::from_translation(DVec3::Y * 200.0 * f64::from(row))]);
    }
    model
}
