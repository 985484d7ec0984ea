//! What every command does: read, run a schedule, show progress, and account for the result.

use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hybrep_engine::meshing::QualityError;
use hybrep_engine::model::Model;
use hybrep_systems::{Schedule, Settings, Timing, Unmatched};

use super::arguments::{Common, Reading};
use super::console::tell;
use super::display::Display;
use super::size::Size;
use super::timings::{self, Stage};
use crate::error::Error;
use crate::files::{MemoryBudget, OpenOptions, Unfinished, open_and_weigh};
use crate::running::run;

/// How a command ended, if it did its work.
pub enum Outcome {
    Whole,
    /// A check found what it looks for.
    Found,
    GeometryLost,
}

/// Why a command did not do its work.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] Error),
    #[error(transparent)]
    Quality(#[from] QualityError),
    #[error("cannot write {0}: it is the input")]
    OutputIsInput(PathBuf),
    #[error("--max-memory {limit} is too little: this input needs at least {least}")]
    TooLittleMemory { limit: Size, least: Size },
    #[error("cannot write {0}: only a .hbr file holds several levels; give --lod one percentage")]
    SeveralLevels(PathBuf),
    #[error("cannot write {0}: --max-triangles is for meshes, .hbr and .hbx; give STEP a --lod")]
    BudgetForExact(PathBuf),
    #[error("simplify has no --max-memory: it needs all the bodies in memory at once")]
    BoundedSimplification,
    #[error("cannot write {0}: a report must end in {1}")]
    ReportFormat(PathBuf, &'static str),
    #[error("--only keeps nothing: {0}")]
    Only(#[from] Unmatched),
    #[error("cannot read the ports in {path}: {cause}")]
    Ports { path: PathBuf, cause: String },
    #[error("cannot take the thresholds of {place}: {cause}")]
    Profile { place: String, cause: String },
    #[error("cannot listen on 127.0.0.1:{0}: {1}")]
    Listen(u16, io::Error),
    #[error("cannot watch for Ctrl-C: {0}")]
    Watchdog(io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write to stdout: {0}")]
    Stdout(io::Error),
}

pub struct Job<'a> {
    pub common: &'a Common,
    started: Instant,
    pub timings: Vec<Timing>,
    pub display: Display,
    pub unfinished: Unfinished,
    /// For the files that it opens.
    pub budget: Option<MemoryBudget>,
    pub wants_parameter_curves: bool,
    pub wants_cells: bool,
}

impl<'a> Job<'a> {
    pub fn new(common: &'a Common) -> Self {
        Self {
            common,
            started: Instant::now(),
            timings: Vec::new(),
            display: Display::new(common.quiet),
            unfinished: Unfinished::default(),
            budget: None,
            wants_parameter_curves: false,
            wants_cells: false,
        }
    }

    /// The model is never dropped: the process ends sooner than a million entities can be freed.
    pub fn open(
        &mut self,
        input: &Path,
        &Reading { encoding, units, level }: &Reading,
    ) -> Result<ManuallyDrop<Model>, Error> {
        let (budget, progress) = (self.budget.clone(), self.display.listener());
        let (parameter_curves, cells) = (self.wants_parameter_curves, self.wants_cells);
        let options =
            OpenOptions { encoding, units, level, parameter_curves, cells, budget, progress };
        let model = self.transfer("read", || open_and_weigh(input, &options))?;
        Ok(ManuallyDrop::new(model))
    }

    pub fn run(
        &mut self,
        model: &mut Model,
        schedule: Schedule,
        settings: &Settings,
    ) -> Result<(), Error> {
        let timings = self.watching(settings, |settings| run(model, schedule, settings))?;
        self.timings.extend(timings);
        Ok(())
    }

    /// Does `work` with settings that show its progress.
    pub fn watching<T>(&self, settings: &Settings, work: impl FnOnce(&Settings) -> T) -> T {
        let mut settings = settings.clone();
        settings.progress = self.display.listener();
        self.display.during("", || work(&settings))
    }

    /// Times the reading or writing of a file. `work` gives its result and the bytes that it moved.
    pub fn transfer<T>(
        &mut self,
        name: &'static str,
        work: impl FnOnce() -> Result<(T, usize), Error>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let (result, items) = self.display.during(name, work)?;
        self.timings.push(Timing { name, duration: start.elapsed(), items, unit: "bytes" });
        Ok(result)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The timings for JSON, if they were asked for.
    pub fn stages(&self) -> Option<Vec<Stage>> {
        self.common.timings.then(|| self.timings.iter().map(Stage::from).collect())
    }

    /// Shows the timings, and names every loss.
    pub fn finish(self, models: &[&Model]) -> Outcome {
        if self.common.timings && !self.common.json {
            timings::table(&self.timings, self.elapsed()).iter().for_each(tell);
        }
        let mut outcome = Outcome::Whole;
        for loss in models.iter().flat_map(|model| model.report().losses()) {
            tell(format_args!("lost: {loss}"));
            outcome = Outcome::GeometryLost;
        }
        outcome
    }
}
