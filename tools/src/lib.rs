//! Turns heavy CAD assemblies into small, watertight, measurable models.
//!
//! [`open`] a file, [`run`] a schedule of systems on its [`Model`], and [`save`] the result:
//!
//! ```
//! use hybrep::{OpenOptions, SaveOptions, Schedule, Settings};
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("pump-skid.glb");
//! # let input = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/pump-skid.step");
//!
//! let mut model = hybrep::open(input, &OpenOptions::default())?;
//! hybrep::run(&mut model, Schedule::tessellation(), &Settings::default())?;
//! hybrep::save(&model, output, &SaveOptions::default())?;
//! assert_eq!(model.report().losses().count(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The work is spread over the current rayon pool, and the bytes written are the same for any
//! number of threads. A failed [`save`] leaves an existing file as it was.
//!
//! Success does not promise that the model is whole: a face that cannot be read or meshed is left
//! out and named in [`Model::report`].

#[doc(hidden)]
pub mod cli;
mod comparing;
mod error;
mod files;
mod running;
mod serving;
mod viewer;

pub use comparing::{Comparison, compare};
pub use error::Error;
pub use files::{MemoryBudget, OpenOptions, SaveOptions, open, save};
pub use hybrep_engine as engine;
pub use hybrep_engine::clash::Criteria;
pub use hybrep_engine::hybrid::{Classification, Effort};
pub use hybrep_engine::importance::Metric;
pub use hybrep_engine::meshing::{Quality, Tolerance};
pub use hybrep_engine::model::Model;
pub use hybrep_engine::picture::{Picture, Shot, draw};
pub use hybrep_engine::refit::Prefer;
pub use hybrep_formats::glb::Up;
pub use hybrep_formats::pdf::{Contents as PdfContents, Finding as PdfFinding};
pub use hybrep_formats::step::Schema;
pub use hybrep_formats::vrml::Version as VrmlVersion;
pub use hybrep_formats::{Encoding, ReadError, Unit, WriteError};
pub use hybrep_systems as systems;
pub use hybrep_systems::{GivenPort, Lod, Progress, Request, Schedule, Settings};
pub use running::run;
