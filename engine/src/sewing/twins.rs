//! Makes one hybrid edge of the curve and the polyline that conversion gave two faces.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::hausdorff::{course, one_sided, two_sided};
use crate::topology::Brep;

/// `gone` is the same edge as `kept`.
#[derive(Clone, Copy, Debug)]
struct Pair {
    kept: u32,
    gone: u32,
}

/// Makes loops use one edge of each pair, which takes the other's polyline. False if there is none.
pub(super) fn merge_twins(brep: &mut Brep, tolerance: f64) -> bool {
    let pairs = known_pairs(brep, tolerance);
    let mut successors: Vec<u32> = (0..brep.edges.len() as u32).collect();
    for &Pair { kept, gone } in &pairs {
        successors[gone as usize] = kept;
        let polyline = brep.edges[gone as usize].polyline.take();
        let kept = &mut brep.edges[kept as usize];
        // A straight edge with a polyline and no curve would pass for a freeform one.
        let is_bare = kept.curve.is_none() && kept.polyline.is_none();
        if !is_bare || polyline.as_ref().is_none_or(|polyline| !polyline.0.is_empty()) {
            kept.polyline = polyline;
        }
    }
    for face in brep.faces.iter_mut().filter(|_| !pairs.is_empty()) {
        face.loops = face.loops.map(|edge| successors[edge as usize]);
    }
    !pairs.is_empty()
}

/// The pairs that the source had as one edge, and that are within `tolerance`.
///
/// A polyline made for a tolerance above τ fails that test. It is still joined to its curve if its
/// points lie on it, since healing can then bring it as near as wanted.
fn known_pairs(brep: &Brep, tolerance: f64) -> Vec<Pair> {
    let mut first_with = FxHashMap::default();
    let mut pairs = Vec::new();
    for (gone, edge) in (0..).zip(&brep.edges) {
        match first_with.remove(&(edge.source, edge.ends)) {
            Some(kept) if edge.polyline.is_some() => pairs.push(Pair { kept, gone }),
            _ => drop(first_with.insert((edge.source, edge.ends), gone)),
        }
    }
    let coincide = |pair: &Pair| {
        let [kept, gone] = [pair.kept, pair.gone].map(|edge| &brep.edges[edge as usize]);
        if kept.polyline.is_some() {
            return kept.polyline == gone.polyline;
        }
        let [curve, polyline] = [kept, gone].map(|edge| course(brep, edge, tolerance));
        two_sided(&curve, &polyline) < tolerance || one_sided(&polyline, &curve) < 0.1 * tolerance
    };
    pairs.into_par_iter().with_min_len(64).filter(coincide).collect()
}
