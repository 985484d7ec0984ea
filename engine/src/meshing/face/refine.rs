//! Adds inner points, worst triangle first, until the sheet keeps its limits.

use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, Site};
use super::gauge::{CLOSE_CALL, Fit, Gauge, inner_bulge};
use super::sheet::Sheet;
use super::tilt::{share_opposite, uprightness};
use crate::geometry::distance_to_triangle;
use crate::meshing::edges::{EdgeSamples, Split};
use crate::triangulation::{Location, next, previous};

/// How often the probes are gone through, at most.
const BUMP_ROUNDS: usize = 8;

/// What to do about a triangle that breaks a limit.
enum Remedy {
    /// Flip or divide this half-edge.
    Side(u32),
    /// Add a point with these weights of the corners.
    Inside(DVec3),
    /// Divide this half-edge opposite the third corner, which lies so near it that the triangle
    /// stands on edge.
    Opposite(u32),
}

pub(super) struct Refined {
    /// Whether every triangle came within the distance.
    pub is_settled: bool,
    /// The samples that the edges need for the triangles beside them to lie flat.
    pub splits: Vec<Split>,
}

struct Refiner<'a, 'b, 'c> {
    sheet: &'a mut Sheet<'b>,
    chart: &'a mut Chart<'c>,
    gauge: &'a mut Gauge<'c>,
    samples: Option<&'a EdgeSamples<'a>>,
    splits: Vec<Split>,
    /// How many more points may go on righting triangles, each of which can tip others.
    spare_for_tilt: usize,
    fits: FxHashMap<[u32; 2], Fit>,
    /// The bits of the excess, which order as it does, with the triangle and its vertices then.
    queue: BinaryHeap<(u64, u32, [u32; 3])>,
}

/// On a surface whose normals are noise, the angle is given up. Only with `samples` does it ask for
/// more of them.
pub(super) fn refine<'c>(
    sheet: &mut Sheet,
    chart: &mut Chart<'c>,
    gauge: &mut Gauge<'c>,
    samples: Option<&EdgeSamples>,
) -> Refined {
    let splits = samples.map(|samples| sheet.aligning_splits(gauge, samples)).unwrap_or_default();
    if !splits.is_empty() {
        return Refined { is_settled: false, splits };
    }
    let area = |triangle: u32| {
        let [a, b, c] =
            sheet.triangulation.vertices(triangle).map(|vertex| sheet.triangulation.point(vertex));
        (b - a).perp_dot(c - a) / 2.0
    };
    let expected = sheet.sides.len() + sheet.triangles().map(area).sum::<f64>().min(1e9) as usize;
    let most = sheet.sides.len() + gauge.limits.most_points();
    let budget = (500 + 20 * expected).min(most - gauge.limits.most_points() / 2);
    let mut refiner = Refiner {
        sheet,
        chart,
        gauge,
        samples,
        splits: Vec::new(),
        spare_for_tilt: 4 * expected,
        fits: FxHashMap::default(),
        queue: BinaryHeap::new(),
    };
    let mut settled = refiner.settle(budget);
    if !settled {
        refiner.gauge.minds_angle = false;
        refiner.fits.clear();
        refiner.queue.clear();
        let probes = refiner.sheet.metric.probes.points.len();
        settled = refiner.settle((5 * budget + 10 * probes).min(most));
    }
    if !refiner.gauge.limits.is_rough {
        refiner.right_slivers();
    }
    let Refiner { sheet, gauge, mut splits, .. } = refiner;
    if let Some(samples) = samples {
        splits.extend(sheet.righting_splits(gauge, samples));
    }
    Refined { is_settled: settled, splits }
}

