//! Tests of the two encodings of a lightweight model, most of them run on both.

mod geometry;
mod hbr;
mod hbx;
mod levels;
pub mod meshes;
pub mod samples;
pub mod support;
mod tree;
