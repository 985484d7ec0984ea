//! `hybrep convert`.

use std::borrow::Cow;
use std::mem::ManuallyDrop;
use std::path::Path;

use hybrep_engine::hybrid::{Classification, Effort};
use hybrep_engine::model::{Model, Severity};
use hybrep_formats::pdf::Contents;
use hybrep_systems::{Schedule, Settings};
use indicatif::DecimalBytes;
use serde::Serialize;

use super::arguments::{Convert, Preset};
use super::cells::CellCounts;
use super::console::{print_json, tell};
use super::counts::Counts;
use super::findings::{self, Entry};
use super::job::{Failure, Job, Outcome};
use super::numbers::counted;
use super::size::Size;
use super::timings::Stage;
use crate::files::{MemoryBudget, SaveOptions, Target, folder_of};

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
    findings: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

/// The way from an input to an output, between whose steps a command may change the model.
pub struct Conversion<'a> {
    arguments: &'a Convert,
    target: Target<'a>,
    pub settings: Settings,
}

pub fn execute(arguments: &Convert, mut job: Job) -> Result<Outcome, Failure> {
    let conversion = Conversion::new(arguments, &mut job)?;
    let mut model = conversion.open(&mut job)?;
    let bytes = conversion.write(&mut model, &mut job)?;
    let converted = conversion.account(&model, bytes, &job, &[]);
    if job.common.json {
        print_json(&converted).map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&model]))
}

impl<'a> Conversion<'a> {
    /// Refuses what can be seen to be wrong before anything is read.
    pub fn new(arguments: &'a Convert, job: &mut Job) -> Result<Self, Failure> {
        let Convert { output, prefer, effort, no_heal, max_memory, source, .. } = arguments;
        let target = Target::new(output)?;
        if let Some(file) = target.files().find(|file| is_same_file(file, &source.input)) {
            return Err(Failure::OutputIsInput(file));
        }
        let mut settings = source.settings()?;
        if target.is_picture() || target.is_document() {
            settings.quality = source.quality_or(Preset::Fine)?;
        }
        settings.heal = !no_heal;
        settings.effort = (*effort).into();
        // Under `auto` a freeform face may become a mesh anyway, so predicting it gives up nothing.
        settings.predict |=
            settings.effort == Effort::Best && settings.classification == Classification::Auto;
        settings.prefer = (*prefer).into();
        job.wants_cells = target.is_of_cells() && arguments.only.remark().is_none();
        job.budget = max_memory.map(|limit| budget(limit, &source.input, output)).transpose()?;
        Ok(Self { arguments, target, settings })
    }

    pub fn holds_levels(&self) -> bool {
        self.target.holds_levels()
    }

    pub fn is_exact(&self) -> bool {
        self.target.is_exact()
    }

    pub fn open(&self, job: &mut Job) -> Result<ManuallyDrop<Model>, Failure> {
        let mut model = job.open(&self.arguments.source.input, &self.arguments.source.reading)?;
        self.target.shed_levels(&mut model);
        self.arguments.only.apply(&mut model)?;
        Ok(model)
    }

    /// Runs the schedules that the output needs, and returns the bytes written.
    pub fn write(&self, model: &mut Model, job: &mut Job) -> Result<u64, Failure> {
        let Self { arguments, target, settings } = self;
        if target.is_lightweight() || arguments.source.is_hybrid() {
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
        let mut document = Contents::default();
        if target.is_document() {
            document.title = title_of(&arguments.source.input);
            let Counts { parts, instances, .. } = Counts::of(model);
            let counts = [counted(parts, "part"), counted(instances, "instance")];
            document.summary.push(counts.join(", "));
            document.summary.extend(arguments.only.remark());
        }
        if target.is_of_cells() {
            job.run(model, Schedule::cell_quality(), settings)?;
            let left: Vec<&str> = model.source().passed_over.keys().map(String::as_str).collect();
            if has_cells && !left.is_empty() {
                let cause = format!("it has the cells alone, and no {}", left.join(" or "));
                let place = arguments.output.display().to_string();
                model.report_mut().add(Severity::Warning, place, cause);
            }
        }
        let options = SaveOptions {
            up: arguments.up,
            precision: settings.precision,
            schema: arguments.schema,
            effort: settings.effort,
            vrml: arguments.vrml,
            picture: arguments.framing.shot(),
            quality: arguments.source.quality_or(Preset::Fine)?,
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
        let (counts, output) = (Counts::of(model), &self.arguments.output);
        if !job.common.quiet {
            findings::warning_lines(model.report()).iter().chain(lines).for_each(tell);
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
        let (input, output) =
            (self.arguments.source.input.to_string_lossy(), output.to_string_lossy());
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

/// Comparing opens both, which would use up or block on an input that is a pipe.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
