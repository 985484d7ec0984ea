//! The point of a B-spline surface nearest to a given one.

use glam::{DVec2, DVec3};

use super::surface::NurbsSurface;
use crate::geometry::interval::Interval;

const MAX_STEPS: usize = 40;
/// Shares of the squared distance below which a step is not worth taking: for a foot, for a height.
/// Any rougher, and the search stalls on the far side of a thin fillet.
const SETTLED: f64 = 1e-8;
const ROUGH: f64 = 1e-5;
/// Descents tried from the dense grid: a folded surface has several basins near one point.
const GRID_STARTS: usize = 8;

impl NurbsSurface {
    /// The foot of `target` reached by descent from `start`, and its distance. A periodic parameter
    /// is left unwrapped, so that a path keeps its winding.
    pub(crate) fn project_near(&self, target: DVec3, start: DVec2) -> (DVec2, f64) {
        let start = self.limit(start);
        let (uv, gap, _) = self.descend(target, start, self.evaluate(start), SETTLED);
        (uv, gap)
    }

    /// How far the surface lies from `target`, a little too far if anything, and positive if it lies
    /// along its normal. `here` is [`Self::evaluate`] at `start`.
    pub(crate) fn rough_height(&self, target: DVec3, start: DVec2, here: [DVec3; 3]) -> f64 {
        let (_, gap, [foot, du, dv]) = self.descend(target, self.limit(start), here, ROUGH);
        gap.copysign((foot - target).dot(du.cross(dv)))
    }

    fn limit(&self, uv: DVec2) -> DVec2 {
        let [u, v] = self.ranges();
        DVec2::new(u.limit(uv.x), v.limit(uv.y))
    }

    /// Stops when a step would take less than the share `settled` off the squared distance. Also
    /// gives the last evaluation.
    fn descend(
        &self,
        target: DVec3,
        mut uv: DVec2,
        mut here: [DVec3; 3],
        settled: f64,
    ) -> (DVec2, f64, [DVec3; 3]) {
        let [u, v] = self.ranges();
        let per_length = DVec2::new(u.length(), v.length()).recip();
        // Further than this, the tangent plane says nothing and a turn could be skipped.
        let reach = if u.periodic || v.periodic { 0.2 } else { 1.0 };
        let mut error = here[0].distance_squared(target);
        for _ in 0..MAX_STEPS {
            let mut step = self.descent(uv, here, target);
            let size = (step * per_length).abs().max_element();
            if size > reach {
                step *= reach / size;
            }
            let travel = (here[1] * step.x + here[2] * step.y).length_squared();
            if size < 1e-12 || travel < settled * error || !size.is_finite() {
                break;
            }
            if size < 1e-7 {
                // Convergence is quadratic, so this last step needs no check.
                return (self.limit(uv + step), (error - travel).max(0.0).sqrt(), here);
            }
            let mut halvings = 0..8;
            (uv, here, error) = loop {
                if halvings.next().is_none() {
                    return (uv, error.sqrt(), here);
                }
                let trial = self.limit(uv + step);
                let there = self.evaluate(trial);
                let trial_error = there[0].distance_squared(target);
                if trial_error < error {
                    break (trial, there, trial_error);
                }
                step /= 2.0;
            };
        }
        (uv, error.sqrt(), here)
    }

    /// The Gauss-Newton step, sliding along a side that it would otherwise cross.
    fn descent(&self, uv: DVec2, [point, du, dv]: [DVec3; 3], target: DVec3) -> DVec2 {
        let residual = target - point;
        let pull = DVec2::new(du.dot(residual), dv.dot(residual));
        let (uu, cross, vv) = (du.length_squared(), du.dot(dv), dv.length_squared());
        let [u, v] = self.ranges();
        let reach = DVec2::new(uu * u.length().powi(2), vv * v.length().powi(2));
        let alive = reach.cmpgt(DVec2::splat(1e-20 * reach.max_element()));
        let alone = || DVec2::select(alive, pull / DVec2::new(uu, vv), DVec2::ZERO);
        let determinant = uu * vv - cross * cross;
        if !alive.all() {
            return alone();
        }
        if determinant < 1e-12 * uu * vv {
            return alone() / 2.0;
        }
        let step =
            DVec2::new(pull.x * vv - pull.y * cross, pull.y * uu - pull.x * cross) / determinant;
        let is_inside =
            |range: Interval, t: f64| range.periodic || (range.min < t && t < range.max);
        if is_inside(u, uv.x) && is_inside(v, uv.y) {
            return step;
        }
        let alone = alone();
        let blocked = |axis: usize, step: DVec2| {
            step[axis] != 0.0 && self.ranges()[axis].limit(uv[axis] + step[axis]) == uv[axis]
        };
        for axis in 0..2 {
            if blocked(axis, step) && !blocked(1 - axis, alone) {
                return alone * DVec2::AXES[1 - axis];
            }
        }
        if blocked(0, alone) && blocked(1, alone) { DVec2::ZERO } else { step }
    }

    /// The foot of `target` and its distance, searching until one is within `near_enough`.
    pub(crate) fn project(&self, target: DVec3, near_enough: f64) -> (DVec2, f64) {
        let [u_knots, v_knots] = self.knots();
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (index, control) in self.row(0).iter().enumerate() {
            // Both sides are times the weight squared, which saves dividing each point.
            let scaled = control.truncate().distance_squared(target * control.w);
            if scaled < least * (control.w * control.w) {
                (nearest, least) = (index, scaled / (control.w * control.w));
            }
        }
        let columns = v_knots.count();
        let start =
            DVec2::new(u_knots.greville(nearest / columns), v_knots.greville(nearest % columns));
        let mut best = self.project_near(target, start);
        if best.1 <= near_enough {
            return best;
        }
        for start in self.grid_starts(target) {
            let found = self.project_near(target, start);
            if found.1 < best.1 {
                best = found;
            }
            if best.1 <= near_enough {
                break;
            }
        }
        best
    }

    /// The cell centres of a grid that lie nearer to `target` than their neighbours, nearest first.
    fn grid_starts(&self, target: DVec3) -> Vec<DVec2> {
        const MOST_CELLS: usize = 1 << 14;
        let probes = self.knots().each_ref().map(|knots| knots.probes());
        let thinning = (probes[0].len() * probes[1].len()).div_ceil(MOST_CELLS).isqrt();
        let [us, vs] = probes.map(|probes| {
            let centres = probes.windows(2).map(|cell| cell[0].midpoint(cell[1]));
            centres.step_by(thinning.min(probes.len().div_ceil(8))).collect::<Vec<f64>>()
        });
        let uv = |cell: usize| DVec2::new(us[cell / vs.len()], vs[cell % vs.len()]);
        let distances: Vec<f64> = (0..us.len() * vs.len())
            .map(|cell| self.evaluate(uv(cell))[0].distance_squared(target))
            .collect();
        let is_hollow = |&cell: &usize| {
            let column = cell % vs.len();
            let beside =
                [(column > 0).then(|| cell - 1), (column + 1 < vs.len()).then_some(cell + 1)];
            let neighbours =
                beside.into_iter().chain([cell.checked_sub(vs.len()), Some(cell + vs.len())]);
            neighbours
                .flatten()
                .filter_map(|other| distances.get(other))
                .all(|&other| other >= distances[cell])
        };
        let mut hollows: Vec<usize> = (0..distances.len()).filter(is_hollow).collect();
        hollows.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        hollows.into_iter().take(GRID_STARTS).map(uv).collect()
    }
}
