//! Constrained Delaunay triangulation in the plane, with exact predicates.
//!
//! Constraints are directed and may touch, overlap or cross. Each triangle gets the winding number
//! of the constraints round it, so no loop has to be marked as outer.

mod constraints;
mod half_edges;
mod insertion;
mod predicates;
#[cfg(test)]
mod tests;

pub(crate) use constraints::Crossing;
pub use half_edges::Triangulation;
pub(crate) use half_edges::{next, previous};
pub(crate) use insertion::Location;
pub(crate) use predicates::orientation;
