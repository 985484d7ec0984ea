//! Runs the workers on this machine.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::task::{Ending, Task};
use super::worker::memory_share;
use crate::cli::failure::Failure;
use crate::cli::flags::Size;
use crate::cli::watchdog::{OUT_OF_MEMORY, too_slow};

/// A worker keeps its own time limit, and cleans up. It is killed if it is this much later.
const GRACE: Duration = Duration::from_secs(3);

/// Runs `jobs` tasks at once, in their order, and tells `done` of each. Its error ends the run.
///
/// With no `--max-memory`, each worker gets a share of the memory, and those that need more are run
/// again at the end, one at a time.
pub fn run(
    tasks: &[&Task],
    jobs: usize,
    mut done: impl FnMut(usize, Ending) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let is_shared = jobs.min(tasks.len()) > 1 && tasks[0].batch.max_memory.is_none();
    let share = is_shared.then(|| memory_share(jobs.min(tasks.len()))).flatten();
    run_sharing(tasks, jobs, share, &mut done, run_worker)
}

fn run_sharing(
    tasks: &[&Task],
    jobs: usize,
    share: Option<Size>,
    done: &mut impl FnMut(usize, Ending) -> Result<(), Failure>,
    worker: impl Fn(&Task, usize, Option<Size>) -> Ending + Sync,
) -> Result<(), Failure> {
    let cores = rayon::current_num_threads();
    let sizes: Vec<u64> = tasks.iter().map(|task| task.input.bytes).collect();
    let (threads, next, mut hungry) =
        (threads(&sizes, cores, jobs), AtomicUsize::new(0), Vec::new());
    thread::scope(|scope| {
        let (sender, endings) = mpsc::channel();
        for _ in 0..jobs.min(tasks.len()) {
            let (sender, next, threads, worker) = (sender.clone(), &next, &threads, &worker);
            scope.spawn(move || {
                loop {
                    let place = next.fetch_add(1, Ordering::Relaxed);
                    let Some(task) = tasks.get(place) else { break };
                    if sender.send((place, worker(task, threads[place], share))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        endings.into_iter().try_for_each(|(place, ending)| {
            let is_hungry = ending.code == Some(OUT_OF_MEMORY.into()) && ending.stdout.is_empty();
            if share.is_some() && is_hungry {
                hungry.push(place);
                return Ok(());
            }
            done(place, ending)
        })
    })?;
    hungry.into_iter().try_for_each(|place| done(place, worker(tasks[place], cores, None)))
}

/// Each file gets the cores in proportion to what is left, so that a huge one does not end last.
fn threads(sizes: &[u64], cores: usize, jobs: usize) -> Vec<usize> {
    let mut left: u64 = sizes.iter().sum();
    let for_file = |&bytes: &u64| {
        let due = (cores as f64 * bytes as f64 / left.max(1) as f64).round() as usize;
        left -= bytes;
        due.max(cores / jobs).max(1)
    };
    sizes.iter().map(for_file).collect()
}

fn run_worker(task: &Task, threads: usize, share: Option<Size>) -> Ending {
    let start = || {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(task.arguments()).arg(format!("--threads={threads}"));
        command.args(share.map(|share| format!("--memory-share={}", share.0)));
        supervise(&mut command, task.batch.timeout)
    };
    start().unwrap_or_else(|cause| Ending::unfinished(format!("cannot start its process: {cause}")))
}

/// The worker's stdin stays open meanwhile, and so closes if this process is killed.
fn supervise(command: &mut Command, limit: Duration) -> io::Result<Ending> {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn()?;
    let (_lifeline, stdout, stderr) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let stderr = scope.spawn(|| text_of(stderr));
        let stdout = scope.spawn(move || (text_of(stdout), drop(running)).0);
        let is_stuck = ended.recv_timeout(limit + GRACE) == Err(RecvTimeoutError::Timeout);
        if is_stuck {
            child.kill()?;
        }
        let code = code_of(child.wait()?);
        let [stdout, stderr] = [stdout, stderr].map(|reader| reader.join().unwrap_or_default());
        Ok(match is_stuck {
            true => Ending { stdout, ..Ending::unfinished(too_slow(limit)) },
            false => Ending { code, stdout, stderr },
        })
    })
}

fn text_of(pipe: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    // What came before an error is all that there is to go by.
    let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into()
}

fn code_of(status: ExitStatus) -> Option<i32> {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Some(-signal);
    }
    status.code()
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;
    use crate::cli::batch::arguments::Batch;
    use crate::cli::batch::inputs::Input;
    use crate::files::Digest;

    #[test]
    fn a_file_that_outweighs_the_rest_gets_most_of_the_cores() {
        assert_eq!(threads(&[900, 25, 25, 25, 25], 8, 8), [7, 2, 3, 4, 8]);
        assert_eq!(threads(&[1; 40], 8, 4)[..2], [2, 2]);
    }

    #[test]
    fn a_file_that_needs_more_than_its_share_is_run_again_alone() {
        let flags = Batch::augment_args(clap::Command::new("")).get_matches_from(["", "a", "-o=b"]);
        let (batch, recipe) = (&Batch::from_arg_matches(&flags).unwrap(), &Digest::of(b""));
        let tasks = [300, 50, 10].map(|bytes| {
            let [path, absolute, relative, output] = Default::default();
            Task { batch, recipe, input: Input { path, absolute, relative, bytes }, output }
        });
        let worker = |task: &Task, _, share: Option<Size>| {
            let fits = share.is_none_or(|share| task.input.bytes <= share.0);
            Ending { code: Some(if fits { 0 } else { OUT_OF_MEMORY.into() }), ..Ending::default() }
        };
        let mut ended = Vec::new();
        let mut done = |place, ending: Ending| {
            ended.push((place, ending.code));
            Ok(())
        };
        run_sharing(&tasks.each_ref(), 2, Some(Size(100)), &mut done, worker).unwrap();
        assert_eq!((ended.len(), ended[2]), (3, (0, Some(0))));
    }

    #[cfg(unix)]
    #[test]
    fn a_worker_that_does_not_keep_its_limit_is_killed() {
        let ending = supervise(&mut Command::new("cat"), Duration::from_millis(1)).unwrap();
        assert!(ending.stderr.contains("longer than the --timeout"), "{}", ending.stderr);
    }
}
