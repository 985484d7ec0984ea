//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use hybrep_systems::Progress;
use indicatif::{ProgressBar, ProgressStyle};

const REDRAW_EVERY: Duration = Duration::from_millis(100);
const SPINNER: &str = "{msg:12} {spinner} {elapsed}";
const BAR: &str = "{msg:12} {wide_bar} {percent:>3}%  {eta:>3} left";

/// One line on stderr that shows the stage under way. It is empty where nobody watches.
#[derive(Clone)]
pub struct Display(Option<Arc<Mutex<Option<Line>>>>);

struct Line {
    bar: ProgressBar,
    stage: &'static str,
}

impl Display {
    pub fn new(quiet: bool) -> Self {
        Self((!quiet && io::stderr().is_terminal()).then(Arc::default))
    }

    /// Shows a spinner during `work`, and a bar for each stage of it that reports its progress.
    pub fn during<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        if let Some(mut line) = self.line() {
            let bar = ProgressBar::no_length().with_style(style(SPINNER)).with_message(stage);
            bar.enable_steady_tick(REDRAW_EVERY);
            *line = Some(Line { bar, stage: "" });
        }
        let result = work();
        self.clear();
        result
    }

    pub fn listener(&self) -> Progress {
        let display = self.clone();
        let listen = move |stage, done, total| {
            if let Some(Some(line)) = display.line().as_deref_mut() {
                line.advance(stage, done as u64, total as u64);
            }
        };
        if self.0.is_some() { Progress::new(listen) } else { Progress::default() }
    }

    /// Takes the bar away while `print` writes lines of its own.
    pub fn suspend(&self, print: impl FnOnce()) {
        match self.line().as_deref() {
            Some(Some(line)) => line.bar.suspend(print),
            _ => print(),
        }
    }

    pub fn clear(&self) {
        if let Some(line) = self.line().and_then(|mut line| line.take()) {
            line.bar.finish_and_clear();
        }
    }

    fn line(&self) -> Option<MutexGuard<'_, Option<Line>>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Line {
    fn advance(&mut self, stage: &'static str, done: u64, total: u64) {
        if (self.stage, self.bar.length()) != (stage, Some(total)) {
            self.stage = stage;
            // A stage starts with no total, and some never have one.
            self.bar.set_style(style(if total == 0 { SPINNER } else { BAR }));
            self.bar.set_message(stage);
            self.bar.reset();
            self.bar.set_length(total);
        }
        // Threads report out of order.
        self.bar.set_position(self.bar.position().max(done));
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

#[cfg(test)]
mod tests {
    use indicatif::ProgressDrawTarget;

    use super::*;

    #[test]
    fn a_bar_never_goes_back_until_the_next_stage() {
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        let mut line = Line { bar: bar.clone(), stage: "" };
        line.advance("read", 70, 100);
        line.advance("read", 40, 100);
        assert_eq!((bar.position(), bar.length()), (70, Some(100)));
        line.advance("write", 2, 5);
        assert_eq!((bar.position(), bar.message().as_str()), (2, "write"));
    }

    #[test]
    fn both_templates_are_valid() {
        assert!([SPINNER, BAR].iter().all(|text| ProgressStyle::with_template(text).is_ok()));
    }
}
