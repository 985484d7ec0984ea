//! From meshes to a border, and back.

use rayon::prelude::*;

use super::soup::Soup;
use super::stitched::Stitched;
use crate::sewing::border::{Border, Lip};
use crate::sewing::joints::Joints;
use crate::sewing::shells::{Origin, Purpose, SewnBody, into_bodies};
use crate::topology::{BodyKind, Brep};

/// Whether a body is nothing but triangles.
pub(in crate::sewing) fn is_mesh(brep: &Brep) -> bool {
    brep.faces.iter().all(|face| face.surface().is_none() && face.loops.is_empty())
}

pub(in crate::sewing) fn sew(bodies: &[&Brep], tolerance: f64) -> Vec<SewnBody> {
    let (mut soup, mut origins) = (Soup::default(), Vec::new());
    for body in bodies {
        soup.add(body);
        let (kind, end) = (body.kind, soup.triangles.len() as u32);
        origins.push(Origin { kind, is_loose: kind == BodyKind::Sheet, end });
    }
    let joints = Joints::new(soup.points.clone(), vec![f64::INFINITY; soup.points.len()]);
    let mut border = Border::new(&soup, soup.triangles.len(), joints);
    let free = soup.link(&mut border);
    let lip = |&side: &u32| {
        let ends = soup.ends(side);
        Lip::straight(side / 3, ends, ends.map(|end| soup.points[end as usize]), &soup)
    };
    border.lips = free.par_iter().map(lip).collect();
    border.close(tolerance);
    into_bodies(&Stitched::new(&soup, &free, &mut border), border, &origins, Purpose::Keeping)
}
