//! The part that H-Mesh faces play in a body's mesh.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::creases::split_at_creases;
use super::edges::EdgeSamples;
use super::face::FaceMesh;
use crate::geometry::{PointKey, point_key};
use crate::mesh::{Corner, Lip};
use crate::topology::{Brep, Face, FaceGeometry, TriangleSet};

/// Copies the triangles of H-Mesh faces, whose shared points are exact copies of each other.
pub(super) fn adopt_meshed_faces(
    brep: &Brep,
    points: &mut Vec<DVec3>,
    meshes: &mut [FaceMesh],
    apex: Option<DVec3>,
) {
    if brep.faces.iter().all(|face| face.surface().is_some()) {
        return;
    }
    let mut ids: FxHashMap<PointKey, u32> =
        points.iter().map(|&point| point_key(point)).zip(0..).collect();
    for (face, mesh) in brep.faces.iter().zip(meshes) {
        let FaceGeometry::Meshed(set) = &face.geometry else { continue };
        for (index, &point) in set.points.iter().enumerate() {
            let point = *ids.entry(point_key(point)).or_insert_with(|| {
                points.push(point);
                points.len() as u32 - 1
            });
            mesh.corners.push(Corner {
                point,
                normal: set.normals.get(index).copied().unwrap_or(Vec3::ZERO),
            });
        }
        mesh.triangles.clone_from(&set.triangles);
        if set.normals.is_empty() && face.loops.is_empty() {
            split_at_creases(mesh, points);
        }
        mesh.fill_normals(|id| points[id as usize]);
        mesh.integrals = apex.map_or([0.0; 2], |apex| flat_integrals(set, apex));
    }
}

fn flat_integrals(set: &TriangleSet, apex: DVec3) -> [f64; 2] {
    set.triangles.iter().fold([0.0; 2], |[area, volume], triangle| {
        let [a, b, c] = triangle.map(|point| set.points[point as usize]);
        let cross = (b - a).cross(c - a);
        [area + cross.length() / 2.0, volume + cross.dot(a - apex) / 6.0]
    })
}

/// For each edge that has gained samples which a meshed face along it lacks, what each face holds.
pub(super) fn find_cracks(
    brep: &Brep,
    samples: &EdgeSamples,
    meshes: &[FaceMesh],
) -> Vec<Vec<Lip>> {
    let mut crack_of = FxHashMap::default();
    for pass in
        brep.faces.iter().filter(|face| face.surface().is_none()).flat_map(|face| face.loops.uses())
    {
        if samples.of(pass.edge).iter().any(|sample| !sample.is_stored) {
            let next = crack_of.len();
            crack_of.entry(pass.edge).or_insert(next);
        }
    }
    let mut cracks = vec![Vec::new(); crack_of.len()];
    for (index, face) in brep.faces.iter().enumerate().filter(|_| !crack_of.is_empty()) {
        for pass in face.loops.uses() {
            let Some(&crack) = crack_of.get(&pass.edge) else { continue };
            let held = samples
                .of(pass.edge)
                .iter()
                .filter(|sample| sample.is_stored || face.surface().is_some());
            let reversed = pass.reversed != meshes[index].opposes(pass);
            cracks[crack].push(Lip {
                face: index,
                points: held.map(|sample| sample.point).collect(),
                reversed,
            });
        }
    }
    cracks
}

/// Along its border, a curved triangle set knows its normals only from one side. Where a neighbour's
/// is close enough for the two to be tangent, it takes that one if it is exact, or else their mean.
pub(super) fn blend_normals(brep: &Brep, shared: usize, meshes: &mut [FaceMesh]) {
    /// One side's estimate can be out by half the default angle: 22°, or twice that between two.
    const COS_TANGENT: [f32; 2] = [0.927, 0.8];
    let is_estimated = |(face, mesh): (&Face, &FaceMesh)| {
        matches!(&face.geometry, FaceGeometry::Meshed(set) if set.normals.is_empty())
            && !face.loops.is_empty()
            && mesh.corners.iter().any(|corner| corner.normal.dot(mesh.corners[0].normal) < 0.9999)
    };
    let estimated: Vec<bool> = brep.faces.iter().zip(&*meshes).map(is_estimated).collect();
    if !estimated.contains(&true) {
        return;
    }
    // The normals at each shared point, as linked lists: a normal, whether it is estimated, the next.
    let mut heads = vec![u32::MAX; shared];
    let mut links: Vec<(Vec3, bool, u32)> = Vec::new();
    let is_shared = |corner: &Corner| (corner.point as usize) < shared;
    for (mesh, &is_estimated) in meshes.iter().zip(&estimated) {
        for corner in mesh.corners.iter().filter(|corner| is_shared(corner)) {
            let next = std::mem::replace(&mut heads[corner.point as usize], links.len() as u32);
            links.push((corner.normal, is_estimated, next));
        }
    }
    for (mesh, _) in meshes.iter_mut().zip(estimated).filter(|(_, is_estimated)| *is_estimated) {
        for corner in mesh.corners.iter_mut().filter(|corner| is_shared(corner)) {
            let mut sums = [Vec3::ZERO; 2];
            let mut link = heads[corner.point as usize];
            while let Some(&(normal, is_estimated, next)) = links.get(link as usize) {
                if normal.dot(corner.normal) > COS_TANGENT[usize::from(is_estimated)] {
                    sums[usize::from(is_estimated)] += normal;
                }
                link = next;
            }
            corner.normal = sums[0].normalize_or(sums[1].normalize_or(corner.normal));
        }
    }
}
