//! The parameter at which a path comes nearest to a point.

use glam::DVec3;

use super::interval::Interval;
use super::triangle::distance_to_segment;

/// Descends from `start` to a foot of `target` on `path`, which gives a point and its derivative.
/// Returns the parameter, unwrapped, and the distance.
pub(crate) fn descend(
    path: impl Fn(f64) -> (DVec3, DVec3),
    range: Interval,
    target: DVec3,
    start: f64,
) -> (f64, f64) {
    let longest_step = if range.periodic { range.length() / 5.0 } else { range.length() };
    let mut t = range.limit(start);
    let mut here = path(t);
    let mut error = here.0.distance_squared(target);
    for _ in 0..48 {
        let step = (target - here.0).dot(here.1) / here.1.length_squared();
        if !step.is_finite() || (here.1 * step).length_squared() <= 1e-14 * error {
            break;
        }
        let step = step.clamp(-longest_step, longest_step);
        let mut trials = (0..10).map(|halvings| range.limit(t + step / f64::from(1 << halvings)));
        let better = trials.by_ref().take_while(|&trial| trial != t).find_map(|trial| {
            let there = path(trial);
            let trial_error = there.0.distance_squared(target);
            (trial_error < error).then_some((trial, there, trial_error))
        });
        let Some(better) = better else { break };
        let settled = (better.0 - t).abs() < 1e-11 * range.length().min(1.0 + t.abs());
        (t, here, error) = better;
        if settled {
            break;
        }
    }
    (t, error.sqrt())
}

/// The nearest foot of `target`, by descent inside the cells between `probes` that pass nearest.
pub(super) fn search(
    path: impl Fn(f64) -> (DVec3, DVec3),
    range: Interval,
    target: DVec3,
    probes: &[f64],
) -> (f64, f64) {
    let points: Vec<DVec3> = probes.iter().map(|&t| path(t).0).collect();
    let mut cells: Vec<(f64, f64)> = points
        .windows(2)
        .zip(probes.windows(2))
        .map(|(ends, ts)| (distance_to_segment(target, ends[0], ends[1]), ts[0].midpoint(ts[1])))
        .collect();
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    let feet = cells.iter().take(4).map(|cell| descend(&path, range, target, cell.1));
    let best = feet.min_by(|a, b| a.1.total_cmp(&b.1));
    best.unwrap_or_else(|| descend(&path, range, target, 0.0))
}
