//! Measures how far a chord or a triangle strays from the surface.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Site};
use crate::geometry::{Surface, distance_to_segment};
use crate::meshing::quality::Limits;

/// A freeform surface can hide more between the points that are measured.
const FREEFORM_MARGIN: f64 = 0.95;
/// An estimate above this share of the bound is checked at more points.
pub(super) const CLOSE_CALL: f64 = 0.6;
/// A normal that jumps by more than about 3° marks a crease.
const COS_CREASE: f64 = 0.9986;

/// How well one chord follows the surface.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    /// How far the surface lies above the chord's middle.
    pub sag: f64,
    /// How far the chord strays at worst.
    pub worst: f64,
    /// The number of pieces that the chord needs, if that is more than one.
    pub excess: f64,
}

pub(super) struct Gauge<'a> {
    pub surface: &'a Surface,
    pub limits: Limits,
    pub distance: f64,
    /// For u and v, the rising values at which the normal jumps. No mesh can bound the turn there.
    creases: [Vec<f64>; 2],
    /// A step in u within which a chord of a cylinder or cone is sure to fit.
    safe_step: f64,
    pub minds_angle: bool,
}

impl<'a> Gauge<'a> {
    pub fn new(surface: &'a Surface, limits: &Limits) -> Self {
        let margin = match surface {
            _ if surface.is_analytic() => 1.0 + 1e-6,
            _ => FREEFORM_MARGIN,
        };
        let safe_step = match surface {
            Surface::Cylinder { radius, .. } => limits.arc_step(*radius),
            _ => -1.0,
        };
        let distance = margin * limits.distance;
        Self {
            surface,
            limits: *limits,
            distance,
            creases: Default::default(),
            safe_step,
            minds_angle: true,
        }
    }

    /// Looks for creases between `min` and `max`.
    pub fn find_creases(&mut self, min: DVec2, max: DVec2) {
        if self.surface.is_analytic() {
            return;
        }
        // A swept surface is the same all along an unbounded parameter.
        let (min, max) = (
            DVec2::select(min.is_finite_mask(), min, DVec2::ZERO),
            DVec2::select(max.is_finite_mask(), max, DVec2::ONE),
        );
        for axis in 0..2 {
            let mut joints = self.surface.joints(axis, min[axis], max[axis]);
            let step = DVec2::AXES[axis] * 1e-8 * (max - min);
            joints.retain(|&value| {
                let jumps = |share: f64| {
                    let mut uv = min.lerp(max, share);
                    uv[axis] = value;
                    let [before, after] =
                        [uv - step, uv + step].map(|uv| self.surface.evaluate(uv).1);
                    before.dot(after) < COS_CREASE
                };
                value > min[axis] && value < max[axis] && [0.1, 0.5, 0.9].into_iter().any(jumps)
            });
            self.creases[axis] = joints;
        }
    }

    /// The axis and value of a crease between `a` and `b`: the middle one of many.
    fn crease_between(&self, a: DVec2, b: DVec2) -> Option<(usize, f64)> {
        (0..2).filter(|&axis| !self.creases[axis].is_empty()).find_map(|axis| {
            let margin = 1e-4 * (b[axis] - a[axis]).abs() + 1e-12 * a[axis].abs();
            let below = |value: f64| self.creases[axis].partition_point(|&crease| crease < value);
            let (first, end) =
                (below(a[axis].min(b[axis]) + margin), below(a[axis].max(b[axis]) - margin));
            (first < end).then(|| (axis, self.creases[axis][(first + end) / 2]))
        })
    }

    fn is_on_crease_across(&self, axis: usize, uv: DVec2) -> bool {
        let slack = 1e-9 * (1.0 + uv[axis].abs());
        let above = self.creases[axis].partition_point(|&crease| crease < uv[axis] - slack);
        self.creases[axis].get(above).is_some_and(|&crease| crease <= uv[axis] + slack)
    }

    /// Whether the normal at `uv` may be either side's.
    fn is_on_crease(&self, uv: DVec2) -> bool {
        (0..2).any(|axis| self.is_on_crease_across(axis, uv))
    }

    /// Whether the normals at both ends of a chord speak for the surface between them.
    pub fn is_smooth_between(&self, a: &Site, b: &Site) -> bool {
        let agree = a.free_axis.is_some()
            || b.free_axis.is_some()
            || self.limits.excess_turn(a.normal, b.normal) == 0.0;
        agree && !self.is_on_crease(a.uv) && self.crease_between(a.uv, b.uv).is_none()
    }

