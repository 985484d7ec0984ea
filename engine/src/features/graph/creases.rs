//! How two faces meet along an edge.

use glam::DVec3;

use super::structure::Graph;
use crate::geometry::distance_to_triangle;
use crate::topology::FaceGeometry;

/// Faces that meet at less than this, in radians, are tangent. Spline blends are often a degree off.
const SMOOTH: f64 = 0.04;

/// So many times the tolerance from a spline, an edge has found its foot on it.
const ON_EDGE: f64 = 20.0;

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(in crate::features) enum Fold {
    Convex,
    Concave,
    Smooth,
}

/// The middle of a half-edge.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::features) struct Crease {
    pub point: DVec3,
    pub tangent: DVec3,
    /// The outward normals of its own face and of the other.
    pub normals: [DVec3; 2],
    /// The angle between those, which is positive where the edge is convex.
    pub turn: f64,
}

impl Crease {
    pub fn fold(&self) -> Fold {
        match self.turn {
            turn if turn > SMOOTH => Fold::Convex,
            turn if turn < -SMOOTH => Fold::Concave,
            _ => Fold::Smooth,
        }
    }

    /// The direction from the edge into its own face.
    pub fn inward(&self) -> DVec3 {
        self.normals[0].cross(self.tangent)
    }

    /// As its twin has it.
    pub fn opposite(&self) -> Self {
        Self { tangent: -self.tangent, normals: [self.normals[1], self.normals[0]], ..*self }
    }
}

impl Graph {
    pub fn crease(&self, half: u32) -> Crease {
        let (point, tangent) = self.along(half, 0.5);
        let own = self.normal(self.face_of(half), point);
        let other = self.across(half).map_or(own, |face| self.normal(face, point));
        let turn = own.cross(other).dot(tangent).atan2(own.dot(other));
        Crease { point, tangent, normals: [own, other], turn }
    }

    /// The outward normal of a face near `point`.
    pub fn normal(&self, face: u32, point: DVec3) -> DVec3 {
        let FaceGeometry::Meshed(set) = &self.face(face).geometry else {
            return self
                .height_within(face, point, ON_EDGE * self.tolerance)
                .map_or(DVec3::ZERO, |found| found.1);
        };
        let corners = |triangle: &[u32; 3]| triangle.map(|corner| set.points[corner as usize]);
        let gaps = set.triangles.iter().map(|it| (distance_to_triangle(point, corners(it)), it));
        let Some((_, triangle)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return DVec3::ZERO;
        };
        let [a, b, c] = corners(triangle);
        // The nearer a corner, the more its normal counts.
        let weighed = |&corner: &u32| {
            let gap = set.points[corner as usize].distance_squared(point);
            Some(set.normals.get(corner as usize)?.as_dvec3() / (gap + self.tolerance.powi(2)))
        };
        let smooth: Option<DVec3> = triangle.iter().map(weighed).sum();
        smooth.unwrap_or((b - a).cross(c - a)).normalize_or_zero()
    }
}
