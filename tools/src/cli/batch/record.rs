//! What became of one file: a line of the log.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::cli::counts::Counts;
use crate::cli::findings::Entry;
use crate::files::{Digest, Target};

#[derive(Clone, Copy, Deserialize, Eq, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Converted,
    /// Written, but geometry was lost.
    Incomplete,
    Failed,
    /// No model.
    Skipped,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Record {
    pub input: String,
    /// From the output folder, with forward slashes, as is the thumbnail.
    pub output: Option<String>,
    pub thumbnail: Option<String>,
    pub input_bytes: u64,
    /// Of the flags.
    pub recipe: Option<Digest>,
    #[serde(flatten)]
    pub attempt: Attempt,
}

/// The part of a record that a worker knows.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Attempt {
    pub status: Status,
    pub error: Option<String>,
    pub bytes: Option<u64>,
    pub seconds: Option<f64>,
    pub counts: Option<Counts>,
    pub findings: Vec<Entry>,
    /// None if another attempt might end otherwise.
    pub stamp: Option<Stamp>,
}

/// The content of the files that an attempt read and wrote.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Stamp {
    pub input: Digest,
    pub references: BTreeMap<String, Option<Digest>>,
    /// Empty for an input that cannot be read.
    pub outputs: Vec<Option<Digest>>,
}

impl Record {
    pub fn unconverted(input: &Path, status: Status, cause: String) -> Self {
        let (input, attempt) = (input.to_string_lossy().into(), Attempt::ended(status, cause));
        Self { input, output: None, thumbnail: None, input_bytes: 0, recipe: None, attempt }
    }

    pub fn has_output(&self) -> bool {
        matches!(self.attempt.status, Status::Converted | Status::Incomplete)
    }
}

impl Attempt {
    pub fn ended(status: Status, cause: String) -> Self {
        let (error, findings) = (Some(cause), Vec::new());
        Self { status, error, bytes: None, seconds: None, counts: None, findings, stamp: None }
    }
}

impl Stamp {
    /// Of the output, and the files that go with it.
    pub fn outputs_at(output: &Path) -> Vec<Option<Digest>> {
        let files = Target::new(output).into_iter().flat_map(|it| Vec::from_iter(it.files()));
        files.map(|file| Digest::of_file(&file).ok()).collect()
    }

    /// Whether all those files are still as they were.
    pub fn holds(&self, input: &Path, output: &Path, allowed: &[PathBuf]) -> bool {
        (self.outputs.is_empty() || self.outputs == Self::outputs_at(output))
            && Digest::of_file(input).is_ok_and(|digest| digest == self.input)
            && self.references
                == Digest::of_references(input, self.references.keys().cloned(), allowed)
    }
}

/// A relative path as a record has it.
pub fn slashed(path: &Path) -> String {
    path.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join("/")
}
