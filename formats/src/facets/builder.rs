//! Gathers polygons into the faces of one body.

use std::hash::BuildHasher;

use glam::{DVec3, Vec3};
use hybrep_engine::geometry::{PointKey, point_key};
use hybrep_engine::topology::{BodyKind, Brep, Colour, Face, TriangleSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::polygon::triangulate;
use crate::reading::LARGEST_LENGTH;

/// A corner of a polygon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    /// In mm.
    pub point: DVec3,
    /// The true surface's normal, of any length, if the file has it.
    pub normal: Option<Vec3>,
}

impl From<DVec3> for Corner {
    fn from(point: DVec3) -> Self {
        Self { point, normal: None }
    }
}

/// Polygons with the same key make one face.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub struct FaceKey {
    /// Any number that tells the file's groups apart.
    pub group: usize,
    pub colour: Option<Colour>,
}

/// A polygon has a coordinate that is not finite, or is absurd.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[error("a coordinate is not a number, or is beyond 1e15 mm")]
pub struct BadCoordinate;

/// The polygons of one body. Equal points are welded, and nothing else is repaired.
#[derive(Debug, Default)]
pub struct Facets {
    faces: Vec<(FaceKey, Gathered)>,
    indices: FxHashMap<FaceKey, usize>,
    /// The face of the last polygon, which is nearly always that of the next.
    current: usize,
}

#[derive(Debug, Default)]
struct Gathered {
    set: TriangleSet,
    ids: FxHashMap<PointKey, u32>,
    /// One for each corner of each triangle, for as long as none has been missing.
    normals: Vec<Vec3>,
}

impl Facets {
    /// Adds a polygon, counter-clockwise from outside. It may be concave or warped. Triangles that
    /// repeat a point are left out.
    pub fn add(&mut self, key: FaceKey, corners: &[Corner]) -> Result<(), BadCoordinate> {
        let limit = DVec3::splat(LARGEST_LENGTH);
        if !corners.iter().all(|corner| corner.point.abs().cmple(limit).all()) {
            return Err(BadCoordinate);
        }
        if let &[a, b, c] = corners {
            self.add_triangle(key, [a, b, c]);
        } else {
            let mut corners = corners.to_vec();
            corners.dedup_by_key(|corner| corner.point);
            if corners.first().map(|first| first.point) == corners.last().map(|last| last.point) {
                corners.pop();
            }
            let points: Vec<DVec3> = corners.iter().map(|corner| corner.point).collect();
            for triangle in triangulate(&points) {
                self.add_triangle(key, triangle.map(|index| corners[index]));
            }
        }
        Ok(())
    }

    fn add_triangle(&mut self, key: FaceKey, corners: [Corner; 3]) {
        let [a, b, c] = corners.map(|corner| corner.point);
        if a == b || b == c || c == a {
            return;
        }
        if self.faces.get(self.current).is_none_or(|(current, _)| *current != key) {
            self.current = *self.indices.entry(key).or_insert_with(|| {
                self.faces.push((key, Gathered::default()));
                self.faces.len() - 1
            });
        }
        self.faces[self.current].1.add(corners);
    }

    /// Whether it has no triangle.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// Whether each side of a triangle is run as often one way as the other.
    pub fn is_closed(&self) -> bool {
        // The two passes along a side cancel in a sum of hashes, which needs no table of sides.
        let hash = |from: DVec3, to: DVec3| {
            let mixed = FxBuildHasher.hash_one([point_key(from), point_key(to)]);
            mixed.wrapping_mul(mixed.swap_bytes() | 1)
        };
        let sides = self.faces.iter().flat_map(|(_, Gathered { set, .. })| {
            set.triangles.iter().flat_map(|triangle| {
                let [a, b, c] = triangle.map(|id| set.points[id as usize]);
                [(a, b), (b, c), (c, a)]
            })
        });
        sides.fold(0_u64, |sum, (a, b)| sum.wrapping_add(hash(a, b)).wrapping_sub(hash(b, a))) == 0
    }

    /// A sheet of meshed faces with no loops, numbered from 1 in the order in which they came.
    pub fn into_brep(self) -> Brep<'static> {
        let face = |((key, gathered), source): ((FaceKey, Gathered), u64)| Face {
            colour: key.colour,
            ..Face::meshed(source, gathered.into_set())
        };
        let faces = self.faces.into_iter().zip(1..).map(face).collect();
        Brep { kind: BodyKind::Sheet, faces, ..Brep::default() }
    }
}

impl Gathered {
    fn add(&mut self, corners: [Corner; 3]) {
        if self.normals.len() == 3 * self.set.triangles.len() {
            self.normals.extend(corners.iter().map_while(|corner| corner.normal?.try_normalize()));
        }
        let triangle = corners.map(|Corner { point, .. }| {
            *self.ids.entry(point_key(point)).or_insert_with(|| {
                self.set.points.push(point + 0.0);
                self.set.points.len() as u32 - 1
            })
        });
        self.set.triangles.push(triangle);
    }

    /// A point is repeated for each normal that it has.
    fn into_set(self) -> TriangleSet {
        if !self.has_true_normals() {
            return self.set;
        }
        let Self { set: TriangleSet { points, mut triangles, .. }, normals, .. } = self;
        let (mut set, mut ids) = (TriangleSet::default(), FxHashMap::default());
        for (id, normal) in triangles.as_flattened_mut().iter_mut().zip(normals) {
            let key = (*id, (normal + 0.0).to_array().map(f32::to_bits));
            *id = *ids.entry(key).or_insert_with(|| {
                set.points.push(points[key.0 as usize]);
                set.normals.push(normal);
                set.points.len() as u32 - 1
            });
        }
        TriangleSet { triangles, ..set }
    }

    /// Some exporters write one normal for everything, or the normals of a mirror image.
    fn has_true_normals(&self) -> bool {
        /// On coarse meshes a few true normals are more than a right angle from their triangle's.
        const TRIANGLES_PER_STRAY: usize = 10;
        let Self { set, normals, .. } = self;
        let strays = |(triangle, normals): &(&[u32; 3], &[Vec3])| {
            let [a, b, c] = triangle.map(|id| set.points[id as usize]);
            let own = (b - a).cross(c - a);
            own != DVec3::ZERO && own.dot(normals.iter().sum::<Vec3>().as_dvec3()) <= 0.0
        };
        let count = set.triangles.len();
        normals.len() == 3 * count
            && set.triangles.iter().zip(normals.chunks(3)).filter(strays).count()
                <= count / TRIANGLES_PER_STRAY
    }
}
