//! The geometry and the entity model of hybrep. It does no file I/O.
//!
//! This crate is an internal part of `hybrep`. Its items are promised only where `hybrep` re-exports
//! them, and may otherwise change in any release.
//!
//! Geometry is `f64`, in millimetres and radians. A body whose faces share their edges meshes to a
//! closed surface, the same on any number of threads. That the mesh does not cross itself is not
//! promised.

pub mod cells;
pub mod checks;
pub mod clash;
pub mod congruence;
pub mod decimation;
pub mod deviation;
pub mod features;
mod fitting;
pub mod geometry;
pub mod history;
pub mod hybrid;
pub mod importance;
pub mod mesh;
pub mod meshing;
pub mod model;
pub mod picture;
pub mod prediction;
pub mod recognition;
pub mod refit;
pub mod sewing;
pub mod simplification;
pub mod spatial;
#[cfg(test)]
mod testing;
pub mod topology;
pub mod triangulation;

pub use {bevy_ecs, glam};
