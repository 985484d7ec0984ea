//! A body as half-edges, which can be edited and whose edits can be replayed in any selection.

mod creases;
mod edit;
mod export;
mod places;
mod sameness;
mod structure;
mod tidy;
mod winding;

pub(super) use creases::{Crease, Fold};
pub(super) use edit::Edit;
pub(super) use places::inner_samples;
pub(super) use structure::{Graph, Half};
pub(super) use winding::{Winding, winding};
