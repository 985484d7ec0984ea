//! Sets of faces that look like features, by the convexity of the edges between them.
//!
//! These are only guesses. A set is a feature if the body can be healed without it.

mod blends;
mod gaps;
mod holes;
mod mouths;
mod naming;
mod regions;
mod strips;
mod survey;
mod text;

use super::healing::Opening;
use super::kinds::Kind;
pub(super) use blends::{Blend, blends};
pub(super) use holes::holes;
pub(super) use mouths::mouths;
pub(super) use naming::kind_of;
pub(super) use regions::regions;
pub(super) use survey::{Survey, area};
pub(super) use text::texts;

pub(super) struct Candidate {
    /// The ways to delete it, the best first.
    pub openings: Vec<Opening>,
    /// What it is, if that is known before its solid is.
    pub kind: Option<Kind>,
    /// For a blend, its radius or width.
    pub size: Option<f64>,
}

impl Candidate {
    fn of(faces: Vec<u32>) -> Self {
        Self { openings: vec![Opening::of(faces)], kind: None, size: None }
    }
}
