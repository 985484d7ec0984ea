//! The ball that marks a finding.

use glam::DVec3;
use hybrep_engine::mesh::{Corner, Mesh, Patch};

/// An octahedron with each side in four, on the sphere of this radius about `centre`.
pub fn ball(centre: DVec3, radius: f64) -> Mesh {
    let (mut mesh, mut normals) = (Mesh::default(), Vec::<DVec3>::new());
    for octant in 0..8_u32 {
        let [x, mut y, mut z] =
            [0, 1, 2].map(|axis| DVec3::AXES[axis] * [1.0, -1.0][(octant >> axis & 1) as usize]);
        if octant.count_ones() % 2 == 1 {
            (y, z) = (z, y);
        }
        let [xy, yz, zx] = [x + y, y + z, z + x].map(DVec3::normalize);
        for corners in [[x, xy, zx], [y, yz, xy], [z, zx, yz], [xy, yz, zx]] {
            mesh.triangles.push(corners.map(|normal| {
                normals.iter().position(|&known| known == normal).unwrap_or_else(|| {
                    normals.push(normal);
                    normals.len() - 1
                }) as u32
            }));
        }
    }
    for (normal, point) in normals.into_iter().zip(0..) {
        mesh.points.push(centre + normal * radius);
        mesh.corners.push(Corner { point, normal: normal.as_vec3() });
    }
    let (corners, triangles) = (0..mesh.corners.len(), 0..mesh.triangles.len());
    mesh.patches.push(Patch { corners, triangles });
    mesh
}
