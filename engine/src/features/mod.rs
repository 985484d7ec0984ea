//! The features of a plain B-rep, and the body without any selection of them.
//!
//! Features are found by peeling: whatever looks like one is deleted and its neighbours are
//! extended, the smallest first, until only the blank is left. That gives each its exact solid, and
//! a list of edits of which any part can be replayed.

mod decomposition;
mod feature;
mod finding;
mod graph;
mod healing;

mod kinds;
mod peeling;
mod removals;
mod sets;
#[cfg(test)]
mod tests;

pub use decomposition::{Decomposition, Reduced, decompose};
pub use feature::{Feature, Mouth, Probe};
pub(crate) use feature::{lattice, spread};
pub use kinds::{Kind, Obstacle};
