//! The lines to draw on triangles that came with no edges.

use hybrep_engine::glam::DVec3;
use hybrep_engine::mesh::{Mesh, Patch, Side};

/// About 42°, where shading breaks too: a chamfer is a crease, and a nine-sided hole is not.
const COS_CREASE: f64 = 0.743;

/// Pairs of the mesh's points: the sides where triangles fold sharply, and those with one triangle.
pub fn creases_and_rims<'p>(
    mesh: &Mesh,
    patches: impl Iterator<Item = &'p Patch>,
) -> [Vec<[u32; 2]>; 2] {
    let sides = mesh.sorted_sides(patches.flat_map(|patch| patch.triangles.clone()));
    let normal = |side: &Side| {
        let [a, b, c] = mesh.positions(mesh.triangles[side.triangle() as usize]);
        (b - a).cross(c - a).try_normalize()
    };
    let folds = |a: Option<DVec3>, b| a.zip(b).is_some_and(|(a, b)| a.dot(b) < COS_CREASE);
    let (mut creases, mut rims) = (Vec::<&Side>::new(), Vec::new());
    for pair in sides.chunk_by(|a, b| a.points == b.points).flat_map(|all| all.chunks(2)) {
        match pair {
            [a, b] => creases.extend(folds(normal(a), normal(b)).then_some(b)),
            _ => rims.push(pair[0].points),
        }
    }
    creases.sort_unstable_by_key(|side| side.number);
    [creases.into_iter().map(|side| side.points).collect(), rims]
}
