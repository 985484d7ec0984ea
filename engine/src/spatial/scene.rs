use glam::{DAffine3, DVec3};

use super::box_tree::BoxTree;
use super::triangle_tree::{Aim, Nearest, TriangleTree};
use crate::geometry::Aabb;

/// Placed meshes. Each mesh is held once, however often it is placed.
#[derive(Clone, Debug)]
pub struct Scene {
    shapes: Vec<TriangleTree>,
    occupants: Vec<Occupant>,
    tree: BoxTree,
}

/// One placing of a mesh in a [`Scene`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Occupant {
    /// An index of the scene's shapes.
    pub shape: usize,
    /// From the shape's frame to the scene's.
    pub(crate) placement: DAffine3,
    /// The other way.
    pub(crate) inverse: DAffine3,
}

impl Occupant {
    /// Nearest points need a `placement` that keeps lengths; it may mirror.
    pub fn new(shape: usize, placement: DAffine3) -> Self {
        Self { shape, placement, inverse: placement.inverse() }
    }
}

impl Scene {
    /// Indexes `occupants`, which place `shapes`.
    pub fn new(shapes: Vec<TriangleTree>, occupants: Vec<Occupant>) -> Self {
        let bounds = |one: &Occupant| shapes[one.shape].bounds().transformed(&one.placement);
        let tree = BoxTree::new(occupants.iter().map(bounds));
        Self { shapes, occupants, tree }
    }

    /// The meshes.
    pub(crate) fn shapes(&self) -> &[TriangleTree] {
        &self.shapes
    }

    /// Where they stand.
    pub fn occupants(&self) -> &[Occupant] {
        &self.occupants
    }

    /// The occupant that a ray hits within `reach` times its direction, and where. `aim` says how it
    /// treats each occupant; none lets it through.
    pub(crate) fn cast(
        &self,
        (origin, direction): (DVec3, DVec3),
        reach: f64,
        aim: impl Fn(usize) -> Option<Aim>,
    ) -> Option<(usize, f64)> {
        let mut first = None;
        self.tree.cast(origin, direction, reach, |index, reach| {
            let Some(aim) = aim(index) else { return reach };
            let Occupant { shape, inverse, .. } = &self.occupants[index];
            let (origin, way) =
                (inverse.transform_point3(origin), inverse.transform_vector3(direction));
            let Some(hit) = self.shapes[*shape].cast(origin, way, reach, aim) else { return reach };
            first = Some((index, hit));
            if aim.any_will_do { -1.0 } else { hit }
        });
        first
    }

    /// Offers `visit` each occupant whose box may touch `region`.
    pub(crate) fn overlapping(&self, region: Aabb, mut visit: impl FnMut(usize)) {
        self.tree.overlapping(region, &mut visit);
    }

    /// The triangle nearest to `point`, in the scene's frame, and the index of its shape; if one is
    /// nearer than `reach`.
    pub(crate) fn nearest(&self, point: DVec3, reach: f64) -> Option<(Nearest, usize)> {
        let mut nearest = None;
        self.tree.search(point, reach, |index, reach| {
            let Occupant { shape, placement, inverse } = &self.occupants[index];
            let found = self.shapes[*shape].nearest(inverse.transform_point3(point), reach);
            let Some(Nearest { distance, corners }) = found else { return reach };
            let corners = corners.map(|corner| placement.transform_point3(corner));
            nearest = Some((Nearest { distance, corners }, *shape));
            distance
        });
        nearest
    }
}
