//! The nearest points of triangles.

use glam::DVec3;
use smallvec::SmallVec;

use crate::geometry::sides;
use crate::spatial::crossing;

/// How a point on a surface is free to slide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Seat {
    Face,
    /// Along this unit tangent.
    Edge(DVec3),
    Corner,
}

/// The share of the way from `a` to `b` that is nearest to `point`.
pub(super) fn share_along(point: DVec3, [a, b]: [DVec3; 2]) -> f64 {
    let share = (point - a).dot(b - a) / a.distance_squared(b);
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

pub(super) fn nearest_on_triangle(point: DVec3, corners @ [a, b, c]: [DVec3; 3]) -> (DVec3, Seat) {
    let normal = (b - a).cross(c - a).normalize_or_zero();
    let is_beyond = |[from, to]: &[DVec3; 2]| {
        normal == DVec3::ZERO || (to - from).cross(point - from).dot(normal) < 0.0
    };
    let on_side = |side @ [from, to]: [DVec3; 2]| match share_along(point, side) {
        0.0 => (from, Seat::Corner),
        1.0 => (to, Seat::Corner),
        share => (from.lerp(to, share), Seat::Edge((to - from).normalize())),
    };
    (sides(corners).into_iter().filter(is_beyond).map(on_side))
        .min_by(|p, q| p.0.distance_squared(point).total_cmp(&q.0.distance_squared(point)))
        .unwrap_or_else(|| (point - normal * (point - a).dot(normal), Seat::Face))
}

/// How two triangles stand to each other.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    /// Their distance or, if they cross, minus how far one must move to come clear.
    pub gap: f64,
    /// The middle of where they are nearest, on each.
    pub points: [DVec3; 2],
}

/// None if they are further apart than `reach`. Distances within `noise` are the same.
pub(super) fn approach(a: [DVec3; 3], b: [DVec3; 3], reach: f64, noise: f64) -> Option<Approach> {
    let clearance = |[p, q, r]: [DVec3; 3], corners: [DVec3; 3]| {
        let normal = (q - p).cross(r - p).normalize_or_zero();
        let heights = DVec3::from(corners.map(|corner| (corner - p).dot(normal)));
        heights.min_element().max(-heights.max_element())
    };
    let by_planes = clearance(a, b).max(clearance(b, a));
    if by_planes > reach || is_beside(a, b, reach) || is_beside(b, a, reach) {
        return None;
    }
    let mut pairs = SmallVec::<[[DVec3; 2]; 24]>::new();
    if by_planes < -noise {
        for (from, to) in [(a, b), (b, a)] {
            for [p, q] in sides(from) {
                let share = crossing(p, q - p, to).filter(|share| (0.0..=1.0).contains(share));
                pairs.extend(share.map(|share| [p.lerp(q, share); 2]));
            }
        }
        if !pairs.is_empty() {
            return Some(Approach { gap: by_planes, points: middle(&pairs) });
        }
    }
    pairs.extend(a.map(|corner| [corner, nearest_on_triangle(corner, b).0]));
    pairs.extend(b.map(|corner| [nearest_on_triangle(corner, a).0, corner]));
    for one in sides(a) {
        pairs.extend(sides(b).into_iter().filter_map(|other| passing(one, other)));
    }
    let squared = pairs.iter().map(|[p, q]| p.distance_squared(*q)).fold(f64::INFINITY, f64::min);
    let gap = squared.sqrt();
    pairs.retain(|[p, q]| p.distance_squared(*q) <= (gap + noise) * (gap + noise));
    (gap <= reach).then(|| Approach { gap, points: middle(&pairs) })
}

/// Whether all of `corners` are further than `reach` outside one side of `triangle`.
fn is_beside(triangle @ [a, b, c]: [DVec3; 3], corners: [DVec3; 3], reach: f64) -> bool {
    let normal = (b - a).cross(c - a);
    sides(triangle).into_iter().any(|[from, to]| {
        let outward = (to - from).cross(normal);
        let least = DVec3::from(corners.map(|corner| (corner - from).dot(outward))).min_element();
        least > 0.0 && least * least > reach * reach * outward.length_squared()
    })
}

fn middle(pairs: &[[DVec3; 2]]) -> [DVec3; 2] {
    [0, 1].map(|end| pairs.iter().map(|pair| pair[end]).sum::<DVec3>() / pairs.len() as f64)
}

/// Where two segments are nearest, if that is away from their ends.
fn passing([p, q]: [DVec3; 2], [r, s]: [DVec3; 2]) -> Option<[DVec3; 2]> {
    let normal = (q - p).cross(s - r);
    let shares @ [first, second] =
        [s - r, q - p].map(|side| (r - p).cross(side).dot(normal) / normal.length_squared());
    let is_within = shares.iter().all(|share| (0.0..=1.0).contains(share));
    is_within.then(|| [p.lerp(q, first), r.lerp(s, second)])
}
