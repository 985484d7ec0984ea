use super::loops::{has_broken_loop, mend_loops};
use super::shells::{Purpose, SewnBody};
use super::twins::merge_twins;
use super::{exact, facets};
use crate::topology::Brep;

/// An edge of no extent bounds nothing.
fn has_free_edge(brep: &Brep) -> bool {
    brep.free_edges().any(|edge| edge.ends[0] != edge.ends[1] || !edge.is_straight())
}

/// Whether a body has free edges, loops whose edges do not meet, or no topology to tell by.
pub fn needs_sewing(brep: &Brep) -> bool {
    has_free_edge(brep) || has_broken_loop(brep) || facets::is_mesh(brep) || exact::is_loose(brep)
}

/// Mends broken loops, and makes a hybrid edge of a curve and a polyline that have one source id and
/// a two-sided Hausdorff distance under `tolerance`. `None` if nothing changed.
pub fn rejoin(brep: &Brep, tolerance: f64) -> Option<Brep<'static>> {
    let (mut brep, is_broken) = (brep.borrowed(), has_broken_loop(brep));
    if is_broken {
        mend_loops(&mut brep, tolerance);
    }
    let all: Vec<u32> = (0..brep.faces.len() as u32).collect();
    (merge_twins(&mut brep, tolerance) || is_broken).then(|| brep.select(&all).into_owned())
}

/// Joins the free edges of `bodies` that lie within `tolerance` of each other, cutting long ones to
/// match short ones, and turns the faces to agree. Faces that came with no topology are sorted into
/// bodies; what has closed is a solid, and faces outward.
///
/// The bodies come in the order of their origins, the same for any number of threads.
pub fn sew(bodies: &[Brep], tolerance: f64) -> Vec<SewnBody> {
    sew_for(Purpose::Keeping, bodies, tolerance)
}

/// As [`sew`], but a solid of exact faces may be left facing inward. Finding its outside takes a
/// mesh, and [`mesh_body`](crate::meshing::mesh_body) turns its own outward in any case.
pub fn sew_for_meshing(bodies: &[Brep], tolerance: f64) -> Vec<SewnBody> {
    sew_for(Purpose::Meshing, bodies, tolerance)
}

fn sew_for(purpose: Purpose, bodies: &[Brep], tolerance: f64) -> Vec<SewnBody> {
    let (meshes, others): (Vec<usize>, Vec<usize>) =
        (0..bodies.len()).partition(|&body| facets::is_mesh(&bodies[body]));
    let run = |places: &[usize], sew: &dyn Fn(&[&Brep]) -> Vec<SewnBody>| {
        let chosen: Vec<&Brep> = places.iter().map(|&place| &bodies[place]).collect();
        let mut sewn = if chosen.is_empty() { Vec::new() } else { sew(&chosen) };
        sewn.iter_mut().for_each(|body| body.origin = places[body.origin]);
        sewn
    };
    let mut sewn = run(&others, &|chosen| exact::sew(chosen, tolerance, purpose));
    sewn.extend(run(&meshes, &|chosen| facets::sew(chosen, tolerance)));
    sewn.sort_by_key(|body| body.origin);
    sewn
}
