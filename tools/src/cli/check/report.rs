//! The formats of `--report`.

use std::io::Write;

use hybrep_engine::meshing::Quality;
use hybrep_engine::model::{Model, Severity};
use hybrep_formats::{WriteError, pdf};
use hybrep_systems::Schedule;

use super::arguments::Check;
use super::page;
use super::pdf::contents;
use super::rows::{Row, Tally};
use crate::cli::failure::Failure;
use crate::cli::flags::Preset;
use crate::cli::job::Job;

#[derive(Clone, Copy)]
pub enum Format {
    Pdf,
    Page(Quality),
}

impl Format {
    /// Each with its extension.
    pub fn all(arguments: &Check) -> Result<[(&'static str, Self); 2], Failure> {
        // Faces must lie on the triangles that are tested.
        let is_meshed = arguments.mesh || arguments.against.is_some();
        let preset = if is_meshed { Preset::Standard } else { Preset::Fine };
        let quality = arguments.source.modelling.quality_or(preset)?;
        Ok([("html", Self::Page(quality)), ("pdf", Self::Pdf)])
    }

    /// Meshes a model that has been checked. It is not sewn, so the findings still fit it.
    pub fn prepare(
        self,
        model: &mut Model,
        arguments: &Check,
        job: &mut Job,
    ) -> Result<(), Failure> {
        if let Self::Page(_) = self {
            return Ok(());
        }
        let mut settings = arguments.source.modelling.settings()?;
        settings.quality = arguments.source.modelling.quality_or(Preset::Fine)?;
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
        self,
        model: &Model,
        arguments: &Check,
        (tallies, rows): (&[Tally], &[Row]),
        out: &mut impl Write,
    ) -> Result<(), WriteError> {
        match self {
            Self::Pdf => pdf::write(model, &contents(model, arguments, tallies, rows), out),
            Self::Page(quality) => {
                page::write(model, &arguments.source.input, quality, tallies, out)
            }
        }
    }
}
