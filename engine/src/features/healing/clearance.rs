//! Whether patches would run through other faces of the body.

use glam::DVec3;

use super::solid::Solid;
use crate::features::graph::Graph;
use crate::geometry::Aabb;
use crate::mesh::Mesh;
use crate::spatial::{TriangleTree, crossing};

/// The mesh of the body before any edit. Faces mostly grow, so it stands for them afterwards too.
pub(in crate::features) struct Original<'m> {
    shape: &'m TriangleTree,
    /// For each of its triangles.
    faces: Vec<u32>,
}

impl<'m> Original<'m> {
    pub fn new(mesh: &Mesh, shape: &'m TriangleTree) -> Self {
        let faces =
            (0..).zip(&mesh.patches).flat_map(|(face, it)| it.triangles.clone().map(move |_| face));
        Self { shape, faces: faces.collect() }
    }

    /// The faces that the patches of `solid` cut through, deleted ones too.
    pub fn pierced(
        &self,
        graph: &Graph,
        solid: &Solid,
        is_exempt: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let mut pierced = Vec::new();
        let first = solid.mesh.patches.len() - solid.patches.len();
        for (&host, patch) in solid.patches.iter().zip(&solid.mesh.patches[first..]) {
            for &triangle in &solid.mesh.triangles[patch.triangles.clone()] {
                let own = solid.mesh.positions(triangle);
                self.shape.overlapping(Aabb::of(own), |index| {
                    let face = graph.root(self.faces[index]);
                    if is_exempt(face) || pierced.contains(&face) {
                        return;
                    }
                    let other = self.shape.corners(index);
                    if pierces(graph, other, own, host) || pierces(graph, own, other, face) {
                        pierced.push(face);
                    }
                });
            }
        }
        pierced
    }
}

/// Whether a side of `triangle` goes through `target`, and truly through the face that it is of.
fn pierces(graph: &Graph, [a, b, c]: [DVec3; 3], target: [DVec3; 3], face: u32) -> bool {
    let is_through = |[from, to]: [DVec3; 2]| {
        let heights = [from, to].map(|end| graph.height(face, end).map(|found| found.0));
        let [Some(from), Some(to)] = heights else { return true };
        from.min(to) < -4.0 * graph.tolerance && from.max(to) > 4.0 * graph.tolerance
    };
    [[a, b], [b, c], [c, a]].into_iter().any(|side @ [from, to]| {
        crossing(from, to - from, target).is_some_and(|share| (0.0..=1.0).contains(&share))
            && is_through(side)
    })
}