    fn runs_along_crease(&self, a: DVec2, b: DVec2) -> bool {
        (0..2).any(|axis| {
            [a, a.midpoint(b), b].into_iter().all(|uv| self.is_on_crease_across(axis, uv))
        })
    }

    /// How many times the allowed angle the normal turns by from `a` to `b`; zero if within it.
    pub fn excess_turn(&self, a: &Site, b: &Site) -> f64 {
        let on_pole = a.free_axis.is_some() || b.free_axis.is_some();
        let excess = self.limits.excess_turn(a.normal, b.normal);
        if excess == 0.0 || (self.surface.is_analytic() && !on_pole) {
            return excess;
        }
        let (from, to) = (a.uv_towards(b.uv), b.uv_towards(a.uv));
        if a.foot.distance(b.foot) <= self.limits.grain
            || self.crease_between(from, to).is_some()
            || self.runs_along_crease(from, to)
        {
            return 0.0;
        }
        // The normal at an end may be another side's: on a crease, a pole or a degenerate corner.
        let [near, far] =
            [1e-3, 1.0 - 1e-3].map(|share| self.surface.evaluate(from.lerp(to, share)).1);
        self.limits.excess_turn(near, far)
    }

    /// The signed height of the surface above `point`, which lies near `uv`, and the normal at `uv`.
    pub fn height(&self, point: DVec3, uv: DVec2) -> (f64, DVec3) {
        let spline = match self.surface {
            Surface::Nurbs(nurbs) => Some((nurbs, nurbs.evaluate(uv))),
            _ => None,
        };
        let (foot, normal) = match spline {
            Some((nurbs, here)) => self.surface.normal_from(uv, here, |uv| nurbs.evaluate(uv)),
            None => self.surface.evaluate(uv),
        };
        let (height, reach) = ((foot - point).dot(normal), foot.distance(point));
        if reach <= 0.5 * self.distance || reach <= 1.01 * height.abs() {
            return (reach.copysign(height).clamp(-2.0 * height.abs(), 2.0 * height.abs()), normal);
        }
        if let Some((nurbs, here)) = spline {
            return (nurbs.rough_height(point, uv, here), normal);
        }
        let (nearest, gap) = self.surface.project_near(point, uv);
        let (foot, normal_there) = self.surface.evaluate(nearest);
        (gap.min(reach).copysign((foot - point).dot(normal_there)), normal)
    }

    /// Whether a chord fits with no need to measure it.
    #[inline]
    pub fn surely_fits(&self, a: &Site, b: &Site) -> bool {
        (a.uv.x - b.uv.x).abs() <= self.safe_step || (a.id == b.id && a.free_axis.is_some())
    }

    /// How far the surface lies above a chord's middle.
    pub fn sag(&self, a: &Site, b: &Site) -> f64 {
        self.height(a.foot.midpoint(b.foot), a.uv_towards(b.uv).midpoint(b.uv_towards(a.uv))).0
    }

    pub fn fit(&self, a: &Site, b: &Site) -> Fit {
        if self.surely_fits(a, b) {
            return Fit::default();
        }
        let (from, to) = (a.uv_towards(b.uv), b.uv_towards(a.uv));
        let (sag, normal) = self.height(a.foot.midpoint(b.foot), from.midpoint(to));
        let mut worst = sag.abs();
        let regular = a.free_axis.is_none() && b.free_axis.is_none();
        if regular && !self.is_on_crease(from) && !self.is_on_crease(to) {
            // The slopes at the ends show an S-bend, which the middle misses.
            let twist = (b.foot - a.foot).dot(a.normal + b.normal).abs() / 2.0;
            for t in [0.43, 0.35, 0.25] {
                worst = worst.max(t * (1.0 - t) * (4.0 * sag.abs() + twist * (1.0 - 2.0 * t)));
            }
        }
        if (CLOSE_CALL * self.distance..self.distance).contains(&worst) {
            for t in [0.3, 0.7] {
                worst = worst.max(self.height(a.foot.lerp(b.foot, t), from.lerp(to, t)).0.abs());
            }
        }
        let mut excess = if worst > self.distance { (worst / self.distance).sqrt() } else { 0.0 };
        if self.minds_angle {
            excess = excess.max(self.excess_turn(a, b));
            // Ends that agree may lie a whole turn apart.
            if self.limits.excess_turn(a.normal, normal) > 0.0
                || self.limits.excess_turn(normal, b.normal) > 0.0
            {
                let uv = from.midpoint(to);
                let middle =
                    Site { uv, foot: self.surface.point(uv), normal, id: a.id, free_axis: None };
                if self.crease_between(from, to).is_none() {
                    let halves = [self.excess_turn(a, &middle), self.excess_turn(&middle, b)];
                    excess = excess.max(halves[0] + halves[1]);
                }
            }
        }
        Fit { sag, worst, excess }
    }

