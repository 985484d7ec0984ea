//! A part's modelling history: XML that lists its features, each with its solid in a STEP file.
//! `docs/history.md` specifies it.

mod listing;
mod reader;

pub(crate) use listing::recognise;
pub use reader::read;
