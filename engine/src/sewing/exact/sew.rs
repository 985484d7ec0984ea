//! From bodies to a border, and back.

use rayon::prelude::*;

use super::faces::Faces;
use super::stitched::Stitched;
use crate::geometry::Aabb;
use crate::meshing::Limits;
use crate::sewing::border::Border;
use crate::sewing::shells::{Origin, Purpose, SewnBody, into_bodies};
use crate::topology::{BodyKind, Brep, Pass};

/// Lips are compared at points between which they turn by at most so many degrees.
const COURSE_ANGLE: f64 = 20.0;

pub(in crate::sewing) fn sew(bodies: &[&Brep], tolerance: f64, purpose: Purpose) -> Vec<SewnBody> {
    let mut end = 0;
    let origin = |body: &&Brep| {
        end += body.faces.len() as u32;
        Origin { kind: body.kind, is_loose: is_loose(body), end }
    };
    let origins: Vec<Origin> = bodies.iter().map(origin).collect();
    let mut all = Brep::default();
    let brep = if let [only] = bodies {
        *only
    } else {
        bodies.iter().for_each(|body| all.append(body));
        &all
    };
    let faces = Faces::of(brep);
    let mut border = Border::new(&faces, brep.faces.len(), faces.joints());
    // Edges that agree go first, so that one bad loop cannot turn the faces beyond it.
    for opposed in [true, false] {
        for &([a, b], count) in &faces.passes {
            if count == 2 && (a.1 != b.1) == opposed {
                border.link([a.0, b.0], opposed);
            }
        }
    }
    let free: Vec<u32> =
        (0..brep.edges.len() as u32).filter(|&edge| faces.is_sewable(edge)).collect();
    let size = Aabb::of(brep.vertices.iter().map(|vertex| vertex.point)).diagonal();
    let limits = Limits::by_angle(COURSE_ANGLE, size.max(tolerance));
    border.lips = free.par_iter().with_max_len(64).map(|&edge| faces.lip(edge, &limits)).collect();
    border.close(tolerance);
    into_bodies(&Stitched::new(&faces, &free, &mut border), border, &origins, purpose)
}

/// Whether a body is a sheet in which no two faces share an edge.
pub(in crate::sewing) fn is_loose(brep: &Brep) -> bool {
    let shares = |&([a, b], count): &([Pass; 2], u32)| count > 2 || (count == 2 && a.0 != b.0);
    brep.kind == BodyKind::Sheet
        && brep.faces.iter().all(|face| face.surface().is_some())
        && !Faces::of(brep).passes.iter().any(shares)
}
