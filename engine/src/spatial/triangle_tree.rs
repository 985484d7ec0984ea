use glam::{DAffine3, DVec3};

use super::box_tree::BoxTree;
use super::triangles::{are_within, crossing};
use crate::geometry::{Aabb, distance_to_triangle};

/// Triangles, indexed for nearest points.
#[derive(Clone, Debug)]
pub struct TriangleTree {
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    tree: BoxTree,
    area: f64,
    centroid: DVec3,
}

/// The triangle nearest to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub(crate) struct Nearest {
    /// How far it is.
    pub distance: f64,
    /// Its corners.
    pub corners: [DVec3; 3],
}

/// What a ray looks for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Aim {
    /// It passes through triangles from behind.
    pub fronts_only: bool,
    /// The hit need not be the first.
    pub any_will_do: bool,
}

impl TriangleTree {
    /// Indexes `triangles`, whose corners are indices of `points`.
    pub fn new(points: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        let all = triangles.iter().map(|triangle| triangle.map(|point| points[point as usize]));
        let (mut area, mut moment) = (0.0, DVec3::ZERO);
        for [a, b, c] in all.clone() {
            let own = (b - a).cross(c - a).length() / 2.0;
            area += own;
            moment += (a + b + c) * own / 3.0;
        }
        let tree = BoxTree::new(all.map(Aabb::of));
        let centroid = if area > 0.0 { moment / area } else { tree.bounds().centre() };
        Self { points, triangles, tree, area, centroid }
    }

    /// The number of triangles.
    pub fn count(&self) -> usize {
        self.triangles.len()
    }

    /// The corners of one triangle.
    pub(crate) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|point| self.points[point as usize])
    }

    /// The box around the triangles.
    pub(crate) fn bounds(&self) -> Aabb {
        self.tree.bounds()
    }

    /// Their area.
    pub(crate) fn area(&self) -> f64 {
        self.area
    }

    /// The centre of their area.
    pub(crate) fn centroid(&self) -> DVec3 {
        self.centroid
    }

    /// How many times its direction a ray goes to a triangle, if that is less than `reach`.
    pub(crate) fn cast(
        &self,
        origin: DVec3,
        direction: DVec3,
        reach: f64,
        aim: Aim,
    ) -> Option<f64> {
        let mut first = None;
        self.tree.cast(origin, direction, reach, |triangle, reach| {
            let corners @ [a, b, c] = self.corners(triangle);
            let hit = crossing(origin, direction, corners).filter(|t| (0.0..reach).contains(t));
            let is_front = || (b - a).cross(c - a).dot(direction) < 0.0;
            let Some(hit) = hit.filter(|_| !aim.fronts_only || is_front()) else { return reach };
            first = Some(hit);
            if aim.any_will_do { -1.0 } else { hit }
        });
        first
    }

    /// Whether `other`, moved by `motion`, comes within `gap` of these triangles.
    pub(crate) fn touches(&self, other: &Self, motion: &DAffine3, gap: f64) -> bool {
        let mut last = (usize::MAX, [DVec3::ZERO; 3]);
        self.tree.any_pair(&other.tree, motion, gap, |own, theirs| {
            if last.0 != theirs {
                last = (theirs, other.corners(theirs).map(|it| motion.transform_point3(it)));
            }
            are_within(self.corners(own), last.1, gap)
        })
    }

    /// Offers `visit` each triangle whose box may touch `region`.
    pub(crate) fn overlapping(&self, region: Aabb, mut visit: impl FnMut(usize)) {
        self.tree.overlapping(region, &mut visit);
    }

    /// The boxes of its triangles.
    pub(crate) fn boxes(&self) -> &BoxTree {
        &self.tree
    }

    /// The positions that its triangles use.
    pub(crate) fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// The triangle nearest to `point`, if one is nearer than `reach`.
    pub(crate) fn nearest(&self, point: DVec3, reach: f64) -> Option<Nearest> {
        let mut nearest = None;
        self.tree.search(point, reach, |triangle, reach| {
            let corners @ [a, b, c] = self.corners(triangle);
            let normal = (b - a).cross(c - a);
            // Most are ruled out by their plane, which takes no square root.
            if (point - a).dot(normal).powi(2) > reach * reach * normal.length_squared() {
                return reach;
            }
            let distance = distance_to_triangle(point, corners);
            if distance < reach {
                nearest = Some(Nearest { distance, corners });
            }
            distance.min(reach)
        });
        nearest
    }
}
