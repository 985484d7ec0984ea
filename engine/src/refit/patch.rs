//! The triangles of one face, joined at their points.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::fitting::Sample;
use crate::geometry::{PointPool, sides};
use crate::mesh::open_edges;
use crate::topology::{TriangleSet, simple_cycles};

/// Normals of one point that differ by more than about 5° mark a tip or a crease.
const SAME_NORMAL: f64 = 0.996;

pub(super) struct Patch {
    pool: PointPool,
    /// None of them has a point twice.
    pub triangles: Vec<[u32; 3]>,
    /// Each point with each normal that the source gives it; empty if it gives none.
    pub stated: Vec<Sample>,
    /// For each point, its stated normal if it has just one, else zero.
    pub true_normals: Vec<DVec3>,
    /// For each point, the mean normal of its triangles.
    pub mean_normals: Vec<DVec3>,
    /// The loops of points round it, longest first.
    pub borders: Vec<Vec<u32>>,
    pub area: f64,
    pub perimeter: f64,
}

impl Patch {
    pub fn new(set: &TriangleSet) -> Self {
        let mut pool = PointPool::default();
        let mut id_of = vec![None; set.points.len()];
        let mut id = |point: u32| {
            *id_of[point as usize].get_or_insert_with(|| pool.id(set.points[point as usize]))
        };
        let triangles = set.triangles.iter().map(|triangle| triangle.map(&mut id));
        let triangles: Vec<_> = triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect();

        let mut stated = Vec::new();
        let mut true_normals = vec![None; pool.points.len()];
        for ((&point, normal), id) in set.points.iter().zip(&set.normals).zip(id_of) {
            let Some(id) = id else { continue };
            let direction = normal.as_dvec3().normalize_or_zero();
            stated.extend((direction != DVec3::ZERO).then_some(Sample { point, direction }));
            let known = true_normals[id as usize].get_or_insert(direction);
            if known.dot(direction) < SAME_NORMAL {
                *known = DVec3::ZERO;
            }
        }
        let cycles = simple_cycles(&open_edges(triangles.iter().copied()), |side| side);
        let mut patch = Self {
            pool,
            triangles,
            stated,
            true_normals: true_normals.into_iter().map(Option::unwrap_or_default).collect(),
            mean_normals: Vec::new(),
            borders: Vec::new(),
            area: 0.0,
            perimeter: 0.0,
        };
        let starts = |cycle: &Vec<[u32; 2]>| cycle.iter().map(|side| side[0]).collect::<Vec<_>>();
        let mut borders: Vec<_> =
            cycles.iter().map(starts).map(|border| (patch.length(&border), border)).collect();
        borders.sort_by(|a, b| b.0.total_cmp(&a.0));
        patch.perimeter = borders.iter().map(|border| border.0).sum();
        patch.borders = borders.into_iter().map(|border| border.1).collect();
        patch.area = patch.triangles.iter().map(|&t| patch.vector_area(t).length()).sum();
        patch.mean_normals = patch.averaged_normals();
        patch
    }

    fn averaged_normals(&self) -> Vec<DVec3> {
        let mut sums = vec![DVec3::ZERO; self.points().len()];
        for &triangle in &self.triangles {
            let normal = self.vector_area(triangle).normalize_or_zero();
            for (point, angle) in triangle.into_iter().zip(self.angles(triangle)) {
                // The sine leaves out needles, whose normals are noise.
                sums[point as usize] += normal * angle.sin();
            }
        }
        sums.into_iter().map(DVec3::normalize_or_zero).collect()
    }

    pub fn points(&self) -> &[DVec3] {
        &self.pool.points
    }

    pub fn point(&self, point: u32) -> DVec3 {
        self.pool.points[point as usize]
    }

    pub fn find(&self, point: DVec3) -> Option<u32> {
        self.pool.find(point)
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|point| self.point(point))
    }

    /// The triangle's normal times its area.
    pub fn vector_area(&self, triangle: [u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle);
        (b - a).cross(c - a) / 2.0
    }

    pub fn angles(&self, triangle: [u32; 3]) -> [f64; 3] {
        let [a, b, c] = self.corners(triangle);
        [(b - a, c - a), (c - b, a - b), (a - c, b - c)].map(|(one, other)| angle(one, other))
    }

    /// The best that is known of a point's normal.
    pub fn normal(&self, point: u32) -> DVec3 {
        self.true_normals[point as usize].normalize_or(self.mean_normals[point as usize])
    }

    /// The length of a closed walk.
    pub fn length(&self, border: &[u32]) -> f64 {
        let next = border.iter().cycle().skip(1);
        border.iter().zip(next).map(|(&a, &b)| self.point(a).distance(self.point(b))).sum()
    }

    /// That of a strip with the same area and perimeter.
    pub fn width(&self) -> f64 {
        if self.perimeter > 0.0 { 2.0 * self.area / self.perimeter } else { self.area.sqrt() }
    }

    /// For each triangle, the one across the side that starts at each corner, if there is just one.
    pub fn neighbours(&self) -> Vec<[Option<u32>; 3]> {
        let mut owners = FxHashMap::default();
        owners.reserve(3 * self.triangles.len());
        for (index, &triangle) in (0..).zip(&self.triangles) {
            for side in sides(triangle) {
                owners.entry(side).and_modify(|owner| *owner = None).or_insert(Some(index));
            }
        }
        let across = |[from, to]: [u32; 2]| owners[&[from, to]].and(*owners.get(&[to, from])?);
        self.triangles.iter().map(|&triangle| sides(triangle).map(across)).collect()
    }

    /// Some of the triangles, with the `normals` of their points unless that is empty.
    pub fn part(&self, triangles: &[u32], normals: &[DVec3]) -> TriangleSet {
        let chosen = triangles.iter().map(|&triangle| self.triangles[triangle as usize]);
        let normal = |point: u32| normals.get(point as usize).map(|normal| normal.as_vec3());
        TriangleSet::gathered(chosen, |point| (self.point(point), normal(point)))
    }
}

/// Between two vectors of any length, precise when it is small; zero if either is zero.
pub(super) fn angle(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b) + 0.0)
}

/// The points of a triangle that lie furthest from a surface through its corners, as weights.
pub(super) const MIDDLES: [DVec3; 4] = [
    DVec3::splat(1.0 / 3.0),
    DVec3::new(0.5, 0.5, 0.0),
    DVec3::new(0.0, 0.5, 0.5),
    DVec3::new(0.5, 0.0, 0.5),
];

pub(super) fn blend([a, b, c]: [DVec3; 3], weights: DVec3) -> DVec3 {
    a * weights.x + b * weights.y + c * weights.z
}
