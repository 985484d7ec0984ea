//! Triangles that stand on edge.
//!
//! Where a face is thinner than the sag of its chords, a corner opposite the middle of a chord makes
//! a triangle that keeps the distance but lies across the surface, or even folds over. The cure is a
//! point on the chord right opposite that corner.

use glam::DVec3;

use super::chart::Site;
use super::gauge::Gauge;
use super::sheet::Sheet;
use crate::geometry::{Surface, distance_to_segment};
use crate::meshing::edges::{EdgeSamples, Split};
use crate::triangulation::previous;

/// The cosine of the angle between a triangle's own normal and the mean of those at its corners.
pub(super) fn uprightness(sites @ [a, b, c]: [&Site; 3]) -> f64 {
    if a.id == b.id || b.id == c.id || c.id == a.id {
        return 1.0;
    }
    let own = (b.foot - a.foot).cross(c.foot - a.foot);
    let mean: DVec3 =
        sites.iter().filter(|site| site.free_axis.is_none()).map(|site| site.normal).sum();
    own.dot(mean) / (own.length_squared() * mean.length_squared()).sqrt().max(f64::MIN_POSITIVE)
}

/// The share at which the path `along` passes `point`, unless that is at one of its ends.
pub(super) fn share_opposite(point: DVec3, along: impl Fn(f64) -> DVec3) -> Option<f64> {
    const STEP: f64 = 1e-3;
    let mut share = 0.5;
    for _ in 0..4 {
        let here = along(share);
        let slope = (along(share + STEP) - here) / STEP;
        share = (share + (point - here).dot(slope) / slope.length_squared()).clamp(0.0, 1.0 - STEP);
    }
    (0.01..0.99).contains(&share).then_some(share)
}

impl Sheet<'_> {
    /// The length of a half-edge in space.
    pub fn length(&self, edge: u32) -> f64 {
        let [a, b] = self.triangulation.ends(edge).map(|end| self.sites[end as usize].foot);
        a.distance(b)
    }

    /// The worse uprightness of the two triangles on a half-edge, as they are and once flipped.
    pub fn uprightness_by_flip(&self, edge: u32) -> [f64; 2] {
        let [a, b, c, d] = self.triangulation.quad(edge).map(|vertex| &self.sites[vertex as usize]);
        [[[a, b, c], [b, a, d]], [[d, b, c], [c, a, d]]]
            .map(|[p, q]| uprightness(p).min(uprightness(q)))
    }

    /// The longest side of a triangle whose own normal is beyond the angle from the surface's.
    pub fn base_if_on_edge(&self, triangle: u32, gauge: &Gauge) -> Option<u32> {
        let sites @ [a, b, c] = self.corners(triangle);
        if !gauge.minds_angle
            || gauge.limits.is_rough
            || uprightness(sites) >= gauge.limits.cos_angle
        {
            return None;
        }
        let base = (3 * triangle..3 * triangle + 3)
            .max_by(|&a, &b| self.length(a).total_cmp(&self.length(b)))?;
        let height = (b.foot - a.foot).cross(c.foot - a.foot).length() / self.length(base);
        let is_smooth = |side: usize| gauge.is_smooth_between(sites[side], sites[(side + 1) % 3]);
        (height > gauge.limits.grain && (0..3).all(is_smooth)).then_some(base)
    }

    /// The sample opposite `point` on the edge that a half-edge follows, if it follows one.
    pub fn split_opposite(&self, edge: u32, point: DVec3, samples: &EdgeSamples) -> Option<Split> {
        let chord = self.sides[self.triangulation.label(edge)? as usize].from.chord;
        let chord = chord.filter(|chord| samples.is_bent(chord.edge))?;
        Some(Split { chord, share: share_opposite(point, |share| samples.along(chord, share).1)? })
    }

    fn apex(&self, edge: u32) -> &Site {
        &self.sites[self.triangulation.origin(previous(edge)) as usize]
    }

    /// Before refinement: the samples that line up two edges across a face whose rows will be thin.
    pub fn aligning_splits(&self, gauge: &Gauge, samples: &EdgeSamples) -> Vec<Split> {
        if matches!(gauge.surface, Surface::Cylinder { .. } | Surface::Cone { .. }) {
            return Vec::new();
        }
        let split = |edge: u32| {
            self.triangulation.label(edge)?;
            let ([a, b], apex) = (
                self.triangulation.ends(edge).map(|end| &self.sites[end as usize]),
                self.apex(edge),
            );
            // A corner further off than this, or beyond an end, is in no danger from the sag.
            let (along, arm) = (b.foot - a.foot, apex.foot - a.foot);
            if !(0.0..along.length_squared()).contains(&arm.dot(along))
                || distance_to_segment(apex.foot, a.foot, b.foot) > along.length()
            {
                return None;
            }
            let split = self.split_opposite(edge, apex.foot, samples)?;
            let opposite = samples.along(split.chord, split.share).1;
            let rows = gauge
                .limits
                .excess_turn(a.normal.lerp(b.normal, split.share).normalize_or_zero(), apex.normal);
            let row = opposite.distance(apex.foot) / rows.ceil();
            let sag = distance_to_segment(opposite, a.foot, b.foot);
            (row > gauge.limits.grain && sag > gauge.limits.angle.min(1.0) * row).then_some(split)
        };
        self.triangles()
            .flat_map(|triangle| 3 * triangle..3 * triangle + 3)
            .filter_map(split)
            .collect()
    }

    /// After refinement: the samples that would right the triangles left standing on an edge.
    pub fn righting_splits<'s>(
        &'s self,
        gauge: &'s Gauge,
        samples: &'s EdgeSamples,
    ) -> impl Iterator<Item = Split> + 's {
        let bases = self.triangles().filter_map(|triangle| self.base_if_on_edge(triangle, gauge));
        bases.filter_map(|base| self.split_opposite(base, self.apex(base).foot, samples))
    }
}
