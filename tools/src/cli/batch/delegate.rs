//! Leaves the running of the workers to the process that started this one: the Python package's
//! cluster driver. The two are of one version, so what passes between them is not promised.

use std::io::{self, ErrorKind};

use serde::Deserialize;
use serde_json::json;

use super::task::{Ending, Task};
use crate::cli::console::print_json;
use crate::cli::failure::Failure;

#[derive(Deserialize)]
struct Answer {
    task: usize,
    #[serde(flatten)]
    ending: Ending,
}

/// Prints each worker's arguments on one line, then reads a line for each as it ends.
pub fn run(
    tasks: &[&Task],
    mut done: impl FnMut(usize, Ending) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let words = |task: &&Task| -> Vec<String> {
        task.arguments().iter().map(|word| word.to_string_lossy().into()).collect()
    };
    let all: Vec<Vec<String>> = tasks.iter().map(words).collect();
    print_json(&json!({ "tasks": all })).map_err(Failure::Stdout)?;
    let (mut lines, mut is_due) = (io::stdin().lines(), vec![true; tasks.len()]);
    for _ in tasks {
        let mut answer = || {
            let line = lines.next().ok_or(ErrorKind::UnexpectedEof)??;
            let Answer { task, ending } = serde_json::from_str(&line)?;
            let was_due = is_due.get_mut(task).is_some_and(std::mem::take);
            was_due.then_some((task, ending)).ok_or(io::Error::from(ErrorKind::InvalidData))
        };
        let (task, ending) = answer().map_err(Failure::Delegate)?;
        done(task, ending)?;
    }
    Ok(())
}
