//! Tests of the two encodings of a lightweight model, most of them run on both.

mod geometry;
mod hbr;
mod hbx;
mod levels;
pub mod meshes;
pub mod samples;
mod seeds;
pub mod support;
mod tree;

pub use seeds::seed;
