//! The file readers and writers of hybrep.
//!
//! This crate is an internal part of [`hybrep`](https://docs.rs/hybrep). Only what that crate
//! re-exports is promised: any other item may change in any release.

pub mod acis;
mod cells;
pub mod cgns;
mod detection;
mod error;
mod facets;
pub mod glb;
mod gmsh;
pub mod hbr;
pub mod hbx;
pub mod history;
pub mod iges;
mod input;
pub mod obj;
mod ordered;
mod output;
pub mod pdf;
pub mod png;
mod reading;
pub mod step;
pub mod stl;
mod stored;
#[cfg(test)]
mod tests;
pub mod vrml;
pub mod vtk;

pub use detection::{Format, detect, read};
pub use error::ReadError;
pub use input::{decode_text, unpack};
pub use output::WriteError;
pub use reading::{Encoding, Fetch, Mapped, ReadOptions, Unit, UnknownEncoding, UnknownUnit};
