//! Mirrors and scales a body, which a placement of STEP cannot.

use std::borrow::Cow;

use glam::{DAffine3, DMat3, DVec3};
use hybrep_engine::geometry::{Frame, Surface, similarity_scale};
use hybrep_engine::mesh::Patch;
use hybrep_engine::topology::{Brep, Face, FaceGeometry, TriangleSet};

use crate::output::exact::fine_mesh;

/// A distortion comes rounded to an exact similarity, if it is near one.
const SLACK: f64 = 1e-9;

/// `brep` after `distortion`, and whether its exact faces still are.
pub fn baked(mut brep: Brep, distortion: DMat3) -> (Brep, bool) {
    if distortion == DMat3::IDENTITY {
        return (brep, true);
    }
    let (map, mirrors) = (DAffine3::from_mat3(distortion), distortion.determinant() < 0.0);
    let is_even = similarity_scale(&map, SLACK).is_some();
    let is_flat = |face: &Face| matches!(face.surface(), None | Some(Surface::Plane(_)));
    let stays_exact = is_even
        || (brep.faces.iter().all(is_flat)
            && brep.edges.iter().all(|edge| edge.curve.is_none() || edge.is_straight()));
    if !stays_exact {
        brep = meshed(&brep);
    }
    let carry = |point: &mut DVec3| *point = distortion * *point;
    brep.vertices.iter_mut().for_each(|vertex| carry(&mut vertex.point));
    for edge in &mut brep.edges {
        edge.curve = edge.curve.as_ref().map(|curve| Cow::Owned(curve.transformed(&map)));
        edge.polyline.iter_mut().flat_map(|polyline| &mut polyline.to_mut().0).for_each(carry);
    }
    for face in &mut brep.faces {
        face.loops = face.loops.reversed_where(|_| mirrors);
        match &mut face.geometry {
            FaceGeometry::Exact(surface) => {
                let (image, flipped) = match **surface {
                    Surface::Plane(Frame { origin, x, z, .. }) => {
                        let normal = distortion.inverse().transpose() * z;
                        let frame = Frame::new(distortion * origin, normal, distortion * x);
                        (Surface::Plane(frame), false)
                    }
                    _ => surface.transformed(&map),
                };
                (*surface, face.reversed) = (Cow::Owned(image), face.reversed != flipped);
            }
            FaceGeometry::Meshed(set) => {
                let set = set.to_mut();
                set.points.iter_mut().for_each(carry);
                set.normals.clear();
                set.triangles.iter_mut().filter(|_| mirrors).for_each(|corners| corners.reverse());
            }
        }
    }
    (brep, stays_exact)
}

fn meshed(brep: &Brep) -> Brep<'static> {
    let mesh = fine_mesh(brep);
    let face = |(face, patch): (&Face, &Patch)| {
        let corners = mesh.corners[patch.corners.clone()].iter();
        let own = |triangle: &[u32; 3]| triangle.map(|corner| corner - patch.corners.start as u32);
        let set = TriangleSet {
            points: corners.map(|corner| mesh.points[corner.point as usize]).collect(),
            normals: Vec::new(),
            triangles: mesh.triangles[patch.triangles.clone()].iter().map(own).collect(),
        };
        Face { colour: face.colour, ..Face::meshed(face.source, set) }
    };
    let faces = brep.faces.iter().zip(&mesh.patches).map(face).collect();
    Brep { kind: brep.kind, faces, ..Brep::default() }
}
