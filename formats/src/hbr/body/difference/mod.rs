//! A body of a coarser level, as what it keeps of the finer one and a supplement.
//!
//! The supplement is a body of its own: the faces whose shapes are new, with all their edges, and
//! the other new edges. Links then say which of its members the finer body has already.

mod faces;
mod links;
mod matching;
mod plan;
mod supplement;

pub use matching::{Matches, Written};
pub use plan::{Plan, code};
pub use supplement::Supplement;
