use std::io;
use std::path::PathBuf;

use hybrep_engine::meshing::QualityError;
use hybrep_formats::{ReadError, WriteError};
use hybrep_systems::RunError;

/// Why [`open`](crate::open()), [`run`](crate::run), [`compare`](crate::compare) or
/// [`save`](crate::save) failed. The message includes the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be opened.
    #[error("cannot open {path}: {cause}")]
    #[non_exhaustive]
    Open {
        /// The input.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The input is damaged, or in no format that hybrep reads.
    #[error("cannot read {path}: {cause}")]
    #[non_exhaustive]
    Read {
        /// The input.
        path: PathBuf,
        /// What is wrong, and where.
        cause: ReadError,
    },
    /// The input does not hold the level of detail that was asked for.
    #[error("{path} has no level {percent}: {}", stored_levels(stored))]
    #[non_exhaustive]
    NoSuchLevel {
        /// The input.
        path: PathBuf,
        /// What was asked for.
        percent: f64,
        /// The percentages of its levels.
        stored: Vec<f64>,
    },
    /// The file for what does not fit in a [`MemoryBudget`](crate::MemoryBudget) cannot be made.
    #[error("cannot make a scratch file in {folder}: {cause}")]
    #[non_exhaustive]
    Scratch {
        /// Where it was to be.
        folder: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A tolerance or an angle means nothing.
    #[error(transparent)]
    Quality(#[from] QualityError),
    /// A system refused to run.
    #[error(transparent)]
    Run(#[from] RunError),
    /// The output's extension names no format that hybrep writes.
    #[error(
        "cannot write {path}: the name must end in .hbr, .hbx, .step, .stp, .vtu, .cgns, .png, .pdf, .html, .glb, .stl, .obj or .wrl"
    )]
    #[non_exhaustive]
    UnknownFormat {
        /// The output.
        path: PathBuf,
    },
    /// The output cannot be written.
    #[error("cannot write {path}: {cause}")]
    #[non_exhaustive]
    Write {
        /// The output.
        path: PathBuf,
        /// What stood in the way.
        cause: WriteError,
    },
}

fn stored_levels(percents: &[f64]) -> String {
    if percents.is_empty() {
        return "it stores no levels of detail".to_owned();
    }
    format!("it stores {}", percents.iter().map(f64::to_string).collect::<Vec<_>>().join(", "))
}
