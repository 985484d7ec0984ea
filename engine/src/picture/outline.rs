//! The sides of a mesh's triangles that may be drawn as lines.

use glam::Vec3;

use crate::mesh::Mesh;

/// Normals within about 10° meet smoothly.
const COS_SMOOTH: f32 = 0.985;
/// The edge of a blend is drawn this much as dark as a sharp one.
const TANGENT_INK: f32 = 0.3;

/// A side of one or more triangles.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub ends: [u32; 2],
    /// One of the triangles.
    pub triangle: u32,
    /// The face of that triangle.
    pub face: u32,
    ink: f32,
    /// Of the triangles on either hand.
    normals: [Vec3; 2],
}

impl Line {
    /// How dark it is, from 0 to 1, to an eye in this direction.
    pub fn ink(&self, towards_eye: Vec3) -> f32 {
        // A face that is seen edge on counts as turned away, whatever the rounding.
        let [a, b] = self.normals.map(|normal| normal.dot(towards_eye) > 1e-4);
        if a == b { self.ink } else { 1.0 }
    }
}

/// The lines of a mesh, and whether it is closed. `faces` has the face of each triangle.
pub(super) fn lines(mesh: &Mesh, faces: &[u32]) -> (Vec<Line>, bool) {
    let sides = mesh.sorted_sides(0..mesh.triangles.len());
    let flat_normal = |triangle: u32| {
        let corners = mesh.triangles[triangle as usize];
        let [a, b, c] = mesh.positions(corners);
        let normal = (b - a).cross(c - a).try_normalize();
        normal.map_or(mesh.corners[corners[0] as usize].normal, |normal| normal.as_vec3())
    };
    let corner = |index: u32| mesh.corners[index as usize];
    let (mut lines, mut is_closed) = (Vec::new(), true);
    for shared in sides.chunk_by(|a, b| a.points == b.points) {
        let (triangle, corners) = (shared[0].triangle(), shared[0].corners);
        let ends = corners.map(|index| corner(index).point);
        let forward = shared.iter().filter(|side| corner(side.corners[0]).point == ends[0]).count();
        is_closed &= 2 * forward == shared.len() || ends[0] == ends[1];
        let face = faces[triangle as usize];
        let mut line = Line { ends, triangle, face, ink: 1.0, normals: [Vec3::ZERO; 2] };
        if let ([_, other], 1) = (shared, forward) {
            let (other, [to, from]) = (other.triangle(), other.corners);
            line.normals = [triangle, other].map(flat_normal);
            let agree = |a, b| corner(a).normal.dot(corner(b).normal) > COS_SMOOTH;
            // At a cone's tip they need not agree.
            if agree(corners[0], from) || agree(corners[1], to) {
                let is_edge = face != faces[other as usize];
                line.ink = if is_edge { TANGENT_INK } else { 0.0 };
            }
        }
        if line.ink > 0.0 || !line.normals[0].abs_diff_eq(line.normals[1], 1e-6) {
            lines.push(line);
        }
    }
    (lines, is_closed)
}
