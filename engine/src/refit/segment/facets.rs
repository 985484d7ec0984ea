//! The flat pieces of a mesh, and which of them meet smoothly.

use glam::DVec3;
use smallvec::SmallVec;

use crate::geometry::{Surface, sides};
use crate::refit::analytic::{height, sag};
use crate::refit::leeway::Leeway;
use crate::refit::patch::{Patch, angle};

/// Triangles that differ by less than this many radians may be in one plane.
const FLAT: f64 = 1e-3;
/// A bend is a crease if a smooth surface round it would be this many tolerances from the facets.
const MOST_SAG: f64 = 1.25;

/// Connected triangles in one plane.
pub(super) struct Facet {
    pub triangles: SmallVec<[u32; 4]>,
    pub points: SmallVec<[u32; 4]>,
    pub normal: DVec3,
    pub centre: DVec3,
    pub area: f64,
    /// The facets that it meets with no crease.
    pub neighbours: SmallVec<[u32; 4]>,
    /// All those that it shares a side with.
    pub touching: SmallVec<[u32; 4]>,
}

impl Facet {
    /// The distance from its furthest point to an analytic surface.
    pub fn height(&self, patch: &Patch, surface: &Surface) -> f64 {
        self.points.iter().map(|&point| height(patch.point(point), surface)).fold(0.0, f64::max)
    }

    /// Whether [`Self::height`] is at most `bound`. A large plane fails at one of its first points.
    pub fn is_within(&self, patch: &Patch, surface: &Surface, bound: f64) -> bool {
        self.points.iter().all(|&point| height(patch.point(point), surface) <= bound)
    }

    /// As [`Self::height`], for the inside of its triangles.
    pub fn sag(&self, patch: &Patch, surface: &Surface) -> f64 {
        let corners = |&triangle: &u32| patch.corners(patch.triangles[triangle as usize]);
        self.triangles.iter().map(|triangle| sag(corners(triangle), surface)).fold(0.0, f64::max)
    }
}

/// Largest triangle first.
pub(super) fn facets(patch: &Patch, leeway: &Leeway) -> Vec<Facet> {
    let across = patch.neighbours();
    let areas: Vec<DVec3> =
        patch.triangles.iter().map(|&triangle| patch.vector_area(triangle)).collect();
    let mut order: Vec<u32> = (0..areas.len() as u32).collect();
    order.sort_by(|&a, &b| {
        areas[b as usize].length_squared().total_cmp(&areas[a as usize].length_squared())
    });
    let mut facet_of = vec![u32::MAX; areas.len()];
    let mut facets = Vec::new();
    for seed in order {
        if facet_of[seed as usize] != u32::MAX {
            continue;
        }
        facet_of[seed as usize] = facets.len() as u32;
        let mut triangles = SmallVec::from_slice(&[seed]);
        let (mut sum, mut moment, mut area) = (DVec3::ZERO, DVec3::ZERO, 0.0);
        let mut next = 0;
        while let Some(&triangle) = triangles.get(next) {
            next += 1;
            let own = areas[triangle as usize].length().max(f64::MIN_POSITIVE.sqrt());
            sum += areas[triangle as usize];
            moment +=
                patch.corners(patch.triangles[triangle as usize]).iter().sum::<DVec3>() * own / 3.0;
            area += own;
            let plane = (moment / area, sum.normalize_or_zero());
            for other in across[triangle as usize].into_iter().flatten() {
                if facet_of[other as usize] == u32::MAX
                    && lies_in(patch, other, plane, leeway.noise)
                {
                    facet_of[other as usize] = facets.len() as u32;
                    triangles.push(other);
                }
            }
        }
        let mut points: SmallVec<[u32; 4]> =
            triangles.iter().flat_map(|&triangle| patch.triangles[triangle as usize]).collect();
        points.sort_unstable();
        points.dedup();
        let (normal, centre) = (sum.normalize_or_zero(), moment / area);
        let [neighbours, touching] = Default::default();
        facets.push(Facet { triangles, points, normal, centre, area, neighbours, touching });
    }
    for (triangle, others) in across.iter().enumerate() {
        for ([from, to], other) in sides(patch.triangles[triangle]).into_iter().zip(others) {
            let Some(other) = other.map(|other| other as usize) else { continue };
            let (own, next) = (facet_of[triangle] as usize, facet_of[other] as usize);
            if own == next {
                continue;
            }
            facets[own].touching.push(next as u32);
            let turn = angle(facets[own].normal, facets[next].normal);
            let larger = areas[triangle].length().max(areas[other].length());
            let width = 2.0 * larger / patch.point(from).distance(patch.point(to));
            // An arc that turns by θ over a chord c sags by c θ / 8.
            if turn <= leeway.angle && width * turn / 8.0 <= MOST_SAG * leeway.tolerance {
                facets[own].neighbours.push(next as u32);
            }
        }
    }
    for list in facets.iter_mut().flat_map(|facet| [&mut facet.neighbours, &mut facet.touching]) {
        list.sort_unstable();
        list.dedup();
    }
    facets
}

fn lies_in(patch: &Patch, triangle: u32, (centre, normal): (DVec3, DVec3), noise: f64) -> bool {
    let triangle = patch.triangles[triangle as usize];
    let (corners @ [a, b, c], area) = (patch.corners(triangle), patch.vector_area(triangle));
    let height = 2.0 * area.length() / a.distance(b).max(b.distance(c)).max(c.distance(a));
    corners.iter().all(|corner| (corner - centre).dot(normal).abs() <= noise)
        && (height < noise || angle(area, normal) <= FLAT.max(noise / height))
}
