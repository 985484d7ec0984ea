//! What every command does: read, run a schedule, show progress, and account for the result.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::{Duration, Instant};

use hybrep_engine::model::{Model, Report};
use hybrep_systems::{Schedule, Settings, Timing};

use super::console::tell;
use super::display::Display;
use super::failure::{Failure, Outcome};
use super::findings::warning_lines;
use super::flags::{Common, Reading};
use super::timings::{self, Stage};
use super::watchdog::{Limits, Watchdog};
use crate::error::Error;
use crate::files::{Asked, MemoryBudget, OpenOptions, Unfinished, open_and_weigh};
use crate::running::run;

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
    /// The other files that those have referred to.
    pub asked: Asked,
}

impl<'a> Job<'a> {
    /// Starts the threads and the watchdog, which a process can do only once.
    pub fn start(common: &'a Common, limits: Limits) -> Result<Self, Failure> {
        let threads = common.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
        let job = Self {
            common,
            started: Instant::now(),
            timings: Vec::new(),
            display: Display::new(common.quiet),
            unfinished: Unfinished::default(),
            budget: None,
            wants_parameter_curves: false,
            wants_cells: false,
            asked: Asked::default(),
        };
        let (unfinished, display) = (job.unfinished.clone(), job.display.clone());
        Watchdog { unfinished, display, limits }.start().map_err(Failure::Watchdog)?;
        Ok(job)
    }

    /// The model is never dropped: the process ends sooner than a million entities can be freed.
    pub fn open(&mut self, input: &Path, reading: &Reading) -> Result<ManuallyDrop<Model>, Error> {
        let options = OpenOptions {
            encoding: reading.encoding,
            units: reading.units,
            level: reading.level,
            allowed_folders: reading.allow_folder.clone(),
            budget: self.budget.clone(),
            progress: self.display.listener(),
            parameter_curves: self.wants_parameter_curves,
            cells: self.wants_cells,
            asked: self.asked.clone(),
        };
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
    pub fn transfer<T, E>(
        &mut self,
        name: &'static str,
        work: impl FnOnce() -> Result<(T, usize), E>,
    ) -> Result<T, E> {
        let start = Instant::now();
        let (result, items) = self.display.during(name, work)?;
        self.timings.push(Timing::new(name, start.elapsed(), items, "bytes"));
        Ok(result)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The timings for JSON, if they were asked for.
    pub fn stages(&self) -> Option<Vec<Stage>> {
        self.common.timings.then(|| self.timings.iter().map(Stage::from).collect())
    }

    /// Tells the first warnings, unless asked to be quiet.
    pub fn warn(&self, report: &Report) {
        if !self.common.quiet {
            warning_lines(report).iter().for_each(tell);
        }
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
