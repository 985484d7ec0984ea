//! Makes faces that are meant to lie in one plane safe for Booleans, which take numbers at their word.
//!
//! A hole that is drawn flush with a face would keep a film over it if rounding left it a hair short.
//! Planes across an axis are given the very same coordinate. No number can do that for a slanted
//! plane, so there each feature reaches a hair further than the one before.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::meshing::{Origin, Shell};
use crate::geometry::{Aabb, Surface};

/// Planes within this share of the part's diagonal of each other are one.
const SAME: f64 = 1e-6;
/// The hair, as such a share.
pub(super) const HAIR: f64 = 1e-10;
/// A point is moved onto each of its planes in turn so many times.
const ROUNDS: usize = 32;

struct Plane {
    normal: DVec3,
    /// From the middle of the part.
    height: f64,
    /// For a plane across an axis, that axis and its coordinate there.
    level: Option<(usize, f64)>,
    /// How many faces have been found in it.
    faces: u32,
}

/// The planes of the features so far.
pub(super) struct Planes {
    centre: DVec3,
    diagonal: f64,
    planes: Vec<Plane>,
    /// By their distance from the middle, in steps of [`SAME`].
    by_distance: FxHashMap<i64, Vec<u32>>,
}

impl Planes {
    pub fn new(bounds: Aabb) -> Self {
        let (planes, by_distance) = Default::default();
        Self { centre: bounds.centre(), diagonal: bounds.diagonal(), planes, by_distance }
    }

    /// Moves the points of a shell's flat faces. Returns the number of each face's plane.
    pub fn settle(&mut self, shell: &mut Shell) -> Vec<Option<u32>> {
        let find = |origin: &Origin| match &origin.surface {
            Some(Surface::Plane(frame)) => Some(self.find(frame.origin, frame.z)),
            _ => None,
        };
        let found: Vec<Option<u32>> = shell.origins.iter().map(find).collect();
        let mut outward = vec![DVec3::ZERO; found.len()];
        let mut faces_at = vec![SmallVec::<[u32; 3]>::new(); shell.points.len()];
        for (triangle, &face) in shell.triangles.iter().zip(&shell.faces) {
            let [a, b, c] = triangle.map(|point| shell.points[point as usize]);
            outward[face as usize] += (b - a).cross(c - a);
            for &point in triangle.iter().filter(|_| found[face as usize].is_some()) {
                let faces = &mut faces_at[point as usize];
                faces.extend((!faces.contains(&face)).then_some(face));
            }
        }
        for (point, faces) in shell.points.iter_mut().zip(faces_at) {
            let planes = faces.iter().filter_map(|&face| {
                Some((&self.planes[found[face as usize]? as usize], outward[face as usize]))
            });
            *point = self.moved(*point, planes);
        }
        found.iter().flatten().for_each(|&plane| self.planes[plane as usize].faces += 1);
        found
    }

    /// `planes` come with the way out of the feature.
    fn moved<'p>(
        &self,
        start: DVec3,
        planes: impl Iterator<Item = (&'p Plane, DVec3)> + Clone,
    ) -> DVec3 {
        let mut point = start;
        for _ in 0..ROUNDS {
            for (plane, outward) in planes.clone().filter(|it| it.0.level.is_none()) {
                let reach = HAIR * self.diagonal * f64::from(plane.faces);
                let height = plane.height + reach.copysign(outward.dot(plane.normal));
                point += plane.normal * (height - (point - self.centre).dot(plane.normal));
            }
            for (axis, coordinate) in planes.clone().filter_map(|it| it.0.level) {
                point[axis] = coordinate;
            }
        }
        point
    }

    fn find(&mut self, origin: DVec3, normal: DVec3) -> u32 {
        let (height, gap) = ((origin - self.centre).dot(normal), SAME * self.diagonal);
        let step = (height.abs() / gap) as i64;
        let is_same = |&&plane: &&u32| {
            let plane = &self.planes[plane as usize];
            let sign = plane.normal.dot(normal).signum();
            plane.normal.abs_diff_eq(normal * sign, SAME)
                && (plane.height - height * sign).abs() <= gap
        };
        let near = (-1..=1).filter_map(|offset| self.by_distance.get(&step.saturating_add(offset)));
        if let Some(&plane) = near.flatten().find(is_same) {
            return plane;
        }
        let axis = normal.abs().max_position();
        let is_level = normal.abs().abs_diff_eq(DVec3::AXES[axis], SAME);
        let is_exact = normal.abs() == DVec3::AXES[axis];
        let coordinate =
            if is_exact { origin[axis] } else { (self.centre + normal * height)[axis] };
        self.planes.push(Plane {
            normal,
            height,
            level: is_level.then_some((axis, coordinate)),
            faces: 0,
        });
        self.by_distance.entry(step).or_default().push(self.planes.len() as u32 - 1);
        self.planes.len() as u32 - 1
    }
}
