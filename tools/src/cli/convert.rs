//! `hybrep convert`.

use std::borrow::Cow;
use std::path::Path;

use hybrep_engine::hybrid::{Classification, Effort};
use hybrep_systems::Schedule;
use indicatif::DecimalBytes;
use serde::Serialize;

use super::arguments::Convert;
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
struct Converted<'a> {
    input: Cow<'a, str>,
    output: Cow<'a, str>,
    bytes: u64,
    counts: Counts,
    findings: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

pub fn execute(arguments: &Convert, mut job: Job) -> Result<Outcome, Failure> {
    let Convert { output, up, schema, prefer, effort, vrml, no_heal, max_memory, source } =
        arguments;
    let target = Target::new(output)?;
    if let Some(file) = target.files().find(|file| is_same_file(file, &source.input)) {
        return Err(Failure::OutputIsInput(file));
    }
    let mut settings = source.settings()?;
    settings.heal = !no_heal;
    settings.effort = (*effort).into();
    // Under `auto` a freeform face may become a mesh anyway, so predicting it gives up nothing.
    settings.predict |=
        settings.effort == Effort::Best && settings.classification == Classification::Auto;
    settings.prefer = (*prefer).into();
    job.budget = max_memory.map(|limit| budget(limit, &source.input, output)).transpose()?;
    let mut model = job.open(&source.input, &source.reading)?;
    target.shed_levels(&mut model);
    if target.is_lightweight() || source.is_hybrid() {
        job.run(&mut model, Schedule::lightweight(), &settings)?;
    }
    let is_mesh = !target.is_lightweight() && !target.is_exact();
    if is_mesh {
        job.run(&mut model, Schedule::tessellation(), &settings)?;
    } else if target.is_exact() {
        job.run(&mut model, Schedule::refit(), &settings)?;
    }
    let options = SaveOptions {
        up: *up,
        precision: settings.precision,
        schema: *schema,
        effort: settings.effort,
        vrml: *vrml,
    };
    let unfinished = job.unfinished.clone();
    let save = || {
        target
            .save(&model, &options, &unfinished)
            .map(|(report, bytes)| ((report, bytes), bytes as usize))
    };
    let (report, bytes) = job.transfer("write", save)?;
    model.report_mut().findings.extend(report.findings);
    let counts = Counts::of(&model);
    if !job.common.quiet {
        findings::warning_lines(model.report()).iter().for_each(tell);
        let size = if is_mesh {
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
    if job.common.json {
        let (input, output) = (source.input.to_string_lossy(), output.to_string_lossy());
        let (findings, timings) = (findings::entries(model.report()), job.stages());
        print_json(&Converted { input, output, bytes, counts, findings, timings })
            .map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&model]))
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

/// Comparing opens both, which would use up or block on an input that is a pipe.
fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}
