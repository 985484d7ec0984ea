//! Tries each layout with more and more pins, for as long as that could still save bytes.

use glam::DVec2;

use super::layouts::layouts;
use super::pinning::{Composite, along_normals};
use super::truth::Truth;
use crate::geometry::Surface;
use crate::hybrid::{Effort, exact_bytes};
use crate::prediction::recipe::{MOST_PINS, Method, Pins, Recipe, SPANS};
use crate::prediction::restoring::{Fitting, Outline};

/// A surface must pass its edges within this share of the reach, and of the face's width.
const EDGE_SHARE: f64 = 0.2;
const WIDTH_SHARE: f64 = 0.05;
/// A finer net costs only time, so it is refined until it is this share of that.
const AIM: f64 = 0.15;
/// The numbers of pins that are tried.
const PINS: [f64; 12] = [1.0, 2.0, 4.0, 6.0, 9.0, 14.0, 21.0, 32.0, 50.0, 80.0, 140.0, 250.0];
/// A recipe this cheap is not worth improving on, but at the best effort.
const CHEAP_BYTES: f64 = 4.0;

struct Search<'a> {
    outline: &'a Outline<'a>,
    truth: Truth<'a>,
    deviation: f64,
    /// How far the surface may lie from the edges.
    edge_reach: f64,
    best: Option<(Recipe, Surface)>,
    /// What there is to beat.
    bytes: f64,
}

pub(super) fn cheapest<'a>(
    outline: &'a Outline<'a>,
    truth: Truth<'a>,
    deviation: f64,
    effort: Effort,
) -> Option<(Recipe, Surface)> {
    let width = 2.0 * truth.area / outline.chords().map(|[a, b]| a.distance(b)).sum::<f64>();
    let (edge_reach, bytes) =
        ((EDGE_SHARE * truth.reach).min(WIDTH_SHARE * width), exact_bytes(truth.surface));
    let layouts = layouts(outline, &truth, truth.loops().iter().count() == 1);
    let mut search = Search { outline, truth, deviation, edge_reach, best: None, bytes };
    let enough = match effort {
        Effort::Fast => bytes,
        Effort::Default => CHEAP_BYTES,
        Effort::Best => 0.0,
    };
    // How strongly the grid of pins follows the shape of the face.
    let powers: &[f64] = if effort == Effort::Best { &[0.5, 1.0, 0.0] } else { &[0.5] };
    for layout in layouts {
        if search.best.is_some() && search.bytes <= enough {
            break;
        }
        if layout.method == Method::Plane {
            search.try_plane(layout);
        } else if let Some((recipe, size)) = search.with_net(layout)
            && !search.attempt(&recipe, [0, 0], |_, _| Pins::default())
        {
            powers
                .iter()
                .for_each(|power| search.try_pins(&recipe, (size.x / size.y).powf(*power)));
            search.try_division(&recipe);
        }
    }
    search.best
}

/// The fewest spans that are at least so many.
fn spans_for(least: u32) -> Option<u32> {
    SPANS.into_iter().find(|&spans| spans >= least)
}

