//! The way from an input to an output.

use std::borrow::Cow;
use std::mem::ManuallyDrop;
use std::path::Path;

use hybrep_engine::hybrid::{Classification, Effort};
use hybrep_engine::model::{Model, Severity};
use hybrep_formats::pdf::Contents;
use hybrep_systems::{Schedule, Settings};
use indicatif::DecimalBytes;
use serde::Serialize;

use super::cells::CellCounts;
use super::console::tell;
use super::counts::Counts;
use super::failure::Failure;
use super::findings::{self, Entry};
use super::flags::{Files, Preset, Size, Writing};
use super::job::Job;
use super::numbers::counted;
use super::timings::Stage;
use crate::files::{MemoryBudget, SaveOptions, Target, folder_of, is_same_file};

/// The program, its threads and its buffers.
const LEAST_MEMORY: u64 = 32_000_000;
/// The index of a STEP file takes about one byte for so many of the file's.
const BYTES_PER_INDEX_BYTE: u64 = 8;

#[derive(Serialize)]
pub struct Converted<'a> {
    input: Cow<'a, str>,
    output: Cow<'a, str>,
    bytes: u64,
    counts: Counts,
    findings: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

/// Between its steps a command may change the model.
pub struct Conversion<'a> {
    files: &'a Files,
    flags: &'a Writing,
    pub target: Target<'a>,
    pub settings: Settings,
}

impl<'a> Conversion<'a> {
    /// Refuses what can be seen to be wrong before anything is read.
    pub fn new(
        files: &'a Files,
        flags: &'a Writing,
        max_memory: Option<Size>,
        job: &mut Job,
    ) -> Result<Self, Failure> {
        let Files { input, output } = files;
        let target = Target::new(output)?;
        if let Some(file) = target.files().find(|file| is_same_file(file, input)) {
            return Err(Failure::OutputIsInput(file));
        }
        let settings = settings_for(&target, flags)?;
        job.wants_cells = target.is_of_cells() && flags.only.remark().is_none();
        job.budget = max_memory.map(|limit| budget(limit, input, output)).transpose()?;
        Ok(Self { files, flags, target, settings })
    }

    pub fn open(&self, job: &mut Job) -> Result<ManuallyDrop<Model>, Failure> {
        let mut model = job.open(&self.files.input, &self.flags.modelling.reading)?;
        self.target.shed_levels(&mut model);
        self.flags.only.apply(&mut model)?;
        Ok(model)
    }

    /// Runs the schedules that the output needs.
    pub fn process(&self, model: &mut Model, job: &mut Job) -> Result<(), Failure> {
        let Self { files, flags, target, settings } = self;
        if target.is_lightweight() || flags.modelling.is_hybrid() {
            job.run(model, Schedule::lightweight(), settings)?;
        }
        let has_cells = target.is_of_cells() && CellCounts::of(model).is_some();
        if self.is_mesh() && !has_cells {
            let mut settings = settings.clone();
            settings.only_meshes = !target.is_document();
            job.run(model, Schedule::tessellation(), &settings)?;
        } else if target.is_exact() {
            job.run(model, Schedule::refit(), settings)?;
        } else if target.is_page() {
            job.run(model, Schedule::preparation(), settings)?;
        }
        if target.is_of_cells() {
            job.run(model, Schedule::cell_quality(), settings)?;
            let left: Vec<&str> = model.source().passed_over.keys().map(String::as_str).collect();
            if has_cells && !left.is_empty() {
                let cause = format!("it has the cells alone, and no {}", left.join(" or "));
                let place = files.output.display().to_string();
                model.report_mut().add(Severity::Warning, place, cause);
            }
        }
        Ok(())
    }

    /// Writes a processed model, and returns the bytes written.
    pub fn save(&self, model: &mut Model, job: &mut Job) -> Result<u64, Failure> {
        let Self { files, flags, target, settings } = self;
        let mut document = Contents::default();
        if target.is_document() {
            document.title = title_of(&files.input);
            let Counts { parts, instances, .. } = Counts::of(model);
            let counts = [counted(parts, "part"), counted(instances, "instance")];
            document.summary.push(counts.join(", "));
            document.summary.extend(flags.only.remark());
        }
        let options = SaveOptions {
            up: flags.up,
            precision: settings.precision,
            schema: flags.schema,
            effort: settings.effort,
            vrml: flags.vrml,
            picture: flags.framing.shot(),
            quality: flags.modelling.quality_or(Preset::Fine)?,
            document,
        };
        let unfinished = job.unfinished.clone();
        let save = || {
            let saved = target.save(model, &options, &unfinished);
            saved.map(|(report, bytes)| ((report, bytes), bytes as usize))
        };
        let (report, bytes) = job.transfer("write", save)?;
        model.report_mut().findings.extend(report.findings);
        Ok(bytes)
    }

    /// Tells the warnings, the command's own `lines` and what was written, and gives that for JSON.
    pub fn account(
        &self,
        model: &'a Model,
        bytes: u64,
        job: &Job,
        lines: &[String],
    ) -> Converted<'a> {
        let (counts, output) = (Counts::of(model), &self.files.output);
        job.warn(model.report());
        if !job.common.quiet {
            lines.iter().for_each(tell);
            let cells = CellCounts::of(model).filter(|_| self.target.is_of_cells());
            let size = if let Some(counts) = cells {
                counted(counts.cells, "distinct cell")
            } else if self.is_mesh() {
                counted(counts.distinct.triangles, "distinct triangle")
            } else {
                counted(counts.distinct.faces, "distinct face")
            };
            tell(format_args!(
                "wrote {} ({}) in {:.2} s: {}, {}, {size}",
                output.display(),
                DecimalBytes(bytes),
                job.elapsed().as_secs_f64(),
                counted(counts.parts, "part"),
                counted(counts.instances, "instance"),
            ));
        }
        let (input, output) = (self.files.input.to_string_lossy(), output.to_string_lossy());
        let (findings, timings) = (findings::entries(model.report()), job.stages());
        Converted { input, output, bytes, counts, findings, timings }
    }

    fn is_mesh(&self) -> bool {
        !self.target.is_lightweight() && !self.target.is_exact() && !self.target.is_page()
    }
}

/// Refuses a limit that is plainly too low. The watchdog sees to the rest.
fn budget(limit: Size, input: &Path, output: &Path) -> Result<MemoryBudget, Failure> {
    let input_bytes = input.metadata().map_or(0, |metadata| metadata.len());
    let least =
        Size((LEAST_MEMORY + input_bytes / BYTES_PER_INDEX_BYTE).next_multiple_of(1_000_000));
    if limit < least {
        return Err(Failure::TooLittleMemory { limit, least });
    }
    Ok(MemoryBudget { bytes: limit.0, folder: folder_of(output).into() })
}

/// The heading of a PDF of this file.
pub fn title_of(input: &Path) -> String {
    input.file_name().unwrap_or_default().to_string_lossy().into()
}

/// What the flags come to for an output of this format.
pub fn settings_for(target: &Target, flags: &Writing) -> Result<Settings, Failure> {
    let Writing { prefer, effort, no_heal, modelling, .. } = flags;
    let mut settings = modelling.settings()?;
    if target.is_picture() || target.is_document() {
        settings.quality = modelling.quality_or(Preset::Fine)?;
    }
    settings.heal = !no_heal;
    settings.effort = (*effort).into();
    // Under `auto` a freeform face may become a mesh anyway, so predicting it gives up nothing.
    settings.predict |=
        settings.effort == Effort::Best && settings.classification == Classification::Auto;
    settings.prefer = (*prefer).into();
    Ok(settings)
}
