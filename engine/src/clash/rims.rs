//! The borders of faces: the sides of their triangles there, and the curves that those stand for.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::approach::{Seat, share_along};
use crate::geometry::{Curve, Interval, descend, sides};
use crate::mesh::Mesh;
use crate::meshing::Layout;
use crate::topology::Brep;

/// A side of a triangle on the border of its face, which lies to the left.
#[derive(Clone, Debug)]
pub(super) struct Rim {
    pub ends: [DVec3; 2],
    /// The edge that it is a chord of, with the parameters of its ends; none if it is straight.
    arc: Option<(usize, [f64; 2])>,
    /// Its face, and the one beyond it or its own again.
    pub faces: [usize; 2],
    /// Its own face's, at each end.
    normals: [DVec3; 2],
    /// The sum of the normals of all its faces, at each end.
    bisectors: [DVec3; 2],
    /// The normals of all that meets at each end, weighed by angle.
    corner_normals: [DVec3; 2],
    /// Whether its edge is only known as a polyline.
    pub is_sampled: bool,
}

/// The point of a [`Rim`] that is nearest to another.
#[derive(Clone, Copy)]
pub(super) struct RimPoint {
    pub point: DVec3,
    pub seat: Seat,
    /// A point for which this is the nearest of the whole body is outside if it lies this way.
    pub outward: DVec3,
    /// Along the face, away from the rim.
    pub inward: DVec3,
}

impl Rim {
    /// The point of its curve that is a `share` of the way along.
    pub fn point(&self, curves: &[Option<Curve>], share: f64) -> DVec3 {
        match self.curve(curves) {
            Some((curve, [from, to])) => curve.point(from + (to - from) * share),
            None => self.ends[0].lerp(self.ends[1], share),
        }
    }

    /// How far its curve may lie from it.
    pub fn sag(&self, curves: &[Option<Curve>]) -> f64 {
        let [from, to] = self.ends;
        let off = |point: DVec3| point.distance(from.lerp(to, share_along(point, self.ends)));
        let offs = self.arc.map(|_| [0.2, 0.5, 0.8].map(|share| off(self.point(curves, share))));
        offs.map_or(0.0, |offs| 1.25 * DVec3::from(offs).max_element())
    }

    pub fn nearest(&self, curves: &[Option<Curve>], target: DVec3) -> RimPoint {
        let [start, end] = self.ends;
        let mut share = share_along(target, self.ends);
        let (mut point, mut tangent) = (start.lerp(end, share), end - start);
        if let Some((curve, [from, to])) = self.curve(curves) {
            let range = Interval::new(from.min(to), from.max(to));
            let t = match curve {
                Curve::Circle { .. } => {
                    range.limit(Interval::TURN.unwrap(curve.project(target), from.midpoint(to)))
                }
                _ => descend(|t| curve.evaluate(t), range, target, from + (to - from) * share).0,
            };
            let (on_curve, derivative) = curve.evaluate(t);
            (point, tangent, share) =
                (on_curve, derivative * (to - from), (t - from) / (to - from));
        }
        let tangent = tangent.normalize_or_zero();
        let blend = |[a, b]: [DVec3; 2]| a.lerp(b, share);
        let inward = blend(self.normals).cross(tangent).normalize_or_zero();
        if share > 0.0 && share < 1.0 {
            return RimPoint {
                point,
                seat: Seat::Edge(tangent),
                outward: blend(self.bisectors),
                inward,
            };
        }
        let end = usize::from(share > 0.5);
        RimPoint {
            point: self.ends[end],
            seat: Seat::Corner,
            outward: self.corner_normals[end],
            inward,
        }
    }

    fn curve<'c>(&self, curves: &'c [Option<Curve>]) -> Option<(&'c Curve, [f64; 2])> {
        self.arc.and_then(|(edge, span)| Some((curves[edge].as_ref()?, span)))
    }
}

/// The rims of the exact faces, each with its triangle, in the order of the triangles.
pub(super) fn rims(brep: &Brep, mesh: &Mesh, layout: &Layout) -> Vec<(usize, Rim)> {
    let mut chords = FxHashMap::default();
    for (index, edge) in brep.edges.iter().enumerate().filter(|(_, edge)| !edge.is_straight()) {
        let points = [&edge.ends[..1], &layout.edge_points[index], &edge.ends[1..]].concat();
        for (pair, ts) in points.windows(2).zip(layout.edge_parameters[index].windows(2)) {
            chords.insert([pair[0], pair[1]], (index, [ts[0], ts[1]]));
            chords.insert([pair[1], pair[0]], (index, [ts[1], ts[0]]));
        }
    }
    let normal = |corner: u32| mesh.corners[corner as usize].normal.as_dvec3();
    let ids = |corners: [u32; 2]| corners.map(|corner| mesh.corners[corner as usize].point);
    let mut corner_normals = vec![DVec3::ZERO; mesh.points.len()];
    // The face and corners of each side, by the points that it runs from and to.
    let mut owners = FxHashMap::with_capacity_and_hasher(3 * mesh.triangles.len(), <_>::default());
    for (face, patch) in mesh.patches.iter().enumerate() {
        for &[a, b, c] in &mesh.triangles[patch.triangles.clone()] {
            for turned @ [from, to, _] in [[a, b, c], [b, c, a], [c, a, b]] {
                let [p, q, r] = mesh.positions(turned);
                let angle = (q - p).cross(r - p).length().atan2((q - p).dot(r - p));
                corner_normals[mesh.point_ids(turned)[0] as usize] += normal(from) * angle;
                owners.insert(ids([from, to]), (face, [from, to]));
            }
        }
    }
    let mut rims = Vec::new();
    for (face, patch) in mesh.patches.iter().enumerate() {
        for triangle in patch.triangles.clone().filter(|_| brep.faces[face].surface().is_some()) {
            for corners in sides(mesh.triangles[triangle]) {
                let points @ [from, to] = ids(corners);
                let (other, [at_to, at_from]) = owners
                    .get(&[to, from])
                    .copied()
                    .unwrap_or((usize::MAX, [corners[1], corners[0]]));
                if other == face {
                    continue;
                }
                let (chord, normals) = (chords.get(&points).copied(), corners.map(normal));
                let is_sampled = chord.is_some_and(|(edge, _)| brep.edges[edge].curve.is_none());
                let rim = Rim {
                    ends: points.map(|point| mesh.points[point as usize]),
                    arc: chord.filter(|(_, [start, end])| !is_sampled && start != end),
                    faces: [face, if other == usize::MAX { face } else { other }],
                    normals,
                    bisectors: [normals[0] + normal(at_from), normals[1] + normal(at_to)],
                    corner_normals: points.map(|point| corner_normals[point as usize]),
                    is_sampled,
                };
                rims.push((triangle, rim));
            }
        }
    }
    rims
}
