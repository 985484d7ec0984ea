//! The given triangles, as sewing looks at them.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::geometry::{Aabb, point_key};
use crate::sewing::border::{Border, Fabric};
use crate::topology::{Brep, Face, FaceGeometry, TriangleSet};

/// The triangles of all the bodies, the equal points of each body welded.
#[derive(Default)]
pub(super) struct Soup<'a> {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, its place in `faces` and in that face's set.
    pub homes: Vec<[u32; 2]>,
    pub faces: Vec<(&'a Face<'a>, &'a TriangleSet)>,
}

impl<'a> Soup<'a> {
    pub fn add(&mut self, body: &'a Brep) {
        let mut ids = FxHashMap::default();
        for face in &body.faces {
            let FaceGeometry::Meshed(set) = &face.geometry else { continue };
            ids.reserve(set.points.len().min(2 * set.triangles.len()));
            let weld = |&point: &DVec3| {
                *ids.entry(point_key(point)).or_insert_with(|| {
                    self.points.push(point);
                    self.points.len() as u32 - 1
                })
            };
            let welded: Vec<u32> = set.points.iter().map(weld).collect();
            for (index, triangle) in (0..).zip(&set.triangles) {
                let corners @ [a, b, c] = triangle.map(|point| welded[point as usize]);
                if a != b && b != c && c != a {
                    self.triangles.push(corners);
                    self.homes.push([self.faces.len() as u32, index]);
                }
            }
            self.faces.push((face, set));
        }
    }

    /// Side `3 t + i` runs from corner `i` of triangle `t` to the next.
    pub fn ends(&self, side: u32) -> [u32; 2] {
        let corners = self.triangles[side as usize / 3];
        [corners[side as usize % 3], corners[(side as usize + 1) % 3]]
    }

    /// Links the triangles that share a side with no third, and returns the other sides, rising.
    pub fn link(&self, border: &mut Border) -> Vec<u32> {
        let keyed = |side: u32| {
            let [start, end] = self.ends(side);
            ([start.min(end), start.max(end)], side, start < end)
        };
        let mut sides: Vec<_> =
            (0..3 * self.triangles.len() as u32).into_par_iter().map(keyed).collect();
        sides.par_sort_unstable();
        let (mut free, mut contrary) = (Vec::new(), Vec::new());
        for along in sides.chunk_by(|a, b| a.0 == b.0) {
            match along {
                [a, b] if a.2 != b.2 => border.link([a.1 / 3, b.1 / 3], true),
                [a, b] => contrary.push([a.1 / 3, b.1 / 3]),
                _ => free.extend(along.iter().map(|side| side.1)),
            }
        }
        contrary.into_iter().for_each(|pair| border.link(pair, false));
        free.sort_unstable();
        free
    }

    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|point| self.points[point as usize])
    }
}

impl Fabric for Soup<'_> {
    fn normal(&self, face: u32, _: DVec3) -> DVec3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a).normalize_or_zero()
    }

    fn bounds(&self, face: u32) -> Aabb {
        Aabb::of(self.corners(face))
    }

    fn may_wrap(&self, _: u32, _: f64) -> bool {
        false
    }
}
