//! Sets of faces that look like features, by the convexity of the edges between them.
//!
//! These are only guesses. A set is a feature if the body can be healed without it.

mod blends;
mod candidate;
mod gaps;
mod holes;
mod mouths;
mod naming;
mod regions;
mod strip;
mod strip_search;
mod survey;
mod text;

pub(super) use blends::{Blend, blends};
pub(super) use candidate::Candidate;
pub(super) use holes::holes;
pub(super) use mouths::mouths;
pub(super) use naming::kind_of;
pub(super) use regions::regions;
pub(super) use survey::Survey;
pub(super) use text::texts;
