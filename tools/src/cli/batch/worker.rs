//! The process that converts one file of a batch, so that whatever befalls it befalls no other.

use std::fs;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use hybrep_engine::model::{Model, choose_level};
use hybrep_systems::{Schedule, Settings};

use super::record::{Attempt, Stamp, Status};
use crate::cli::console::print_json;
use crate::cli::conversion::Conversion;
use crate::cli::counts::Counts;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::findings;
use crate::cli::flags::{Common, Files, Size, Spelt, Writing, duration};
use crate::cli::job::Job;
use crate::cli::simplify::{Reducing, reduce};
use crate::cli::watchdog::Limits;
use crate::error::Error;
use crate::files::{Digest, SaveOptions, Target, folder_of};
use crate::running::available_memory;

/// The first argument of a worker. It is no command, so help and completions do not have it.
pub const WORKER: &str = "batch-worker";
const THUMBNAIL_SIZE: [u32; 2] = [320, 240];
/// The log has every loss, but only so many warnings of a file.
const MOST_WARNINGS: usize = 100;

#[derive(Parser)]
pub struct Worker {
    #[command(flatten)]
    files: Files,
    #[arg(long)]
    thumbnail: PathBuf,
    #[arg(long, value_parser = duration)]
    timeout: Duration,
    /// A limit that the conversion tries to keep.
    #[arg(long)]
    max_memory: Option<Size>,
    /// A limit at which it gives up.
    #[arg(long)]
    memory_share: Option<Size>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reducing: Spelt<Reducing>,
    #[command(flatten)]
    common: Common,
}

/// What so many workers at once may each take, with a tenth left to the rest of the machine.
pub fn memory_share(workers: usize) -> Option<Size> {
    available_memory().map(|bytes| Size(bytes / 10 * 9 / workers as u64))
}

impl Worker {
    /// Unless this process is something else.
    pub fn from_arguments() -> Option<Self> {
        let mut arguments = std::env::args_os().skip(1).peekable();
        (arguments.peek()? == WORKER).then(|| Self::parse_from(arguments))
    }

    /// Prints an [`Attempt`], unless it fails in a way that may pass.
    pub fn execute(&self) -> Result<Outcome, Failure> {
        let memory = self.max_memory.or(self.memory_share).or_else(|| memory_share(1));
        let limits = Limits { memory, time: Some(self.timeout), is_worker: true };
        let mut job = Job::start(&self.common, limits)?;
        let Files { input, output } = &self.files;
        // Taken first, so that a file which changes meanwhile is converted again.
        let digest = Digest::of_file(input);
        let digest = digest.map_err(|cause| Error::Open { path: input.clone(), cause })?;
        let stamp = |job: &Job, outputs| {
            let allowed = &self.writing.modelling.reading.allow_folder;
            let references = Digest::of_references(input, job.asked.all(), allowed);
            Some(Stamp { input: digest, references, outputs })
        };
        let (model, mut attempt) = match self.convert(&mut job) {
            Ok((model, bytes)) => {
                let stamp = stamp(&job, Stamp::outputs_at(output));
                let attempt = Attempt { stamp, ..describe(&model, bytes) };
                (Some(model), attempt)
            }
            Err(failure @ Failure::Library(Error::Read { .. })) => {
                let attempt = Attempt::ended(Status::Failed, failure.to_string());
                (None, Attempt { stamp: stamp(&job, Vec::new()), ..attempt })
            }
            Err(failure) => return Err(failure),
        };
        attempt.seconds = Some(job.elapsed().as_secs_f64());
        // The picture comes last, so that nothing that befalls it can undo the conversion.
        let _ = fs::remove_file(&self.thumbnail);
        print_json(&attempt).map_err(Failure::Stdout)?;
        model.map_or(Ok(()), |mut model| self.draw(&mut model, &mut job)).map(|()| Outcome::Whole)
    }

    fn convert(&self, job: &mut Job) -> Result<(ManuallyDrop<Model>, u64), Failure> {
        let simplifies = !self.reducing.words.is_empty();
        make_folder_for(&self.files.output)?;
        let budget = self.max_memory.filter(|_| !simplifies);
        let mut conversion = Conversion::new(&self.files, &self.writing, budget, job)?;
        if simplifies {
            self.reducing.value.configure(&mut conversion.settings, &conversion.target)?;
        }
        let mut model = conversion.open(job)?;
        if simplifies {
            reduce(&mut model, &conversion.settings, job)?;
        }
        conversion.process(&mut model, job)?;
        let bytes = conversion.save(&mut model, job)?;
        Ok((model, bytes))
    }

    fn draw(&self, model: &mut Model, job: &mut Job) -> Result<(), Failure> {
        choose_level(model.world_mut(), 0);
        if Counts::of(model).distinct.triangles == 0 {
            job.run(model, Schedule::tessellation(), &Settings::default())?;
        }
        let mut options = SaveOptions { up: self.writing.up, ..SaveOptions::default() };
        options.picture.viewpoint = self.writing.framing.shot().viewpoint;
        options.picture.size = THUMBNAIL_SIZE;
        make_folder_for(&self.thumbnail)?;
        Ok(Target::new(&self.thumbnail)?.save(model, &options, &job.unfinished).map(drop)?)
    }
}

fn make_folder_for(file: &Path) -> Result<(), Error> {
    let made = fs::create_dir_all(folder_of(file));
    made.map_err(|cause| Error::Write { path: folder_of(file).into(), cause: cause.into() })
}

fn describe(model: &Model, bytes: u64) -> Attempt {
    let (mut findings, mut warnings) = (findings::entries(model.report()), 0);
    findings.retain(|finding| {
        warnings += usize::from(!finding.is_loss());
        finding.is_loss() || warnings <= MOST_WARNINGS
    });
    let is_whole = model.report().losses().next().is_none();
    Attempt {
        status: if is_whole { Status::Converted } else { Status::Incomplete },
        error: None,
        bytes: Some(bytes),
        seconds: None,
        counts: Some(Counts::of(model)),
        findings,
        stamp: None,
    }
}
