//! Whether patches would run through other faces of the body.

use glam::DVec3;

use super::solid::Solid;
use crate::features::graph::Graph;
use crate::geometry::Aabb;
use crate::mesh::Mesh;
use crate::spatial::{TriangleTree, crossing};

/// Neighbours in a patch share a search of the body.
const TRIANGLES_A_QUERY: usize = 16;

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

    pub fn diagonal(&self) -> f64 {
        self.shape.bounds().diagonal()
    }

    /// The faces that the patches of `solid` cut through, deleted ones too.
    pub fn pierced(
        &self,
        graph: &Graph,
        solid: &Solid,
        is_exempt: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let (mesh, mut pierced, mut near) = (&solid.mesh, Vec::new(), Vec::new());
        let (first, depth) = (mesh.patches.len() - solid.patches.len(), graph.tolerance);
        for (&host, patch) in solid.patches.iter().zip(&mesh.patches[first..]) {
            for run in mesh.triangles[patch.triangles.clone()].chunks(TRIANGLES_A_QUERY) {
                near.clear();
                let region = Aabb::of(run.iter().flat_map(|&it| mesh.positions(it)));
                self.shape.overlapping(region, |index| {
                    let (face, other) = (graph.root(self.faces[index]), self.shape.corners(index));
                    if !is_exempt(face) && Aabb::of(other).overlaps(region) {
                        near.push((face, other));
                    }
                });
                for own in run.iter().map(|&triangle| mesh.positions(triangle)) {
                    let straddles = straddling(own, depth);
                    for &(face, other) in near.iter().filter(|it| straddles(it.1)) {
                        if !pierced.contains(&face)
                            && straddling(other, depth)(own)
                            && (pierces(graph, other, own, host)
                                || pierces(graph, own, other, face))
                        {
                            pierced.push(face);
                        }
                    }
                }
            }
        }
        pierced
    }

    /// Whether the body lies beyond a solid on all six sides, as it does round a true void.
    pub fn encloses(&self, solid: &Solid) -> bool {
        let reach = self.diagonal();
        DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]).all(|way| {
            let points = solid.mesh.points.iter().copied();
            let Some(tip) = points.max_by(|a, b| a.dot(way).total_cmp(&b.dot(way))) else {
                return false;
            };
            let mut is_met = false;
            self.shape.overlapping(Aabb::of([tip, tip + way * reach]), |index| {
                // The solid's own faces look into it.
                let other @ [a, b, c] = self.shape.corners(index);
                is_met |= (b - a).cross(c - a).dot(way) > 0.0
                    && crossing(tip, way, other).is_some_and(|distance| distance > 0.0);
            });
            is_met
        })
    }
}

/// Tests whether triangles reach more than `depth` to both sides of the plane of this one.
fn straddling([a, b, c]: [DVec3; 3], depth: f64) -> impl Fn([DVec3; 3]) -> bool {
    let normal = (b - a).cross(c - a).normalize_or_zero();
    move |corners| {
        let heights = DVec3::from(corners.map(|corner| (corner - a).dot(normal)));
        heights.min_element() < -depth && heights.max_element() > depth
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
