//! The point of a shape's true surface that is nearest to another, and which side that one is on.

use glam::DVec3;
use smallvec::SmallVec;

use super::approach::{Seat, nearest_on_triangle};
use super::shape::Shape;
use crate::geometry::{Surface, distance_to_segment, distance_to_triangle};
use crate::spatial::Aim;

/// Far from the directions in which designs line things up.
const RAYS: [DVec3; 3] = [
    DVec3::new(0.5331, 0.3187, 0.7837),
    DVec3::new(-0.7121, 0.6553, -0.2519),
    DVec3::new(0.2113, -0.8471, -0.4876),
];

/// A point of a shape's surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub point: DVec3,
    /// Outward; between those of the faces, on an edge.
    pub normal: DVec3,
    pub seat: Seat,
    /// Its face, and the other one if it is on an edge.
    pub faces: [usize; 2],
    /// How far the design may lie from it.
    pub slack: f64,
    pub is_exact: bool,
    /// Whether the normal tells on which side the target lies.
    tells_side: bool,
    /// Whether the target is on the same side of the mesh as of the true surface.
    is_clear: bool,
}

impl Shape {
    /// None if it has no facets.
    pub(super) fn nearest(&self, target: DVec3) -> Option<Foot> {
        let (mut near, mut most) = (SmallVec::<[(f64, usize); 32]>::new(), f64::INFINITY);
        self.tree.boxes().search(target, most, |facet, _| {
            let distance = distance_to_triangle(target, self.tree.corners(facet));
            let error = self.facets[facet].error;
            near.extend((distance - error <= most).then_some((distance, facet)));
            most = most.min(distance + error);
            most + self.reach
        });
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut best, mut tried) = (None, SmallVec::<[usize; 8]>::new());
        let (first, mut least) = (near.first()?.1, most + self.noise);
        for &(distance, index) in &near {
            let facet = &self.facets[index];
            if distance - facet.error > least {
                continue;
            }
            let mut offer = |foot: Foot, lead: f64| {
                if foot.point.distance(target) - lead < least {
                    (best, least) = (Some(foot), foot.point.distance(target) - lead);
                }
            };
            let surface = self.faces[facet.face].surface.as_ref();
            let Some(surface) = surface.filter(|_| facet.error > 0.0) else {
                let foot = self.on_facet(index, target);
                offer(foot, if foot.tells_side { self.noise } else { -self.noise / 2.0 });
                if surface.is_some() && !foot.tells_side {
                    facet.rims.clone().for_each(|rim| offer(self.on_rim(rim, target), 0.0));
                }
                continue;
            };
            if !tried.contains(&facet.face) {
                let (foot, is_final) = self.on_face(surface, index, target);
                tried.extend(is_final.then_some(facet.face));
                foot.into_iter().for_each(|foot| offer(foot, self.noise));
            }
            for rim in facet.rims.clone() {
                let [from, to] = self.rims[rim].ends;
                if distance_to_segment(target, from, to) - facet.error <= most {
                    offer(self.on_rim(rim, target), 0.0);
                }
            }
        }
        let is_clear = near.iter().all(|&(distance, facet)| distance > self.facets[facet].error);
        Some(Foot { is_clear, ..best.unwrap_or_else(|| self.on_facet(first, target)) })
    }

    /// Whether `target`, whose nearest point is `foot`, is in the material.
    pub(super) fn holds(&self, target: DVec3, foot: &Foot) -> bool {
        let is_behind = (target - foot.point).dot(foot.normal) < 0.0;
        // Rays overrule a normal that a damaged body has the wrong way round.
        self.is_solid
            && (is_behind || !foot.tells_side)
            && (!foot.is_clear || self.encloses(target))
    }

    /// Whether most rays from `point` first meet the mesh from behind.
    fn encloses(&self, point: DVec3) -> bool {
        let is_leaving = |way: DVec3| {
            let first = self.tree.cast(point, way, f64::INFINITY, Aim::default());
            let fronts = Aim { fronts_only: true, any_will_do: true };
            first.is_some_and(|at| self.tree.cast(point, way, at + self.noise, fronts).is_none())
        };
        let first = is_leaving(RAYS[0]);
        if first == is_leaving(RAYS[1]) { first } else { is_leaving(RAYS[2]) }
    }

    fn on_facet(&self, index: usize, target: DVec3) -> Foot {
        let facet = &self.facets[index];
        let (point, seat) = nearest_on_triangle(target, self.tree.corners(index));
        let is_square = (target - point).cross(facet.normal).length() <= self.noise;
        let seat = if is_square { Seat::Face } else { seat };
        Foot {
            point,
            normal: facet.normal,
            seat,
            faces: [facet.face; 2],
            slack: facet.slack + facet.error,
            is_exact: self.faces[facet.face].surface.is_some() && facet.error == 0.0,
            tells_side: seat == Seat::Face,
            is_clear: true,
        }
    }

    fn on_rim(&self, index: usize, target: DVec3) -> Foot {
        let rim = &self.rims[index];
        let found = rim.nearest(&self.curves, target);
        let sampled = self.leeway.meshed.filter(|_| rim.is_sampled);
        Foot {
            point: found.point,
            normal: found.outward.normalize_or_zero(),
            seat: found.seat,
            faces: rim.faces,
            slack: sampled.unwrap_or(0.0).max(self.leeway.exact),
            is_exact: !rim.is_sampled,
            tells_side: true,
            is_clear: true,
        }
    }

    /// The foot of `target` on the surface near `facet`, if it is within the face; and whether
    /// another facet of the face would give the same.
    fn on_face(&self, surface: &Surface, facet: usize, target: DVec3) -> (Option<Foot>, bool) {
        let (point, normal) = surface.evaluate(self.parameters(surface, facet, target));
        // A search that was stopped by the side of the surface, or by a crease, is off the normal.
        let is_square = (target - point).cross(normal).length()
            <= 0.05 * target.distance(point) + 100.0 * self.noise;
        let face = self.facets[facet].face;
        let foot = self.facet_under(face, point).map(|under| Foot {
            point,
            normal: normal * normal.dot(self.facets[under].normal).signum(),
            seat: if is_square { Seat::Face } else { Seat::Corner },
            faces: [face; 2],
            slack: self.facets[under].slack,
            is_exact: true,
            tells_side: true,
            is_clear: true,
        });
        (foot.filter(|_| is_square || surface.is_analytic()), is_square || surface.is_analytic())
    }

    /// The facet of `face` that is nearest to a point of its surface, if the point is within the
    /// face. Close to the border the true curves decide that.
    fn facet_under(&self, face: usize, point: DVec3) -> Option<usize> {
        let error = self.faces[face].error + self.noise;
        let (mut under, mut border) = ((error, None), (2.0 * error, None));
        self.tree.boxes().search(point, 3.0 * error, |index, reach| {
            let facet = &self.facets[index];
            if facet.face != face {
                return reach;
            }
            let distance = distance_to_triangle(point, self.tree.corners(index));
            if distance < under.0 {
                under = (distance, Some(index));
            }
            for rim in &self.rims[facet.rims.clone()] {
                if distance_to_segment(point, rim.ends[0], rim.ends[1]) > reach {
                    continue;
                }
                let found = rim.nearest(&self.curves, point);
                let lead = (point - found.point).dot(found.inward);
                // At a corner two rims are as near, and the one that faces the point decides.
                let rank = found.point.distance(point) - 0.01 * lead.abs();
                if rank < border.0 {
                    border = (rank, Some(lead));
                }
            }
            reach
        });
        under.1.filter(|_| border.1.is_none_or(|lead| lead >= -self.noise))
    }
}
