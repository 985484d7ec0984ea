//! The lines to draw on triangles that came with no edges.

use std::collections::hash_map::Entry;

use hybrep_engine::glam::DVec3;
use hybrep_engine::mesh::{Mesh, Patch};
use rustc_hash::FxHashMap;

/// About 42°, where shading breaks too: a chamfer is a crease, and a nine-sided hole is not.
const COS_CREASE: f64 = 0.743;

/// Pairs of the mesh's points: the sides where triangles fold sharply, and those with one triangle.
pub fn creases_and_rims<'p>(
    mesh: &Mesh,
    patches: impl Iterator<Item = &'p Patch>,
) -> [Vec<[u32; 2]>; 2] {
    let (mut lone, mut creases) = (FxHashMap::<[u32; 2], DVec3>::default(), Vec::new());
    for &triangle in patches.flat_map(|patch| &mesh.triangles[patch.triangles.clone()]) {
        let ([a, b, c], [p, q, r]) = (mesh.positions(triangle), mesh.point_ids(triangle));
        let normal = (b - a).cross(c - a).normalize_or_zero();
        for side in [[p, q], [q, r], [r, p]].map(|[from, to]| [from.min(to), from.max(to)]) {
            match lone.entry(side) {
                Entry::Vacant(entry) => drop(entry.insert(normal)),
                Entry::Occupied(entry) => {
                    let other = entry.remove();
                    let has_area = normal != DVec3::ZERO && other != DVec3::ZERO;
                    creases.extend((has_area && other.dot(normal) < COS_CREASE).then_some(side));
                }
            }
        }
    }
    let mut rims: Vec<[u32; 2]> = lone.into_keys().collect();
    rims.sort_unstable();
    [creases, rims]
}
