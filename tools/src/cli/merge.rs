//! `hybrep merge`.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, Command, FromArgMatches};
use hybrep_engine::model::{Model, Report, Severity};
use hybrep_formats::hbr::{self, Merged, Merger};
use hybrep_formats::{ReadOptions, unpack};
use indicatif::DecimalBytes;
use serde::Serialize;

use super::console::{print_json, tell};
use super::conversion::Conversion;
use super::failure::{Failure, Outcome};
use super::findings::{self, Entry};
use super::flags::{Files, Writing};
use super::job::Job;
use super::numbers::counted;
use super::timings::Stage;
use crate::error::Error;
use crate::files::{Target, is_same_file, write_whole};

#[derive(Args)]
pub struct Merge {
    /// Every shard of one conversion, in any order
    #[arg(value_name = "SHARDS", required = true)]
    shards: Vec<PathBuf>,
    /// The .hbr file to write. Any other format is what convert would make of that by default
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
}

#[derive(Serialize)]
struct Joined<'a> {
    shards: usize,
    output: Cow<'a, str>,
    bytes: u64,
    findings: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

pub fn execute(Merge { shards, output }: &Merge, mut job: Job) -> Result<Outcome, Failure> {
    let target = Target::new(output)?;
    if let Some(file) = target.files().find(|file| shards.iter().any(|it| is_same_file(file, it))) {
        return Err(Failure::OutputIsInput(file));
    }
    let merged = job.transfer("read", || gather(shards))?;
    let (bytes, later) = if target.is_hbr() {
        let unfinished = job.unfinished.clone();
        let write = || write_whole(output, &unfinished, |out| merged.write(out));
        (job.transfer("write", || write().map(|bytes| (bytes, bytes as usize)))?, Report::default())
    } else {
        convert(&merged, output, &mut job)?
    };
    let mut account = Model::default();
    for (place, cause) in merged.losses() {
        account.report_mut().add(Severity::Lost, place, cause);
    }
    account.report_mut().findings.extend(later.findings);

    job.warn(account.report());
    if !job.common.quiet {
        let [parts, instances] = merged.counts();
        tell(format_args!(
            "wrote {} ({}) from {}: {}, {}",
            output.display(),
            DecimalBytes(bytes),
            counted(shards.len(), "shard"),
            counted(parts, "part"),
            counted(instances, "instance"),
        ));
    }
    if job.common.json {
        let (findings, timings) = (findings::entries(account.report()), job.stages());
        let (shards, output) = (shards.len(), output.to_string_lossy());
        print_json(&Joined { shards, output, bytes, findings, timings })
            .map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&account]))
}

/// Also gives the bytes read.
fn gather(shards: &[PathBuf]) -> Result<(Merged, usize), Failure> {
    let (mut merger, mut total) = (Merger::default(), 0);
    for path in shards {
        let bytes = fs::read(path).map_err(|cause| Error::Open { path: path.clone(), cause })?;
        unpack(&bytes)
            .and_then(|bytes| merger.add(&path.to_string_lossy(), &bytes))
            .map_err(|cause| Failure::Shard(path.clone(), cause))?;
        total += bytes.len();
    }
    Ok((merger.finish().map_err(Failure::Merge)?, total))
}

/// Returns the bytes written, and the findings that this has added.
fn convert(merged: &Merged, output: &Path, job: &mut Job) -> Result<(u64, Report), Failure> {
    let mut joined = Vec::new();
    merged.write(&mut joined).map_err(|cause| Error::Write { path: output.into(), cause })?;
    let mut model = hbr::read(&joined, &ReadOptions::default()).map_err(Failure::Merge)?;
    let stored = model.report().findings.len();

    let no_flags = Writing::augment_args(Command::new("")).get_matches_from([""]);
    let defaults = Writing::from_arg_matches(&no_flags).unwrap_or_else(|error| error.exit());
    let files = Files { input: output.with_extension("hbr"), output: output.into() };
    let conversion = Conversion::new(&files, &defaults, None, job)?;
    conversion.target.shed_levels(&mut model);
    conversion.process(&mut model, job)?;
    let bytes = conversion.save(&mut model, job)?;
    let mut report = model.report().clone();
    report.findings.drain(..stored);
    Ok((bytes, report))
}
