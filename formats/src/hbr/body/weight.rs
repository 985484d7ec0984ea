use hybrep_engine::geometry::Surface;
use hybrep_engine::topology::{Brep, Face, FaceGeometry};

/// The work of coding a body, in edges.
pub fn weight(brep: &Brep) -> usize {
    let of_face = |face: &Face| match (&face.geometry, face.surface()) {
        (FaceGeometry::Meshed(set), _) => set.triangles.len(),
        (_, Some(Surface::Nurbs(nurbs))) => nurbs.controls().len(),
        _ => 0,
    };
    4 + brep.edges.len() + brep.faces.iter().map(of_face).sum::<usize>() / 3
}
