//! The curves that a file gives for edges in their faces' parameters.

use std::sync::Arc;

use bevy_ecs::component::Component;
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use crate::geometry::{Curve, Surface, descend};

/// On a body whose reader was asked for them: by the source's ids of a face and an edge. A seam has two.
#[derive(Clone, Component, Debug, Default)]
pub struct ParameterCurves(pub FxHashMap<[u64; 2], Vec<ParameterCurve>>);

/// A curve on a surface.
#[derive(Clone, Debug)]
pub struct ParameterCurve {
    /// Its x and y are the file's parameters.
    pub flat: Curve,
    /// The surface's parameters are `offset + scale (x, y)`.
    pub offset: DVec2,
    /// See `offset`.
    pub scale: DVec2,
    /// What it lies on.
    pub surface: Arc<Surface>,
}

impl ParameterCurve {
    /// Its nearest points to `targets`, which run along it. Each is first sought beyond the last, and
    /// all over if that is not `near_enough`.
    pub(super) fn follow(&self, targets: &[DVec3], near_enough: f64) -> Vec<DVec3> {
        let (mut last, mut step) = (None::<f64>, 0.0);
        let foot = |&target: &DVec3| {
            let onward = last.map(|last| self.descend(target, last + step));
            let found = onward.filter(|it| it.1 <= near_enough).unwrap_or_else(|| {
                let afresh = self.descend(target, self.seek(target, near_enough));
                onward.filter(|it| it.1 < afresh.1).unwrap_or(afresh)
            });
            (step, last) = (last.map_or(0.0, |last| found.0 - last), Some(found.0));
            self.point(found.0)
        };
        targets.iter().map(foot).collect()
    }

    fn point(&self, t: f64) -> DVec3 {
        self.surface.point(self.offset + self.scale * self.flat.point(t).truncate())
    }

    fn descend(&self, target: DVec3, start: f64) -> (f64, f64) {
        let range = self.flat.range();
        let nudge = 1e-7 * if range.length().is_finite() { range.length() } else { 1.0 };
        let path = |t: f64| {
            let (here, nudge) = (self.point(t), if t + nudge > range.max { -nudge } else { nudge });
            (here, (self.point(t + nudge) - here) / nudge)
        };
        descend(path, range, target, start)
    }

    /// The curve may lie a turn or two from where the surface puts `target`.
    fn seek(&self, target: DVec3, near_enough: f64) -> f64 {
        let uv = self.surface.project(target, near_enough).0;
        let turns = self.surface.domain().ranges.map(|range| {
            let turns: &[f64] = if range.periodic { &[0.0, 1.0, -1.0, 2.0, -2.0] } else { &[0.0] };
            turns.iter().map(move |&turn| if turn == 0.0 { 0.0 } else { turn * range.length() })
        });
        let [us, vs] = turns;
        let mut best = (0.0, f64::INFINITY);
        for shift in us.flat_map(|u| vs.clone().map(move |v| DVec2::new(u, v))) {
            let t = self.flat.project(((uv + shift - self.offset) / self.scale).extend(0.0));
            let gap = self.point(t).distance(target);
            best = if gap < best.1 { (t, gap) } else { best };
            if gap <= near_enough {
                break;
            }
        }
        best.0
    }
}
