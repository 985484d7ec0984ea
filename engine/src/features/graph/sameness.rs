//! Whether two faces lie on one surface, or two edges on one curve.

use glam::DVec3;

use super::structure::Graph;
use crate::geometry::{Curve, Frame, Surface};

/// The sine of the angle within which directions are parallel.
const PARALLEL: f64 = 2e-5;

impl Graph {
    /// Whether one face could take the place of both.
    pub fn are_alike(&self, a: u32, b: u32) -> bool {
        let (first, second) = (self.face(a), self.face(b));
        let (Some(one), Some(other)) = (first.surface(), second.surface()) else { return false };
        let is_near = |a: f64, b: f64| (a - b).abs() <= self.tolerance;
        let is_at = |a: &Frame, b: &Frame| a.origin.distance(b.origin) <= self.tolerance;
        if first.colour != second.colour {
            return false;
        }
        match (one, other) {
            (Surface::Plane(p), Surface::Plane(q)) => {
                let on_second = self.halves_of(b).next().map(|half| self.point(self.origin(half)));
                are_parallel(p.z, q.z)
                    && (p.z.dot(q.z) > 0.0) == (first.reversed == second.reversed)
                    && is_near(p.to_local(on_second.unwrap_or(q.origin)).z, 0.0)
            }
            _ if first.reversed != second.reversed => false,
            (
                Surface::Cylinder { frame: p, radius: r },
                Surface::Cylinder { frame: q, radius: s },
            ) => is_near(*r, *s) && self.are_coaxial(p, q),
            (
                Surface::Cone { frame: p, radius: r, semi_angle: alpha },
                Surface::Cone { frame: q, radius: s, semi_angle: beta },
            ) => {
                (alpha - beta * p.z.dot(q.z)).abs() < PARALLEL
                    && self.are_coaxial(p, q)
                    && is_near(r + p.to_local(q.origin).z * alpha.tan(), *s)
            }
            (Surface::Sphere { frame: p, radius: r }, Surface::Sphere { frame: q, radius: s }) => {
                is_near(*r, *s) && is_at(p, q)
            }
            (
                Surface::Torus { frame: p, major: r, minor: t },
                Surface::Torus { frame: q, major: s, minor: u },
            ) => is_near(*r, *s) && is_near(*t, *u) && is_at(p, q) && are_parallel(p.z, q.z),
            _ => a == b || (one == other && is_open(one)),
        }
    }

    pub fn are_coaxial(&self, a: &Frame, b: &Frame) -> bool {
        are_parallel(a.z, b.z) && a.to_local(b.origin).truncate().length() <= self.tolerance
    }

    /// Whether the curve of `first` can run on along `second`, which follows it.
    pub(super) fn runs_on(&self, first: u32, second: u32) -> bool {
        let edges = [first, second].map(|half| self.edge_of(half));
        if edges.iter().any(|edge| edge.polyline.is_some()) {
            return false;
        }
        let [start, middle, end] =
            [self.origin(first), self.origin(second), self.head(second)].map(|v| self.point(v));
        let is_on = |curve: &Curve, point: DVec3| {
            curve.point(curve.project(point)).distance(point) <= self.tolerance
        };
        match edges.map(|edge| edge.curve.as_deref()) {
            _ if edges.iter().all(|edge| edge.is_straight()) => {
                (middle - start).dot(end - middle) > 0.0
                    && are_parallel((middle - start).normalize(), (end - middle).normalize())
            }
            [Some(curve @ (Curve::Circle { .. } | Curve::Ellipse { .. })), Some(other)] => {
                std::mem::discriminant(curve) == std::mem::discriminant(other)
                    && self.along(first, 1.0).1.dot(self.along(second, 0.0).1) > 0.0
                    && [0.33, 0.67, 1.0].iter().all(|&at| is_on(curve, self.along(second, at).0))
            }
            _ => false,
        }
    }
}

fn are_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length_squared() < PARALLEL * PARALLEL
}

/// Faces that together go round a closed spline need the edges between them as a seam.
fn is_open(surface: &Surface) -> bool {
    !surface.domain().ranges.iter().any(|range| range.periodic)
}