impl Refiner<'_, '_, '_> {
    /// Refines until nothing is left to do (true) or the sheet has `budget` vertices.
    fn settle(&mut self, budget: usize) -> bool {
        for triangle in 0..self.sheet.triangulation.triangle_count() {
            self.enqueue(triangle);
        }
        if !self.drain(budget) {
            return false;
        }
        // A new point redraws triangles that earlier probes passed.
        let mut passed = Vec::new();
        for _ in 0..BUMP_ROUNDS {
            let before = self.sheet.sites.len();
            let mut near = 0;
            for probe in self.missed_probes(&mut passed) {
                near = self.catch_bump(self.sheet.metric.probes.get(probe), near);
                if !self.drain(budget) {
                    return false;
                }
            }
            if self.sheet.sites.len() == before {
                break;
            }
        }
        true
    }

    /// The rising probes that their own triangles miss. `passed` remembers the triangles that miss
    /// none, by their vertices.
    fn missed_probes(&self, passed: &mut Vec<[u32; 3]>) -> Vec<usize> {
        let (sheet, mut missed) = (&*self.sheet, Vec::new());
        if sheet.metric.probes.points.is_empty() {
            return missed;
        }
        passed.resize(sheet.triangulation.triangle_count() as usize, [0; 3]);
        for triangle in sheet.triangles() {
            let (vertices, before) = (sheet.triangulation.vertices(triangle), missed.len());
            if passed[triangle as usize] != vertices {
                let flat = vertices.map(|vertex| sheet.triangulation.point(vertex));
                let corners = sheet.corners(triangle).map(|site| site.foot);
                sheet.metric.probes.find_missed(flat, corners, self.gauge.distance, &mut missed);
                passed[triangle as usize] = if missed.len() == before { vertices } else { [0; 3] };
            }
        }
        missed.sort_unstable();
        missed.dedup();
        missed
    }

    fn drain(&mut self, budget: usize) -> bool {
        while let Some((_, triangle, vertices)) = self.queue.pop() {
            if self.sheet.sites.len() > budget {
                return false;
            }
            if self.sheet.triangulation.vertices(triangle) != vertices {
                continue;
            }
            match self.assess(triangle) {
                Some((_, Remedy::Side(edge) | Remedy::Opposite(edge))) if self.flip_helps(edge) => {
                    let other = self.sheet.triangulation.twin(edge) / 3;
                    self.sheet.triangulation.flip(edge);
                    self.enqueue(triangle);
                    self.enqueue(other);
                }
                Some((excess, Remedy::Side(edge))) => {
                    let ends = self.sheet.triangulation.ends(edge).map(|end| self.site(end));
                    self.divide(
                        edge,
                        self.gauge.cut_share(ends, excess, |uv| self.sheet.metric.stretch(uv)),
                    );
                }
                Some((_, Remedy::Opposite(edge))) => self.divide_opposite(edge),
                Some((_, Remedy::Inside(weights))) => {
                    let [a, b, c] = vertices.map(|vertex| self.sheet.triangulation.point(vertex));
                    let point = a * weights.x + b * weights.y + c * weights.z;
                    let location = self.sheet.triangulation.locate(point, vertices[0]);
                    self.insert(point, location);
                }
                None => {}
            }
        }
        true
    }

    fn enqueue(&mut self, triangle: u32) {
        if self.sheet.triangulation.winding(triangle) != 0
            && let Some((excess, _)) = self.assess(triangle)
        {
            self.queue.push((
                excess.to_bits(),
                triangle,
                self.sheet.triangulation.vertices(triangle),
            ));
        }
    }

    fn site(&self, vertex: u32) -> &Site {
        &self.sheet.sites[vertex as usize]
    }

    /// A side of the polygon cannot be divided here, so only its sag is of interest.
    fn fit(&mut self, [a, b]: [u32; 2], is_side: bool) -> Fit {
        let key = [a.min(b), a.max(b)];
        let [a, b] = key.map(|vertex| &self.sheet.sites[vertex as usize]);
        if self.gauge.surely_fits(a, b) {
            return Fit::default();
        }
        let measure = || {
            if is_side {
                let sag = self.gauge.sag(a, b);
                Fit { sag, worst: sag.abs(), excess: 0.0 }
            } else {
                self.gauge.fit(a, b)
            }
        };
        *self.fits.entry(key).or_insert_with(measure)
    }

    fn assess(&mut self, triangle: u32) -> Option<(f64, Remedy)> {
        let fits = [0, 1, 2].map(|side| {
            let edge = 3 * triangle + side;
            self.fit(
                self.sheet.triangulation.ends(edge),
                self.sheet.triangulation.label(edge).is_some(),
            )
        });
        // Cutting a short rung keeps the rows of a thin fillet in line; cutting a diagonal would not.
        let lengths = [0, 1, 2].map(|side| self.sheet.length(3 * triangle + side));
        let urgency = |side: &usize| {
            fits[*side].excess
                * if lengths[*side] < 0.25 * lengths[0].max(lengths[1]).max(lengths[2]) {
                    1e3
                } else {
                    1.0
                }
        };
        let worst = (0..3).max_by(|a, b| urgency(a).total_cmp(&urgency(b))).unwrap_or(0);
        if fits[worst].excess > 0.0 {
            return Some((urgency(&worst), Remedy::Side(3 * triangle + worst as u32)));
        }
        if let Some((weights, excess)) =
            self.bulge(self.sheet.triangulation.vertices(triangle), fits)
        {
            return Some((excess, Remedy::Inside(weights.lerp(DVec3::splat(1.0 / 3.0), 0.5))));
        }
        let base = self
            .sheet
            .base_if_on_edge(triangle, self.gauge)
            .filter(|&base| !self.sheet.follows_edge(base))?;
        Some((0.5, Remedy::Opposite(base)))
    }

    /// Where a triangle whose sides fit is too far from the surface, and its excess.
    fn bulge(&self, vertices: [u32; 3], fits: [Fit; 3]) -> Option<(DVec3, f64)> {
        let estimate = inner_bulge(fits.map(|fit| fit.sag));
        let on_sides = fits.iter().fold(0.0, |worst, fit| fit.worst.max(worst));
        // On a saddle the sides may all be near while the middle is not.
        if estimate.map_or(on_sides, |bulge| bulge.1.max(on_sides))
            < 0.5 * CLOSE_CALL * self.gauge.distance
        {
            return None;
        }
        let corners = vertices.map(|vertex| self.site(vertex));
        let (weights, height) = self.gauge.worst_inside(corners, estimate.map(|bulge| bulge.0));
        // Next to a side that is at its limit already, a point would gain nothing.
        let allowed = self.gauge.distance.max(1.002 * on_sides);
        (height > allowed).then(|| (weights, (height / allowed).sqrt()))
    }

    /// Whether the other diagonal fits, and makes sound triangles.
    fn flip_helps(&mut self, edge: u32) -> bool {
        if !self.sheet.triangulation.can_flip(edge) {
            return false;
        }
        let [_, _, c, d] = self.sheet.triangulation.quad(edge);
        self.sheet.uprightness_by_flip(edge)[1] >= self.gauge.limits.cos_angle
            && self.fit([c, d], false).excess == 0.0
    }

    fn divide(&mut self, edge: u32, share: f64) {
        let [a, b] =
            self.sheet.triangulation.ends(edge).map(|end| self.sheet.triangulation.point(end));
        let point = a.lerp(b, share);
        if self.sheet.triangulation.can_split(edge, point) {
            self.insert(point, Location::Edge(edge));
        }
    }

    fn divide_opposite(&mut self, edge: u32) {
        let [a, b, apex, _] = self.sheet.triangulation.quad(edge);
        let [from, to] = [a, b].map(|end| self.sheet.triangulation.point(end));
        let uv_at = |share: f64| self.sheet.metric.unstretch(from.lerp(to, share));
        let along = |share: f64| self.chart.surface.point(uv_at(share));
        let Some(share) =
            share_opposite(self.site(apex).foot, along).filter(|_| self.spare_for_tilt > 0)
        else {
            return;
        };
        // A point that tips the triangle on a side of the polygon calls for a sample there instead.
        let site = self.chart.site(uv_at(share), u32::MAX, None);
        let twin = self.sheet.triangulation.twin(edge);
        let tips = |&side: &u32| {
            let [a, b] = self.sheet.triangulation.ends(side).map(|end| self.site(end));
            self.sheet.follows_edge(side)
                && uprightness([a, b, &site]) < self.gauge.limits.cos_angle
        };
        match [next(edge), previous(edge), next(twin), previous(twin)].into_iter().find(tips) {
            Some(side) => self.splits.extend(
                self.samples
                    .and_then(|samples| self.sheet.split_opposite(side, site.foot, samples)),
            ),
            None => {
                self.spare_for_tilt -= 1;
                match self.sheet.triangulation.label(edge) {
                    None => self.divide(edge, share),
                    Some(_) => self
                        .sheet
                        .divide_cut(self.chart, edge, share)
                        .into_iter()
                        .for_each(|vertex| self.enqueue_round(vertex)),
                }
            }
        }
    }

    /// Adds a point, unless it is outside the face or on its boundary.
    fn insert(&mut self, point: DVec2, location: Location) {
        if self.inner_triangle(location).is_none() {
            return;
        }
        let vertex = self.sheet.triangulation.insert_at(point, location);
        self.sheet.sites.push(self.chart.new_site(self.sheet.metric.unstretch(point)));
        self.enqueue_round(vertex);
    }

    fn enqueue_round(&mut self, vertex: u32) {
        let changed: SmallVec<[u32; 12]> = self.sheet.triangulation.fan(vertex).collect();
        changed.into_iter().for_each(|edge| self.enqueue(edge / 3));
    }

    fn inner_triangle(&self, location: Location) -> Option<u32> {
        let triangle = match location {
            Location::Triangle(triangle) => triangle,
            Location::Edge(edge) if self.sheet.triangulation.label(edge).is_none() => edge / 3,
            _ => return None,
        };
        (self.sheet.triangulation.winding(triangle) != 0).then_some(triangle)
    }

    /// Adds a probe, which lies at `point`, if the mesh misses it. Returns a vertex near it.
    fn catch_bump(&mut self, (point, probe): (DVec2, DVec3), near: u32) -> u32 {
        let triangulation = &*self.sheet.triangulation;
        let location = triangulation.locate(point, near);
        let Some(triangle) = self.inner_triangle(location) else {
            return if let Location::Triangle(outside) = location {
                triangulation.origin(3 * outside)
            } else {
                near
            };
        };
        let misses = |triangle: u32| {
            let corners = self.sheet.corners(triangle).map(|site| site.foot);
            distance_to_triangle(probe, corners) > self.gauge.distance
        };
        let near = triangulation.origin(3 * triangle);
        if misses(triangle) {
            // Straight in the parameters is not straight in space, so a neighbour may cover it.
            let around = triangulation
                .vertices(triangle)
                .into_iter()
                .flat_map(|vertex| triangulation.fan(vertex));
            let inside = |&other: &u32| triangulation.winding(other) != 0;
            if around.map(|edge| edge / 3).filter(inside).all(misses)
                && !self.hugs_side(triangle, point)
            {
                self.insert(point, location);
            }
        }
        near
    }

    /// Whether `point` is so near a side of the polygon that it may lie outside the true edge.
    fn hugs_side(&self, triangle: u32, point: DVec2) -> bool {
        let triangulation = &*self.sheet.triangulation;
        (3 * triangle..3 * triangle + 3).filter(|&edge| triangulation.label(edge).is_some()).any(
            |edge| {
                let [a, b, c] = [edge, next(edge), previous(edge)]
                    .map(|edge| triangulation.point(triangulation.origin(edge)));
                (b - a).perp_dot(point - a) < 0.02 * (b - a).perp_dot(c - a)
            },
        )
    }

    /// Flips away slivers that stand on edge: they keep the distance, but shade and offset badly.
    fn right_slivers(&mut self) {
        let mut pending: Vec<u32> = self.sheet.triangles().collect();
        let mut patience = 4 * pending.len();
        while let Some(triangle) = pending.pop() {
            if patience == 0
                || uprightness(self.sheet.corners(triangle)) >= self.gauge.limits.cos_angle
            {
                continue;
            }
            for edge in 3 * triangle..3 * triangle + 3 {
                if self.sheet.triangulation.can_flip(edge) && self.flip_rights(edge) {
                    pending.extend([triangle, self.sheet.triangulation.twin(edge) / 3]);
                    self.sheet.triangulation.flip(edge);
                    patience -= 1;
                    break;
                }
            }
        }
    }

    /// Whether flipping makes the pair more upright and keeps it within the limits.
    fn flip_rights(&mut self, edge: u32) -> bool {
        let [now, flipped] = self.sheet.uprightness_by_flip(edge);
        if flipped <= now + 1e-6 {
            return false;
        }
        let [a, b, c, d] = self.sheet.triangulation.quad(edge);
        let diagonal = self.fit([c, d], false);
        diagonal.excess == 0.0
            && [a, b].into_iter().all(|apex| {
                let fits = [diagonal, self.fit([d, apex], true), self.fit([apex, c], true)];
                self.bulge([c, d, apex], fits).is_none()
            })
    }
}
