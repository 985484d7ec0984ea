//! Points of a body that any copy of it also has, however its members are ordered or directed.

use glam::DVec3;

use crate::geometry::Surface;
use crate::topology::{Brep, Edge, FaceGeometry};

/// Landmarks are sorted along this unit vector, which no drawing lines its features up across.
const SKEW: DVec3 = DVec3::new(0.463_291_87, 0.731_428_53, 0.500_372_8);

pub(super) struct Landmarks {
    /// The middle of each edge, in the body's order, and then the rest.
    pub points: Vec<DVec3>,
    pub centre: DVec3,
    /// Each point's distance from the centre, with its index, rising.
    pub radii: Vec<(f64, u32)>,
    /// Each point's place along [`SKEW`], with its index, rising.
    places: Vec<(f64, u32)>,
}

/// The entries of a rising list that are within `slack` of `value`.
pub(super) fn around(list: &[(f64, u32)], value: f64, slack: f64) -> &[(f64, u32)] {
    let rest = &list[list.partition_point(|entry| entry.0 < value - slack)..];
    &rest[..rest.partition_point(|entry| entry.0 <= value + slack)]
}

impl Landmarks {
    pub fn of(brep: &Brep) -> Self {
        let mut rest: Vec<DVec3> = brep.vertices.iter().map(|vertex| vertex.point).collect();
        let middle = |edge: &Edge| {
            if let Some((curve, stretch)) = brep.bent_stretch(edge) {
                rest.extend([0.25, 0.75].map(|share| curve.point(stretch.lerp(share))));
                return curve.point(stretch.lerp(0.5));
            }
            let inner = edge.polyline.as_deref().map_or(&[][..], |polyline| &polyline.0);
            inner.iter().chain(&brep.end_points(edge)).sum::<DVec3>() / (inner.len() + 2) as f64
        };
        let mut points: Vec<DVec3> = brep.edges.iter().map(middle).collect();
        points.append(&mut rest);
        for face in &brep.faces {
            match &face.geometry {
                FaceGeometry::Meshed(set) => points.extend(&set.points),
                FaceGeometry::Exact(surface) => match &**surface {
                    Surface::Sphere { frame, .. } | Surface::Torus { frame, .. }
                        if face.loops.is_empty() =>
                    {
                        points.push(frame.origin);
                    }
                    Surface::Nurbs(nurbs) if face.loops.is_empty() => {
                        points.extend(nurbs.controls().map(|control| control.0));
                    }
                    _ => {}
                },
            }
        }
        let centre = points.iter().sum::<DVec3>() / points.len() as f64;
        let sorted = |key: &dyn Fn(DVec3) -> f64| {
            let mut list: Vec<(f64, u32)> = points.iter().map(|&p| key(p)).zip(0..).collect();
            list.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            list
        };
        let (radii, places) = (sorted(&|p| p.distance(centre)), sorted(&|p| p.dot(SKEW)));
        Self { points, centre, radii, places }
    }

    /// The mean distance from the centre.
    pub fn spread(&self) -> f64 {
        self.radii.iter().map(|radius| radius.0).sum::<f64>() / self.radii.len() as f64
    }

    /// The indices of the landmarks within `tolerance` of `point`.
    pub fn near(&self, point: DVec3, tolerance: f64) -> impl Iterator<Item = usize> + Clone {
        let level = around(&self.places, point.dot(SKEW), tolerance).iter();
        level
            .map(|entry| entry.1 as usize)
            .filter(move |&index| self.points[index].distance_squared(point) <= tolerance.powi(2))
    }
}
