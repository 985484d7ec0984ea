//! Looks for the cheapest recipe that is measured to hold.

mod layouts;
mod pinning;
mod search;
mod truth;

use rayon::prelude::*;

use super::recipe::Recipe;
use super::restoring::{Neighbours, Outline};
use crate::geometry::Surface;
use crate::hybrid::Effort;
use crate::meshing::Limits;
use crate::topology::Brep;

/// A recipe that stands in for a face's surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The face's place in its body.
    pub face: u32,
    /// What to store.
    pub recipe: Recipe,
    /// What that gives, with its normal out of the body.
    pub surface: Surface,
}

/// Predicts those freeform faces that `is_wanted` flags and for which it saves bytes. Each lies
/// within `deviation` less `margin` of its true surface, and within half the angle of `limits`.
///
/// A recipe leans only on edges and on analytic faces, which are never dropped.
pub fn predict_faces(
    brep: &Brep,
    limits: &Limits,
    [deviation, margin]: [f64; 2],
    effort: Effort,
    is_wanted: &[bool],
) -> Vec<Prediction> {
    let is_freeform: Vec<bool> = brep
        .faces
        .iter()
        .map(|face| face.surface().is_some_and(|surface| !surface.is_analytic()))
        .collect();
    if margin >= deviation || !is_freeform.contains(&true) {
        return Vec::new();
    }
    let neighbours = Neighbours::new(brep, &is_freeform);
    let of_face = |face: u32| {
        let outline =
            Outline::new(brep, face, &neighbours).filter(|outline| !outline.0.is_empty())?;
        let truth = truth::Truth::new(brep, face, limits, deviation - margin)?;
        let (recipe, surface) = search::cheapest(&outline, truth, deviation, effort)?;
        Some(Prediction { face, recipe, surface })
    };
    let faces = (0..brep.faces.len() as u32).into_par_iter().with_max_len(1);
    let is_due = |&face: &u32| is_freeform[face as usize] && is_wanted[face as usize];
    faces.filter(is_due).filter_map(of_face).collect()
}
