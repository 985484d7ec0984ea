//! Meshes one exact face from the samples of its edges.

mod bridge;
mod chart;
mod closure;
mod direct;
mod gauge;
mod integrals;
mod metric;
mod outline;
mod patch;
mod probes;
mod refine;
mod reframe;
mod requests;
mod sheet;
mod stages;
mod tilt;
mod trace;

pub(super) use chart::FIRST_OWN;
pub(super) use patch::FaceMesh;
pub use patch::Flaw;
pub(super) use stages::{FaceMesher, Outcome};
