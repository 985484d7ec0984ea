use bevy_ecs::component::Component;
use glam::{DVec3, Vec3};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The geometry of an H-Mesh face.
///
/// A point that it shares with a neighbour or an edge is an exact copy, bit for bit.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct TriangleSet {
    /// The positions.
    pub points: Vec<DVec3>,
    /// One unit normal a point, or none at all.
    pub normals: Vec<Vec3>,
    /// Indices of points, counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// The points of an edge between its ends, from start to end.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct Polyline(pub Vec<DVec3>);

impl TriangleSet {
    /// A set of `triangles` from a larger one, with each of their points once. `corner` gives the
    /// position and normal for an index of the larger.
    pub(crate) fn gathered(
        triangles: impl ExactSizeIterator<Item = [u32; 3]>,
        corner: impl Fn(u32) -> (DVec3, Option<Vec3>),
    ) -> Self {
        let mut own = FxHashMap::with_capacity_and_hasher(triangles.len(), FxBuildHasher);
        let (mut points, mut normals) = (Vec::new(), Vec::new());
        let mut renumber = |index: u32| {
            *own.entry(index).or_insert_with(|| {
                let (point, normal) = corner(index);
                points.push(point);
                normals.extend(normal);
                points.len() as u32 - 1
            })
        };
        let triangles = triangles.map(|triangle| triangle.map(&mut renumber)).collect();
        Self { points, normals, triangles }
    }
}
