//! The points that a spline is fitted to.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Layout};
use crate::geometry::{NurbsSurface, sides};
use crate::refit::patch::Patch;

/// A point's parameters may slide by this share of its step, too little to pass a neighbour.
const MOST_SLIDE: f64 = 0.3;

/// A point of the curves round a face.
#[derive(Clone, Copy, Debug)]
pub(in crate::refit) struct RimPoint {
    /// The points of the patch that it lies between.
    pub side: [u32; 2],
    /// How far from the first to the second.
    pub share: f64,
    pub point: DVec3,
    /// The normal that the face should have there, or zero.
    pub normal: DVec3,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Role {
    Rim,
    Inner,
    /// It holds the surface near a triangle that it strayed from.
    Anchor,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Datum {
    pub role: Role,
    pub point: DVec3,
    /// Zero if it is not known.
    pub normal: DVec3,
    pub uv: DVec2,
    /// Where the chart put it.
    pub home: DVec2,
    /// How far the parameters change along a side of a triangle there.
    pub step: DVec2,
}

/// The rim, and the points of the patch that are not on it.
pub(super) fn gather(patch: &Patch, chart: &Chart, rim: &[RimPoint]) -> Vec<Datum> {
    let mut is_on_rim = vec![false; patch.points().len()];
    let mut data = Vec::with_capacity(rim.len() + is_on_rim.len());
    for &RimPoint { side, share, point, normal } in rim {
        is_on_rim[side[0] as usize] = true;
        let [from, to] = chart.near(side);
        let uv = match chart.layout {
            Layout::Projected(frame) => frame.to_local(point).truncate(),
            _ => from.lerp(to, share),
        };
        data.push(Datum { role: Role::Rim, point, normal, uv, home: uv, step: to - from });
    }
    let mut steps = vec![DVec2::ZERO; is_on_rim.len()];
    for side in patch.triangles.iter().flat_map(|&triangle| sides(triangle)) {
        let [from, to] = chart.near(side);
        steps[side[0] as usize] = steps[side[0] as usize].max((to - from).abs());
    }
    data.extend((0..is_on_rim.len()).filter(|&point| !is_on_rim[point]).map(|index| {
        let (point, normal, uv) =
            (patch.points()[index], patch.true_normals[index], chart.uv[index]);
        Datum { role: Role::Inner, point, normal, uv, home: uv, step: steps[index] }
    }));
    data
}

impl Datum {
    /// Moves the parameters towards the point's foot on `surface`, so that the next fit spends itself
    /// on distance alone. Returns that distance.
    pub fn settle(&mut self, surface: &NurbsSurface, layout: Layout) -> f64 {
        let (foot, distance) = surface.project_near(self.point, self.uv);
        let shift = match (layout, self.role) {
            (Layout::Projected(_), _) | (_, Role::Anchor) => DVec2::ZERO,
            (Layout::Railed, Role::Rim) => {
                let [point, du, dv] = surface.evaluate(self.uv);
                let along = du * self.step.x + dv * self.step.y;
                let slid = (self.uv - self.home).dot(self.step) / self.step.length_squared();
                let share = slid + (self.point - point).dot(along) / along.length_squared();
                self.step * share.clamp(-MOST_SLIDE, MOST_SLIDE)
            }
            (Layout::Conformal, _) => {
                (foot - self.home).clamp_length_max(MOST_SLIDE * self.step.length())
            }
            _ => (foot - self.home).min(MOST_SLIDE * self.step).max(-MOST_SLIDE * self.step),
        };
        if shift.is_finite() {
            self.uv = self.home + shift;
        }
        distance
    }
}
