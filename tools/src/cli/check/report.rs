//! The file of `--report`, in the format that its extension names.

use std::path::Path;

use hybrep_engine::meshing::Quality;
use hybrep_engine::model::{Model, Severity};
use hybrep_formats::pdf;
use hybrep_systems::Schedule;

use super::arguments::Check;
use super::page;
use super::pdf::contents;
use super::rows::{Row, Tally};
use crate::cli::arguments::Preset;
use crate::cli::convert::is_same_file;
use crate::cli::job::{Failure, Job};
use crate::error::Error;
use crate::files::{Staged, resolve};

#[derive(Clone, Copy)]
enum Format {
    Pdf,
    Page(Quality),
}

pub struct ReportFile<'a> {
    path: &'a Path,
    format: Format,
    arguments: &'a Check,
}

impl<'a> ReportFile<'a> {
    /// Checks the path as far as it can be without writing.
    pub fn new(path: &'a Path, arguments: &'a Check) -> Result<Self, Failure> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("pdf") => Format::Pdf,
            // Faces must lie on the triangles that are tested.
            Some("html") if arguments.mesh || arguments.against.is_some() => {
                Format::Page(arguments.source.settings()?.quality)
            }
            Some("html") => Format::Page(arguments.source.quality_or(Preset::Fine)?),
            _ => return Err(Failure::ReportFormat(path.into(), ".html or .pdf")),
        };
        let mut inputs =
            arguments.profile.iter().chain(&arguments.against).chain([&arguments.source.input]);
        if inputs.any(|input| is_same_file(path, input)) {
            return Err(Failure::OutputIsInput(path.into()));
        }
        resolve(path).map_err(|cause| Error::Write { path: path.into(), cause: cause.into() })?;
        Ok(Self { path, format, arguments })
    }

    /// Meshes a model that has been checked. It is not sewn, so the findings still fit it.
    pub fn prepare(&self, model: &mut Model, job: &mut Job) -> Result<(), Failure> {
        if let Format::Page(_) = self.format {
            return Ok(());
        }
        let mut settings = self.arguments.source.settings()?;
        settings.quality = self.arguments.source.quality_or(Preset::Fine)?;
        let earlier = model.report().findings.len();
        job.run(model, Schedule::tessellation_as_it_stands(), &settings)?;
        // Asking for a report must not change the verdict.
        for flaw in &mut model.report_mut().findings[earlier..] {
            (flaw.severity, flaw.cause) =
                (Severity::Warning, format!("in the report, {}", flaw.cause));
        }
        Ok(())
    }

    pub fn write(
        &self,
        model: &Model,
        tallies: &[Tally],
        rows: &[Row],
        job: &mut Job,
    ) -> Result<(), Error> {
        let unfinished = job.unfinished.clone();
        job.transfer("write", || {
            let staged = Staged::write(self.path, &unfinished, |out| match self.format {
                Format::Pdf => {
                    pdf::write(model, &contents(model, self.arguments, tallies, rows), out)
                }
                Format::Page(quality) => {
                    page::write(model, &self.arguments.source.input, quality, tallies, out)
                }
            });
            let written = staged.and_then(|staged| {
                let bytes = staged.bytes as usize;
                Ok((staged.commit()?, bytes))
            });
            written.map_err(|cause| Error::Write { path: self.path.into(), cause })
        })
    }
}
