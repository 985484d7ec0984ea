//! Ends the process, with nothing left behind, on a signal or when it passes a limit.
//!
//! It watches from a thread of its own, so no stage has to look up from its work.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{fs, io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use super::console::tell;
use super::display::Display;
use super::failure::REFUSED;
use super::flags::Size;
use super::numbers::rounded;
use crate::files::Unfinished;

/// The exit code of a batch's worker that has passed its memory limit.
pub const OUT_OF_MEMORY: u8 = 4;
const LOOK_EVERY: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub memory: Option<Size>,
    pub time: Option<Duration>,
    /// Whether it works for a batch, which holds its stdin open for as long as it wants the work.
    pub is_worker: bool,
}

pub struct Watchdog {
    pub unfinished: Unfinished,
    pub display: Display,
    pub limits: Limits,
}

impl Watchdog {
    pub fn start(self) -> io::Result<()> {
        let caught = Arc::new(AtomicUsize::new(0));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
        }
        // A limit on the size of files then fails the write, as a full disk does.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        if self.limits.is_worker {
            let caught = Arc::clone(&caught);
            thread::Builder::new().name("lifeline".into()).spawn(move || {
                let _ = io::copy(&mut io::stdin(), &mut io::sink());
                caught.store(SIGTERM as usize, Ordering::Relaxed);
            })?;
        }
        thread::Builder::new().name("watchdog".into()).spawn(move || self.watch(&caught)).map(drop)
    }

    fn watch(&self, caught: &AtomicUsize) {
        let (Limits { memory, time, is_worker }, started) = (self.limits, Instant::now());
        let mut gauge = memory.and_then(|limit| Some((limit, System::new().ok()?)));
        loop {
            if let signal @ 1.. = caught.load(Ordering::Relaxed) as i32 {
                self.end(128 + signal, || {
                    // A shell stops its script only if the signal itself ends the command.
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                });
            }
            if let Some((limit, system)) = &mut gauge
                && resident_bytes(system).is_some_and(|bytes| bytes > limit.0)
            {
                if is_worker {
                    self.refuse(OUT_OF_MEMORY, format!("it needs more than {limit} of memory"));
                }
                let advice = "raise it, or use fewer --threads, a coarser tolerance or an \
                              uncompressed STEP input";
                self.refuse(REFUSED, format!("cannot stay within --max-memory {limit}: {advice}"));
            }
            if let Some(limit) = time.filter(|&limit| started.elapsed() > limit) {
                self.refuse(REFUSED, too_slow(limit));
            }
            thread::sleep(LOOK_EVERY);
        }
    }

    fn refuse(&self, code: u8, cause: String) -> ! {
        self.end(code.into(), || tell(format_args!("error: {cause}")))
    }

    fn end(&self, code: i32, last_words: impl FnOnce()) -> ! {
        let names = self.unfinished.hold();
        // A file that was finished no longer has its temporary name.
        names.iter().for_each(|name| drop(fs::remove_file(name)));
        self.display.clear();
        last_words();
        process::exit(code)
    }
}

pub fn too_slow(limit: Duration) -> String {
    format!("it takes longer than the --timeout of {} s", rounded(limit.as_secs_f64()))
}

fn resident_bytes(system: &mut System) -> Option<u64> {
    let id = sysinfo::get_current_pid().ok()?;
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
    Some(system.process(id)?.memory())
}
