//! Levels of detail: a model with less in it, or several such in one.
//!
//! The parts and instances of a model are those of its finest level. The coarser ones hang from
//! them: a body names the one that takes its place, and an instance the level that drops it.

mod chain;
mod pruning;
mod reduction;
#[cfg(test)]
mod tests;

pub use chain::{DroppedAt, Levels, MAX_LEVELS, Successor, body_at, despawn_body, successors};
pub use reduction::{Reduction, choose_level, reduce, reduce_to_levels};
