use hybrep_engine::model::Model;
use hybrep_systems::{Schedule, Settings, Timing};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::error::Error;

/// Runs each system of a schedule in turn, and returns what each cost.
///
/// If `settings` has no memory limit, the limit is the memory that this process can still have.
pub fn run(
    model: &mut Model,
    schedule: Schedule,
    settings: &Settings,
) -> Result<Vec<Timing>, Error> {
    let mut settings = settings.clone();
    settings.available_memory = available_memory;
    Ok(schedule.run(model, &settings)?)
}

/// The least of what the machine, the container and the process's own cgroup have left.
pub(crate) fn available_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let own = sysinfo::get_current_pid().ok().and_then(|id| {
        let (only, nothing) = ([id], ProcessRefreshKind::nothing().without_tasks());
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&only), false, nothing);
        system.process(id)?.cgroup_limits()
    });
    // A cgroup's own figure for free memory counts the page cache as taken.
    let groups = [system.cgroup_limits(), own].into_iter().flatten();
    let left = groups.map(|group| group.total_memory.saturating_sub(group.rss));
    // A system that cannot tell says zero.
    left.chain([system.available_memory()]).filter(|&bytes| bytes > 0).min()
}
