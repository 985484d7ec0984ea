//! Which placed bodies interfere, touch, or come too close.
//!
//! Meshes only say where to look. Every verdict rests on a point of one body's true surface and its
//! signed distance from the other's, found by descent from the places that the meshes suggest.

mod approach;
mod assembly;
mod encounter;
mod facing;
mod locating;
mod pair;
mod probe;
mod rims;
mod shape;
#[cfg(test)]
mod tests;

pub use assembly::{Participant, encounters};
pub use encounter::{Criteria, Encounter, Verdict};
pub use shape::{Leeway, Shape};
