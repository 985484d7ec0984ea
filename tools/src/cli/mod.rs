//! The command line. It is in the library only so that tests can build the binary; it is no API.

mod allocator;
mod arguments;
mod cells;
mod check;
mod clash;
mod compare;
mod console;
mod convert;
mod counts;
mod display;
mod findings;
pub mod fuzzing;
mod info;
mod job;
mod numbers;
mod only;
mod picture;
mod report_page;
mod simplify;
mod size;
mod timings;
mod view;
mod watchdog;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use job::{Failure, Job, Outcome};
use watchdog::Watchdog;

const FOUND: u8 = 1;
const BAD_USAGE_OR_INPUT: u8 = 2;
const GEOMETRY_LOST: u8 = 3;

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    allocator::grow_in_large_steps();
    match execute(&Arguments::parse()) {
        Ok(Outcome::Whole) => ExitCode::SUCCESS,
        Ok(Outcome::Found) => ExitCode::from(FOUND),
        Ok(Outcome::GeometryLost) => ExitCode::from(GEOMETRY_LOST),
        Err(failure) => {
            console::tell(format_args!("error: {failure}"));
            ExitCode::from(BAD_USAGE_OR_INPUT)
        }
    }
}

fn execute(arguments: &Arguments) -> Result<Outcome, Failure> {
    let threads = arguments.common.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let job = Job::new(&arguments.common);
    let memory_limit = match &arguments.command {
        Command::Convert(convert) => convert.max_memory,
        Command::Simplify(simplify) => simplify.convert.max_memory,
        _ => None,
    };
    let (unfinished, display) = (job.unfinished.clone(), job.display.clone());
    let watchdog = Watchdog { unfinished, display, memory_limit, refusal: BAD_USAGE_OR_INPUT };
    watchdog.start().map_err(Failure::Watchdog)?;
    match &arguments.command {
        Command::Convert(convert) => convert::execute(convert, job),
        Command::Simplify(simplify) => simplify::execute(simplify, job),
        Command::Compare(compare) => compare::execute(compare, job),
        Command::Clash(check) => clash::execute(check, job),
        Command::Check(check) => check::execute(check, job),
        Command::View(view) => view::execute(view, job),
        Command::Info(source) => info::execute(source, job),
    }
}
