//! Small files that ask for much. The command runs under caps that end it if it tries to comply.

mod counts;
mod expansion;
mod names;
mod nesting;
mod references;
mod sharing;
mod texts;

use std::process::Command;

use crate::support::{Run, Scratch, command};

/// A gigabyte of memory and two minutes of CPU time: far more than a refusal takes on any machine.
const CAPS: &str = r#"ulimit -d 1048576 && ulimit -t 120 && exec "$@" --threads 2"#;

fn capped(arguments: &[&str]) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", CAPS, "sh"]).arg(command(&[]).get_program()).args(arguments);
    shell.output().unwrap().into()
}

/// What `hybrep info` says as it refuses a file.
#[track_caller]
fn refusal(name: &str, content: impl AsRef<[u8]>) -> Run {
    capped(&["info", &Scratch::new().write(name, content)]).exits(2)
}