impl Search<'_> {
    fn try_plane(&mut self, recipe: Recipe) {
        let Some(plane) = self.outline.mean_plane(recipe.start) else { return };
        if self.outline.chords().all(|[point, _]| plane.to_local(point).z.abs() <= self.edge_reach)
        {
            self.offer(recipe, Surface::Plane(plane));
        }
    }

    fn offer(&mut self, recipe: Recipe, surface: Surface) -> bool {
        let is_good = self.truth.accepts(&surface);
        if is_good && recipe.bytes() < self.bytes {
            (self.bytes, self.best) = (recipe.bytes(), Some((recipe, surface)));
        }
        is_good
    }

    /// How far a surface lies from the boundary, along the sides that run in u and in v.
    fn misses(&self, fitting: &Fitting, surface: &Surface) -> DVec2 {
        let spans = DVec2::from(fitting.base.knots.each_ref().map(|knots| knots.range().max));
        let mut worst = DVec2::ZERO;
        for (trace, places) in self.outline.0.iter().zip(&fitting.base.places) {
            // The ends are vertices, which may lie off their curves.
            for (&point, near) in trace.points[1..].iter().zip(places.windows(3)).skip(1).step_by(3)
            {
                let axis = ((near[2] - near[0]) * fitting.base.size).abs().max_position();
                worst[axis] = worst[axis].max(surface.point(near[1] * spans).distance(point));
            }
        }
        worst
    }

    /// The layout with a net fine enough to follow the boundary, and the size of its square.
    fn with_net(&self, mut recipe: Recipe) -> Option<(Recipe, DVec2)> {
        let mut fitting_one = None;
        while recipe.suits(self.truth.loops()) {
            let fitting = Fitting::new(self.outline, &recipe)?;
            let (misses, size) = (
                self.misses(&fitting, &fitting.finish(&recipe.pins, self.deviation)?),
                fitting.base.size,
            );
            if misses.max_element() <= self.edge_reach {
                if fitting_one.replace((recipe.clone(), size)).is_some() && recipe.controls() > 200
                {
                    break;
                }
                if misses.max_element() <= AIM * self.edge_reach {
                    break;
                }
            }
            let cells = size / DVec2::from(recipe.spans.map(f64::from));
            let needs_more = |axis: usize| match recipe.method {
                Method::Coons => misses[axis] > AIM * self.edge_reach,
                _ => misses[axis] >= misses[1 - axis] || cells[axis] > cells[1 - axis],
            };
            let spans = [0, 1].map(|axis| {
                spans_for(recipe.spans[axis] + u32::from(needs_more(axis)))
                    .unwrap_or(recipe.spans[axis])
            });
            if spans == recipe.spans {
                break;
            }
            // Only a net of more than 20 control points has its size stored.
            recipe.spans = if spans[0] * spans[1] == 2 { [2, 2] } else { spans };
        }
        fitting_one
    }

    /// Tries `recipe` with a grid of pins. True if no more pins need be tried.
    fn attempt(
        &mut self,
        recipe: &Recipe,
        counts: [u32; 2],
        pins: impl FnOnce(&Fitting, &Truth) -> Pins,
    ) -> bool {
        let least = |axis: usize| if counts[axis] == 0 { 1 } else { counts[axis] + 1 };
        let [Some(u), Some(v)] = [0, 1].map(|axis| spans_for(recipe.spans[axis].max(least(axis))))
        else {
            return true;
        };
        let bare = Recipe { spans: [u, v], ..recipe.clone() };
        let Some(fitting) = Some(&bare)
            .filter(|it| it.suits(self.truth.loops()))
            .and_then(|it| Fitting::new(self.outline, it))
        else {
            return true;
        };
        let pinned = Recipe { pins: pins(&fitting, &self.truth), ..bare.clone() };
        pinned.bytes() >= self.bytes
            || (fitting.finish(&pinned.pins, self.deviation))
                .filter(|surface| self.misses(&fitting, surface).max_element() <= self.edge_reach)
                .is_some_and(|surface| self.offer(pinned, surface))
    }

    fn try_pins(&mut self, recipe: &Recipe, aspect: f64) {
        let grid = |total: f64| {
            let across = (total * aspect).sqrt().round().clamp(1.0, total);
            [across, (total / across).round()].map(|count| (count as u32).clamp(1, MOST_PINS))
        };
        let deviation = self.deviation;
        for counts in PINS.map(grid) {
            if self.attempt(recipe, counts, |fitting, truth| {
                along_normals(fitting, truth, counts, deviation)
            }) {
                return;
            }
        }
    }

    /// A surface that twists away from the patch is out of reach of pins along the normal.
    fn try_division(&mut self, recipe: &Recipe) {
        let deviation = self.deviation;
        if recipe.method == Method::Coons
            && self.bytes > CHEAP_BYTES
            && let Some(composite) = Composite::of(self.outline, recipe, &self.truth)
        {
            self.attempt(recipe, composite.counts, |fitting, truth| {
                composite.pins(fitting, truth, deviation)
            });
        }
    }
}
