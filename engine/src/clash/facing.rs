//! What the meshes of two bodies suggest: the places where they may meet.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::approach::{Approach, approach};
use super::probe::Posed;
use crate::geometry::Aabb;

/// The places that are kept for each pair of faces.
const LEADS_A_PAIR: usize = 3;

/// Two facets that are close.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub approach: Approach,
    pub facets: [usize; 2],
    /// The true faces there are at least this far apart.
    pub least: f64,
    /// How far the designs may lie from the faces.
    pub slack: f64,
}

pub(super) struct Facing {
    /// The best for each pair of faces. The nearest or deepest come first.
    pub leads: Vec<SmallVec<[Lead; LEADS_A_PAIR + 1]>>,
    /// The facets of each body whose faces may touch the other, in order.
    pub touching: [Vec<usize>; 2],
}

/// Looks at all the facets whose faces may be within `reach`.
pub(super) fn facing(bodies @ [first, second]: [&Posed; 2], reach: f64, contact: f64) -> Facing {
    let [noise, margin] = [|it: &Posed| it.shape.noise, |it: &Posed| it.shape.reach]
        .map(|of| first.scale * of(first) + second.scale * of(second));
    let (motion, gap) = (first.inverse * second.placement, (reach + margin) / first.scale);
    let mut groups = FxHashMap::<_, SmallVec<[Lead; LEADS_A_PAIR + 1]>>::default();
    let mut touching = [FxHashSet::default(), FxHashSet::default()];
    let mut last = (usize::MAX, [DVec3::ZERO; 3]);
    first.shape.tree.boxes().any_pair(second.shape.tree.boxes(), &motion, gap, |own, theirs| {
        if last.0 != theirs {
            last = (theirs, second.corners(theirs));
        }
        let (a, b) = (&first.shape.facets[own], &second.shape.facets[theirs]);
        let error = first.scale * a.error + second.scale * b.error;
        let slack = first.scale * a.slack + second.scale * b.slack;
        let (corners, reach) = (first.corners(own), reach.max(contact + slack) + error);
        let is_near = Aabb::of(corners).gap(Aabb::of(last.1)) <= reach;
        let Some(approach) = is_near.then(|| approach(corners, last.1, reach, noise)).flatten()
        else {
            return false;
        };
        let lead = Lead { approach, facets: [own, theirs], least: approach.gap - error, slack };
        if lead.least <= contact + slack {
            touching[0].insert(own);
            touching[1].insert(theirs);
        }
        let group = groups.entry([0, 1].map(|it| region(bodies[it], lead.facets[it]))).or_default();
        let rank = |lead: &Lead| lead.approach.gap + lead.slack;
        let place = group.partition_point(|known| rank(known) <= rank(&lead));
        if place < LEADS_A_PAIR {
            group.insert(place, lead);
            group.truncate(LEADS_A_PAIR);
        }
        false
    });
    let mut leads: Vec<_> = groups.into_values().collect();
    leads.sort_by(|a, b| {
        a[0].approach.gap.total_cmp(&b[0].approach.gap).then(a[0].facets.cmp(&b[0].facets))
    });
    let sorted = |facets: FxHashSet<usize>| {
        let mut facets = Vec::from_iter(facets);
        facets.sort_unstable();
        facets
    };
    Facing { leads, touching: touching.map(sorted) }
}

/// A facet's face. A freeform or meshed one may come near in many places, and counts as one region
/// for each way that it faces.
pub(super) fn region(body: &Posed, facet: usize) -> (usize, [i8; 3]) {
    let facet = &body.shape.facets[facet];
    let is_simple =
        body.shape.faces[facet.face].surface.as_ref().is_some_and(|it| it.is_analytic());
    let way = if is_simple { DVec3::ZERO } else { facet.normal / facet.normal.abs().max_element() };
    (facet.face, way.to_array().map(|along| along as i8))
}