    /// Of a few points inside a triangle, and `likely`, the weights and height of the worst.
    pub fn worst_inside(&self, corners: [&Site; 3], likely: Option<DVec3>) -> (DVec3, f64) {
        let spread = [
            DVec3::splat(1.0 / 3.0),
            DVec3::new(0.56, 0.22, 0.22),
            DVec3::new(0.22, 0.56, 0.22),
            DVec3::new(0.22, 0.22, 0.56),
        ];
        let height = |weights: DVec3| {
            let (mut point, mut regular) = (DVec3::ZERO, DVec3::ZERO);
            for (site, weight) in corners.iter().zip(weights.to_array()) {
                point += site.foot * weight;
                regular +=
                    site.uv.extend(1.0) * if site.free_axis.is_none() { weight } else { 1e-9 };
            }
            let meridian = regular.truncate() / regular.z;
            let uv =
                (0..3).map(|corner| corners[corner].uv_towards(meridian) * weights[corner]).sum();
            (weights, self.height(point, uv).0.abs())
        };
        spread
            .into_iter()
            .chain(likely)
            .map(height)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }

    /// The new sites that divide the line from `a` to `b` into chords that fit, in order.
    pub fn divide(&self, chart: &mut Chart, a: &Site, b: &Site) -> Vec<Site> {
        let mut sites = Vec::new();
        self.divide_into(chart, [a, b], &mut sites, 0);
        sites
    }

    fn divide_into(
        &self,
        chart: &mut Chart,
        [a, b]: [&Site; 2],
        sites: &mut Vec<Site>,
        depth: u32,
    ) {
        const DEEPEST: u32 = 20;
        let excess = self.fit(a, b).excess.max(self.hidden_excess(a, b));
        if excess > 0.0 && depth < DEEPEST {
            let cut = chart.new_site(a.uv.lerp(b.uv, self.cut_share([a, b], excess, |uv| uv)));
            self.divide_into(chart, [a, &cut], sites, depth + 1);
            sites.push(cut);
            self.divide_into(chart, [&cut, b], sites, depth + 1);
        }
    }

    /// A line that refinement may not split is also checked between its ends and its middle.
    fn hidden_excess(&self, a: &Site, b: &Site) -> f64 {
        // A long chord near the top of a torus can pass through the surface at its middle.
        if self.surface.is_analytic() && !matches!(self.surface, Surface::Torus { .. }) {
            return 0.0;
        }
        if self.crease_between(a.uv, b.uv).is_some() {
            return 2.0;
        }
        let strays = |step: u32| {
            let point = self.surface.point(a.uv.lerp(b.uv, f64::from(step) / 17.0));
            distance_to_segment(point, a.foot, b.foot) > self.distance
        };
        if (1..17).any(strays) { 2.0 } else { 0.0 }
    }

    /// Where to cut a chord: on a crease, or at a whole number of the pieces that it needs.
    /// The share is of the straight line between the chord's images under `stretch`.
    pub fn cut_share(
        &self,
        [a, b]: [&Site; 2],
        excess: f64,
        stretch: impl Fn(DVec2) -> DVec2,
    ) -> f64 {
        if let Some((axis, value)) = self.crease_between(a.uv, b.uv) {
            let [from, at, to] = [a.uv, DVec2::splat(value), b.uv].map(|uv| stretch(uv)[axis]);
            return (at - from) / (to - from);
        }
        let pieces = excess.ceil().max(2.0);
        (pieces / 2.0).floor() / pieces
    }
}

/// Where inside a triangle the surface bulges most, and by how much, if the bulge is quadratic.
/// `sags[i]` belongs to the side from corner `i` to the next. `None` if the worst is on a side.
pub(super) fn inner_bulge([ab, bc, ca]: [f64; 3]) -> Option<(DVec3, f64)> {
    let weights = DVec3::new(bc * (ab + ca - bc), ca * (ab + bc - ca), ab * (bc + ca - ab));
    let weights = weights / weights.element_sum();
    let height = 4.0
        * (ab * weights.x * weights.y + bc * weights.y * weights.z + ca * weights.z * weights.x);
    (weights.is_finite() && weights.min_element() > 0.0).then_some((weights, height.abs()))
}
