//! The command line. It is in the library only so that tests can build the binary; it is no API.

mod allocator;
mod arguments;
mod batch;
mod cells;
mod check;
mod clash;
mod compare;
mod console;
mod conversion;
mod convert;
mod counts;
mod display;
mod examples;
mod failure;
mod findings;
mod flags;
pub mod fuzzing;
mod info;
mod instances;
mod job;
mod merge;
mod numbers;
mod page;
mod report_file;
mod simplify;
mod timings;
mod view;
mod watchdog;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use failure::{Failure, Outcome, REFUSED};
use job::Job;
use watchdog::Limits;

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    allocator::grow_in_large_steps();
    let ended = match batch::Worker::from_arguments() {
        Some(worker) => worker.execute(),
        None => execute(&Arguments::parse()),
    };
    ExitCode::from(ended.map_or_else(refuse, |outcome| outcome as u8))
}

fn refuse(failure: Failure) -> u8 {
    console::tell(format_args!("error: {failure}"));
    REFUSED
}

fn execute(Arguments { command, common }: &Arguments) -> Result<Outcome, Failure> {
    let memory = if let Command::Convert(convert) = command { convert.max_memory } else { None };
    let job = Job::start(common, Limits { memory, ..Limits::default() })?;
    match command {
        Command::Convert(convert) => convert::execute(convert, job),
        Command::Simplify(simplify) => simplify::execute(simplify, job),
        Command::Compare(compare) => compare::execute(compare, job),
        Command::Clash(check) => clash::execute(check, job),
        Command::Check(check) => check::execute(check, job),
        Command::View(view) => view::execute(view, job),
        Command::Info(source) => info::execute(source, job),
        Command::Batch(batch) => batch::execute(batch, &job),
        Command::Merge(merge) => merge::execute(merge, job),
        Command::Completions { shell } => print_completions(*shell),
    }
}

fn print_completions(shell: Shell) -> Result<Outcome, Failure> {
    // The generator panics if its output fails, as a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "hybrep", &mut script);
    console::print_bytes(&script).map(|()| Outcome::Whole).map_err(Failure::Stdout)
}
