//! The file that `--report` names.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use hybrep_formats::WriteError;

use super::failure::Failure;
use super::job::Job;
use crate::error::Error;
use crate::files::{is_same_file, resolve, write_whole};

/// `F` tells the formats that a command has.
pub struct ReportFile<'p, F> {
    path: &'p Path,
    pub format: F,
}

impl<'p, F: Copy> ReportFile<'p, F> {
    /// Checks the path as far as it can be without writing. `formats` has each one's extension.
    pub fn new<'i>(
        path: &'p Path,
        formats: &[(&str, F)],
        inputs: impl IntoIterator<Item = &'i PathBuf>,
    ) -> Result<Self, Failure> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let extension = if extension == "htm" { "html".into() } else { extension };
        let Some(&(_, format)) = formats.iter().find(|(name, _)| extension == *name) else {
            let mut names: Vec<String> = formats.iter().map(|it| format!(".{}", it.0)).collect();
            let last = names.pop().unwrap_or_default();
            let others = if names.is_empty() { String::new() } else { names.join(", ") + " or " };
            return Err(Failure::ReportFormat(path.into(), others + &last));
        };
        if inputs.into_iter().any(|input| is_same_file(path, input)) {
            return Err(Failure::OutputIsInput(path.into()));
        }
        resolve(path).map_err(|cause| Error::Write { path: path.into(), cause: cause.into() })?;
        Ok(Self { path, format })
    }

    pub fn write(
        &self,
        job: &mut Job,
        content: impl FnOnce(&mut BufWriter<File>) -> Result<(), WriteError>,
    ) -> Result<(), Error> {
        let unfinished = job.unfinished.clone();
        let write = || write_whole(self.path, &unfinished, content);
        job.transfer("write", || write().map(|bytes| ((), bytes as usize)))
    }
}
