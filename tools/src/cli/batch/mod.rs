//! `hybrep batch`.

mod arguments;
mod delegate;
mod index;
mod inputs;
pub(super) mod log;
mod naming;
mod pool;
mod record;
mod tally;
mod task;
mod worker;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub use arguments::Batch;
use index::INDEX;
use log::{LOG, Log};
use rayon::prelude::*;
use record::{Record, slashed};
use serde::Serialize;
use tally::{Tally, troubles};
use task::{Ending, THUMBNAILS, Task};
pub use worker::Worker;

use super::console::{print_json, tell};
use super::conversion::{settings_for, title_of};
use super::failure::{Failure, Outcome};
use super::job::Job;
use super::numbers::{counted, grouped};
use crate::files::{Digest, Target, folder_of, normalised, remove_abandoned, write_whole};

#[derive(Serialize)]
struct Batched<'a> {
    log: Cow<'a, str>,
    index: Cow<'a, str>,
    #[serde(flatten)]
    tally: &'a Tally,
    files: &'a [Record],
}

pub fn execute(batch: &Batch, job: &Job) -> Result<Outcome, Failure> {
    let recipe = &recipe(batch)?;
    let (inputs, others) = inputs::find(&batch.inputs, &batch.out)?;
    if inputs.is_empty() {
        others.iter().flat_map(troubles).for_each(tell);
        return Err(Failure::NoModels);
    }
    let out = prepare_folder(&batch.out)?;
    let mut log = Log::open(&batch.out)?;
    let outputs = naming::outputs(&inputs, &out, &batch.to);
    let task = |(input, output)| Task { batch, recipe, input, output };
    let tasks: Vec<Task> = inputs.into_iter().zip(outputs).map(task).collect();
    sweep(&batch.out, &tasks);

    let reuse =
        |task: &Task| task.reuse(log.latest(slashed(&task.output)).filter(|_| !batch.force)?);
    let mut records: Vec<Option<Record>> =
        job.display.during("resume", || tasks.par_iter().map(reuse).collect());
    let reused = records.iter().flatten().count();
    if reused > 0 && !job.common.quiet {
        let all = counted(tasks.len(), "model");
        tell(format_args!("an earlier run has finished {} of the {all}", grouped(reused)));
    }
    records.iter().flatten().chain(&others).flat_map(troubles).for_each(tell);
    others.iter().try_for_each(|record| log.add(record))?;
    work(batch, &tasks, &mut records, &mut log, job)?;
    sweep(&batch.out, &tasks);

    let records: Vec<Record> = records.into_iter().flatten().chain(others).collect();
    let (tally, index) = (Tally::of(&records, reused), batch.out.join(INDEX));
    write_whole(&index, &job.unfinished, |page| {
        Ok(index::write(&title_of(&out), &records, &tally, page)?)
    })?;
    if !job.common.quiet {
        let seconds = job.elapsed().as_secs_f64();
        tell(format_args!("{} in {seconds:.1} s; see {}", tally.line(), index.display()));
    }
    if job.common.json {
        let log = batch.out.join(LOG);
        let (log, index) = (log.to_string_lossy(), index.to_string_lossy());
        print_json(&Batched { log, index, tally: &tally, files: &records })
            .map_err(Failure::Stdout)?;
    }
    Ok(tally.outcome())
}

/// The digest of all that decides an output but its input. Refuses flags that every file would.
fn recipe(Batch { to, writing, reducing, .. }: &Batch) -> Result<Digest, Failure> {
    let any_output = format!("*.{to}");
    let target = Target::named(Path::new(&any_output))?;
    let mut settings = settings_for(&target, &writing.value)?;
    reducing.value.configure(&mut settings, &target)?;
    let ports = &settings.simplification.ports;
    Ok(Digest::of_making(format_args!("{:?} {:?} {ports:?}", writing.words, reducing.words)))
}

/// Returns its absolute path.
fn prepare_folder(out: &Path) -> Result<PathBuf, Failure> {
    let refuse = |cause: String| Failure::BatchFolder(out.into(), cause);
    if index::is_foreign(out) {
        return Err(refuse(format!("it has an {INDEX} that no batch wrote")));
    }
    fs::create_dir_all(out)
        .and_then(|()| normalised(out))
        .map_err(|cause| refuse(cause.to_string()))
}

/// Clears what killed workers have left half written.
fn sweep(out: &Path, tasks: &[Task]) {
    let folders: BTreeSet<&Path> = tasks.iter().map(|task| folder_of(&task.output)).collect();
    let folders = folders.into_iter().chain([".", THUMBNAILS].map(Path::new));
    folders.for_each(|folder| remove_abandoned(&out.join(folder)));
}

/// Gives each task that has none its record, the largest first.
fn work(
    batch: &Batch,
    tasks: &[Task],
    records: &mut [Option<Record>],
    log: &mut Log,
    job: &Job,
) -> Result<(), Failure> {
    let mut places: Vec<usize> = (0..tasks.len()).filter(|&it| records[it].is_none()).collect();
    places.sort_by_key(|&place| Reverse(tasks[place].input.bytes));
    let due: Vec<&Task> = places.iter().map(|&place| &tasks[place]).collect();
    let total_bytes = due.iter().map(|task| task.input.bytes as usize).sum();
    let (progress, mut count, mut bytes) = (job.display.listener(), 0, 0);
    let done = |place: usize, ending: Ending| {
        let record = due[place].conclude(&ending);
        (count, bytes) = (count + 1, bytes + record.input_bytes as usize);
        job.display.suspend(|| {
            if let Some(output) = record.output.as_ref().filter(|_| !job.common.quiet) {
                let end = if record.has_output() { output } else { "failed" };
                tell(format_args!("[{count}/{}] {} -> {end}", due.len(), record.input));
            }
            troubles(&record).iter().for_each(tell);
        });
        progress.report("batch", bytes, total_bytes);
        Ok(log.add(records[places[place]].insert(record))?)
    };
    let jobs = batch.jobs.map_or(rayon::current_num_threads(), usize::from);
    job.display.during("batch", || match batch.delegate {
        true => delegate::run(&due, done),
        false => pool::run(&due, jobs, done),
    })
}
