//! What each stage cost.

use std::time::Duration;

use hybrep_systems::Timing;
use serde::Serialize;

use super::numbers::grouped;

/// A [`Timing`] in JSON.
#[derive(Serialize)]
pub struct Stage {
    name: &'static str,
    seconds: f64,
    items: usize,
    unit: &'static str,
}

impl From<&Timing> for Stage {
    fn from(timing: &Timing) -> Self {
        let &Timing { name, duration, items, unit, .. } = timing;
        Self { name, seconds: duration.as_secs_f64(), items, unit }
    }
}

pub fn table(timings: &[Timing], total: Duration) -> Vec<String> {
    let time =
        |name, duration: Duration| format!("{name:12}{:>10.1} ms", duration.as_secs_f64() * 1e3);
    let row = |&Timing { name, duration, items, unit, .. }: &Timing| {
        let rate = grouped((items as f64 / duration.as_secs_f64().max(1e-9)) as usize);
        format!("{}{:>15} {unit:10}{rate:>15} {unit}/s", time(name, duration), grouped(items))
    };
    timings.iter().map(row).chain([time("total", total)]).collect()
}
