//! The size of a body, which a relative tolerance needs before there is a mesh.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::edges::EdgeSamples;
use super::face::{FaceMesher, Outcome};
use super::quality::Quality;
use crate::geometry::{Aabb, Curve, Frame, Interval, Surface};
use crate::topology::{Brep, Edge, FaceGeometry};
use crate::triangulation::Triangulation;

/// A box of points that are on the body. It is never too large, so a tolerance taken from it holds,
/// and at most a few percent too small.
pub fn body_bounds(brep: &Brep) -> Aabb {
    let ends = Aabb::of(brep.edges.iter().flat_map(|edge| brep.end_points(edge)));
    let sticks_out = |edge: &&Edge| edge_hull(edge).is_none_or(|hull| ends.union(hull) != ends);
    let edges = brep.edges.par_iter().with_min_len(1024).filter(sticks_out);
    let mut bounds =
        edges.map(|edge| Aabb::of(edge_points(brep, edge))).reduce(|| ends, Aabb::union);
    let mut reach = bounds;
    let mut bulging = Vec::new();
    for face in &brep.faces {
        match &face.geometry {
            FaceGeometry::Meshed(set) => {
                bounds = bounds.union(Aabb::of(set.points.iter().copied()))
            }
            FaceGeometry::Exact(surface) => {
                let hull = bounds.union(hull(surface));
                if face.loops.is_empty() || hull.diagonal() > 1.1 * bounds.diagonal() {
                    bulging.push((face, &**surface));
                    reach = reach.union(hull);
                }
            }
        }
    }
    if bulging.is_empty() {
        return bounds;
    }
    let mut limits = Quality::default().limits(reach.diagonal());
    (limits.distance, limits.is_rough) = (f64::MAX, true);
    let samples = EdgeSamples::new(brep, &limits);
    let mesher = FaceMesher {
        samples: &samples,
        limits: &limits,
        may_ask: false,
        may_align: false,
        apex: None,
    };
    let inner =
        bulging.par_iter().map_init(
            Triangulation::default,
            |scratch, (face, surface)| match mesher.mesh(face, surface, scratch) {
                Outcome::Done(mesh) => Aabb::of(mesh.own),
                Outcome::Needs(_) => Aabb::EMPTY,
            },
        );
    bounds.union(inner.reduce(Aabb::default, Aabb::union))
}

/// Points that show the shape of a body's edges and meshed faces.
pub fn outline_points(brep: &Brep) -> Vec<DVec3> {
    let edges = brep.edges.par_iter().with_min_len(128);
    let mut points: Vec<DVec3> = edges.flat_map_iter(|edge| edge_points(brep, edge)).collect();
    for face in &brep.faces {
        if let FaceGeometry::Meshed(set) = &face.geometry {
            points.extend(&set.points);
        }
    }
    points
}

fn edge_points(brep: &Brep, edge: &Edge) -> SmallVec<[DVec3; 5]> {
    let [start, end] = brep.end_points(edge);
    let mut points = smallvec![start, end];
    match (edge.curve.as_deref(), &edge.polyline) {
        (_, Some(polyline)) => points.extend(polyline.0.iter().copied()),
        (None | Some(Curve::Line { .. }), None) => {}
        (Some(curve), None) => {
            let [from, to] = curve.span(start, end);
            let steps = if start == end { 16 } else { 4 };
            let share = |step: u32| f64::from(step) / f64::from(steps);
            points.extend(
                (1..steps).map(|step| curve.point(Interval::new(from, to).lerp(share(step)))),
            );
        }
    }
    points
}

/// A box that holds all of an edge but perhaps its ends, where one is cheap to find.
fn edge_hull(edge: &Edge) -> Option<Aabb> {
    match (edge.curve.as_deref(), &edge.polyline) {
        (Some(Curve::Line { .. }), _) | (None, None) => Some(Aabb::EMPTY),
        (Some(Curve::Circle { frame, radius }), _) => Some(ring_hull(frame, *radius, 0.0)),
        (Some(Curve::Nurbs(nurbs)), _) => Some(Aabb::of(nurbs.controls().map(|control| control.0))),
        _ => None,
    }
}

fn ring_hull(frame: &Frame, major: f64, minor: f64) -> Aabb {
    let spread = (1.0 - frame.z * frame.z).max(DVec3::ZERO).map(f64::sqrt) * major + minor;
    Aabb { min: frame.origin - spread, max: frame.origin + spread }
}

/// Roughly where a surface can bulge to beyond a boundary on it. A ruled one cannot.
fn hull(surface: &Surface) -> Aabb {
    let ball = |centre: DVec3, radius: f64| Aabb { min: centre - radius, max: centre + radius };
    match surface {
        Surface::Plane(_) | Surface::Cylinder { .. } | Surface::Extrusion { .. } => Aabb::EMPTY,
        Surface::Cone { frame, radius, semi_angle } => {
            ball(frame.origin - frame.z * radius / semi_angle.tan(), 0.0)
        }
        Surface::Sphere { frame, radius } => ball(frame.origin, *radius),
        Surface::Torus { frame, major, minor } => ring_hull(frame, *major, *minor),
        Surface::Nurbs(nurbs) => Aabb::of(nurbs.controls().map(|control| control.0)),
        Surface::Offset { base, .. } | Surface::Trimmed { base, .. } => hull(base),
        Surface::Revolution { .. } => {
            let [u, v] = surface.domain().ranges;
            let grid = (0..20).map(|cell| {
                DVec2::new(u.lerp(f64::from(cell % 4) / 4.0), v.lerp(f64::from(cell / 4) / 4.0))
            });
            Aabb::of(grid.filter(|uv| uv.is_finite()).map(|uv| surface.point(uv)))
        }
    }
}
