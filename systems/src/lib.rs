//! The processing stages of hybrep, and the schedules that chain them. It does no file I/O.
//!
//! This crate is an internal part of `hybrep`. Its items are promised only where `hybrep` re-exports
//! them, and may otherwise change in any release.
//!
//! Each stage is a `bevy_ecs` system that maps a function of `hybrep-engine` over bodies on the
//! current rayon pool. Results are the same on any number of threads.

mod bodies;
mod bound;
mod budget;
mod build;
mod cells;
mod check;
mod clash;
mod classify;
mod compare;
mod convert;
mod deal;
mod forecast;
mod heal;
mod measure;
mod only;
mod patterns;
mod predict;
mod presets;
mod recognise;
mod refit;
mod request;
mod restore;
mod schedule;
mod settings;
mod sew;
mod share;
mod simplify;
mod tessellate;

pub use budget::Decimation;
pub use cells::CellStatistics;
pub use check::{Defects, Found};
pub use clash::{Clash, Clashes};
pub use compare::{BodyDeviation, Deviations, Surveyed};
pub use deal::{Dealt, Shard};
pub use hybrep_engine::model::Progress;
pub use only::{Unmatched, keep_only};
pub use request::{GivenPort, Lod, Request};
pub use schedule::{RunError, Schedule, Timing};
pub use settings::Settings;
