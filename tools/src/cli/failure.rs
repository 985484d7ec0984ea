//! The ways in which a command ends.

use std::io;
use std::path::PathBuf;

use hybrep_engine::meshing::QualityError;
use hybrep_formats::ReadError;
use hybrep_systems::Unmatched;

use super::flags::Size;
use crate::error::Error;

/// The exit code for a [`Failure`].
pub const REFUSED: u8 = 2;

/// How a command ended, if it did its work, and its exit code.
pub enum Outcome {
    Whole = 0,
    /// A check found what it looks for.
    Found = 1,
    /// A batch went through, but for some files.
    SomeFailed = REFUSED as isize,
    GeometryLost = 3,
}

/// Why a command did not do its work.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    #[error(transparent)]
    Quality(#[from] QualityError),
    #[error("cannot write {0}: it is the input")]
    OutputIsInput(PathBuf),
    #[error("--max-memory {limit} is too little: this input needs at least {least}")]
    TooLittleMemory { limit: Size, least: Size },
    #[error("cannot write {0}: only a .hbr file holds several levels; give --lod one percentage")]
    SeveralLevels(PathBuf),
    #[error("cannot write {0}: --max-triangles is for meshes, .hbr and .hbx; give STEP a --lod")]
    BudgetForExact(PathBuf),
    #[error("simplify has no --max-memory: it needs all the bodies in memory at once")]
    BoundedSimplification,
    #[error("cannot write {0}: a shard must be a .hbr file; `hybrep merge` writes other formats")]
    ShardFormat(PathBuf),
    #[error("cannot merge {0}: {1}")]
    Shard(PathBuf, ReadError),
    #[error("cannot merge: {0}")]
    Merge(ReadError),
    #[error("cannot write into {0}: {1}")]
    BatchFolder(PathBuf, String),
    #[error("there is no model among the inputs")]
    NoModels,
    #[error("cannot hand the files to the cluster: {0}")]
    Delegate(io::Error),
    #[error("cannot write {0}: a report must end in {1}")]
    ReportFormat(PathBuf, String),
    #[error("--only keeps nothing: {0}")]
    Only(#[from] Unmatched),
    #[error("cannot read the ports in {path}: {cause}")]
    Ports { path: PathBuf, cause: String },
    #[error("cannot take the thresholds of {place}: {cause}")]
    Profile { place: String, cause: String },
    #[error("cannot listen on 127.0.0.1:{0}: {1}")]
    Listen(u16, io::Error),
    #[error("cannot watch for Ctrl-C: {0}")]
    Watchdog(io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write to stdout: {0}")]
    Stdout(io::Error),
}
