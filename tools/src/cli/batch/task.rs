//! One model's way through a batch: what its worker is told, and what is made of the answer.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::arguments::Batch;
use super::inputs::Input;
use super::record::{Attempt, Record, Status, slashed};
use super::worker::WORKER;
use crate::files::Digest;

pub const THUMBNAILS: &str = "thumbnails";

pub struct Task<'b> {
    pub batch: &'b Batch,
    pub recipe: &'b Digest,
    pub input: Input,
    /// From the output folder.
    pub output: PathBuf,
}

/// What a worker has left behind.
#[derive(Default, Deserialize)]
pub struct Ending {
    /// Below zero for a signal, and none if the worker did not run or had to be stopped.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Task<'_> {
    /// Those of its worker.
    pub fn arguments(&self) -> Vec<OsString> {
        let Batch { out, timeout, max_memory, writing, reducing, .. } = self.batch;
        let flag =
            |name: &str, path: PathBuf| OsString::from_iter([name.as_ref(), path.as_os_str()]);
        // A name that starts with a dash must not pass for a flag.
        let is_dashed = self.input.path.as_os_str().as_encoded_bytes().starts_with(b"-");
        let input = Path::new(if is_dashed { "." } else { "" }).join(&self.input.path);
        let mut arguments = vec![
            WORKER.into(),
            input.into(),
            flag("--output=", out.join(&self.output)),
            flag("--thumbnail=", out.join(self.thumbnail())),
            format!("--timeout={}", timeout.as_secs_f64()).into(),
        ];
        arguments.extend(max_memory.map(|limit| format!("--max-memory={}", limit.0).into()));
        arguments.extend(writing.words.iter().chain(&reducing.words).cloned());
        arguments
    }

    /// The record of an earlier attempt, if another could only end the same.
    pub fn reuse(&self, earlier: &Record) -> Option<Record> {
        let Batch { out, writing, .. } = self.batch;
        let allowed = &writing.value.modelling.reading.allow_folder;
        let is_current = earlier.recipe.as_ref() == Some(self.recipe)
            && (earlier.thumbnail.is_none() || out.join(self.thumbnail()).is_file())
            && earlier.attempt.stamp.as_ref()?.holds(
                &self.input.path,
                &out.join(&self.output),
                allowed,
            );
        is_current.then(|| self.record(earlier.attempt.clone()))
    }

    pub fn conclude(&self, ending: &Ending) -> Record {
        let told = serde_json::from_str(&ending.stdout);
        self.record(told.unwrap_or_else(|_| Attempt::ended(Status::Failed, ending.cause())))
    }

    fn record(&self, attempt: Attempt) -> Record {
        let is_drawn = attempt.bytes.is_some() && self.batch.out.join(self.thumbnail()).is_file();
        Record {
            input: self.input.path.to_string_lossy().into(),
            output: Some(slashed(&self.output)),
            thumbnail: is_drawn.then(|| slashed(&self.thumbnail())),
            input_bytes: self.input.bytes,
            recipe: Some(self.recipe.clone()),
            attempt,
        }
    }

    /// Its name is a digest, so that it meets no output in a mirrored folder of the same name.
    fn thumbnail(&self) -> PathBuf {
        let Digest(name) = Digest::of(self.output.as_os_str().as_encoded_bytes());
        Path::new(THUMBNAILS).join(name + ".png")
    }
}

impl Ending {
    pub fn unfinished(cause: String) -> Self {
        Self { stderr: cause, ..Self::default() }
    }

    fn cause(&self) -> String {
        let how = match self.code {
            None => return self.stderr.clone(),
            Some(signal @ ..0) => format!("signal {}", signal.unsigned_abs()),
            Some(code) => format!("exit code {code}"),
        };
        if let Some(error) = self.stderr.lines().find_map(|line| line.strip_prefix("error: ")) {
            return error.into();
        }
        let last_words: Vec<&str> = self.stderr.split_whitespace().take(60).collect();
        format!("its process ended with {how}. {}", last_words.join(" ")).trim_end().into()
    }
}
