//! Bends a base as little as it can to meet its boundary, its tangent neighbours and its pins.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::base::{Base, Terms, bend, evaluate, nodes};
use super::gregory::inner_points;
use super::outline::Outline;
use super::portable::normal_of;
use crate::geometry::{Equations, NurbsSurface, Surface};
use crate::prediction::recipe::{Method, Pins, Recipe};

/// The weights of equations, where a pin has 1. A softer net would magnify the rounding of curves.
const STIFFNESS: f64 = 0.05;
const BOUNDARY_WEIGHT: f64 = 3.0;
const BORDER_WEIGHT: f64 = 1e3;
const GREGORY_WEIGHT: f64 = 0.3;
/// For stiffness, a cell counts as at most so many times as long as it is wide.
const MOST_ASPECT: f64 = 8.0;
/// Every so many points of a pass give an equation.
const STRIDE: usize = 2;
/// A neighbour steeper than this cosine to the base pulls less and less.
const LEAST_SLOPE: f64 = 0.25;
/// A pin's step is this share of the body's deviation, before it is halved.
const STEP_SHARE: f64 = 0.8;

/// A surface before its pins are applied.
pub(in crate::prediction) struct Fitting<'a> {
    outline: &'a Outline<'a>,
    tangents: &'a [u32],
    pub base: Base,
    /// How far each control point has moved from the base.
    moves: Vec<DVec3>,
}

impl<'a> Fitting<'a> {
    pub fn new(outline: &'a Outline, recipe: &'a Recipe) -> Option<Self> {
        let base = match recipe.method {
            Method::Coons => Base::coons(outline, recipe)?,
            _ => Base::flat(outline, recipe)?,
        };
        let moves = vec![DVec3::ZERO; base.net.len()];
        let mut fitting = Self { outline, tangents: &recipe.tangents, base, moves };
        if let Some(plane) = fitting.base.plane {
            let sides = outline.sides(recipe.start, &recipe.sides);
            let inner = if sides.is_empty() { Vec::new() } else { inner_points(&sides) };
            let pin = |point: DVec3| {
                let local = plane.to_local(point);
                (local.xy() / fitting.base.size, plane.z * local.z)
            };
            fitting.moves = fitting.solve(inner.into_iter().map(pin).collect(), GREGORY_WEIGHT)?;
        } else if !recipe.tangents.is_empty() {
            fitting.moves = fitting.solve(Vec::new(), 0.0)?;
        }
        Some(fitting)
    }

    /// The length of one step of `pins`.
    pub fn step(pins: &Pins, deviation: f64) -> f64 {
        STEP_SHARE * deviation / f64::from(1_u32 << pins.halvings)
    }

    /// The place of each of a grid of pins in the unit square.
    pub fn pin_places([across, up]: [u32; 2]) -> impl Iterator<Item = DVec2> {
        let share = |index: u32, count: u32| f64::from(index + 1) / f64::from(count + 1);
        (0..across)
            .flat_map(move |i| (0..up).map(move |j| DVec2::new(share(i, across), share(j, up))))
    }

    /// The point at a place, and the base's unit normal there.
    pub fn at(&self, place: DVec2) -> (DVec3, DVec3) {
        let terms = self.base.terms(place);
        let [point, du, dv] = evaluate(&self.base.net, &terms);
        (point + evaluate(&self.moves, &terms)[0], du.cross(dv).normalize_or_zero())
    }

    pub fn finish(&self, pins: &Pins, deviation: f64) -> Option<Surface> {
        let step = Self::step(pins, deviation);
        let pin = |(place, offset): (DVec2, &Option<[i32; 3]>)| {
            let offset = DVec3::from((*offset)?.map(f64::from)) * step;
            let moved = evaluate(&self.moves, &self.base.terms(place))[0];
            Some((
                place,
                moved + if pins.is_spatial { offset } else { self.at(place).1 * offset.x },
            ))
        };
        let pinned: Vec<_> =
            Self::pin_places(pins.counts).zip(&pins.offsets).filter_map(pin).collect();
        let moves = if pinned.is_empty() { self.moves.clone() } else { self.solve(pinned, 1.0)? };
        let net: Vec<DVec3> =
            self.base.net.iter().zip(moves).map(|(control, moved)| control + moved).collect();
        let spline = NurbsSurface::new(self.base.knots.clone(), &net, None).ok()?;
        Some(Surface::Nurbs(Box::new(spline)))
    }

    /// The moves of the control points, given how far the surface is to move at some places.
    fn solve(&self, pins: Vec<(DVec2, DVec3)>, weight: f64) -> Option<Vec<DVec3>> {
        let counts = self.base.knots.each_ref().map(|knots| knots.count());
        let mut system = System { equations: Equations::new(counts[0] * counts[1]), counts };
        self.stiffen(&mut system);
        self.hold_boundary(&mut system);
        for (place, moved) in pins {
            system.add_at(&self.base.terms(place), 0, moved, weight);
        }
        let is_fixed = |control: usize| {
            let [i, j] = [control / counts[1], control % counts[1]];
            self.base.plane.is_none() && (i % (counts[0] - 1) == 0 || j % (counts[1] - 1) == 0)
        };
        let controls = 0..self.base.net.len();
        for control in controls.clone().filter(|&control| is_fixed(control)) {
            system.add([(control, 1.0)], DVec3::ZERO, BORDER_WEIGHT);
        }
        let solved = system.equations.solve()?;
        Some(
            controls
                .map(|it| if is_fixed(it) { DVec3::ZERO } else { solved[unknown(counts, it)] })
                .collect(),
        )
    }

    /// The bending of a thin plate, as differences of the net.
    fn stiffen(&self, system: &mut System) {
        let [us, vs] = self.base.knots.each_ref().map(nodes);
        let spans = DVec2::from(self.base.knots.each_ref().map(|knots| knots.range().max));
        let cell = self.base.size / spans;
        let scale = (cell.min_element() / cell).max(DVec2::splat(1.0 / MOST_ASPECT)) / spans;
        for (i, j) in (0..us.len()).flat_map(|i| (0..vs.len()).map(move |j| (i, j))) {
            let here = i * vs.len() + j;
            if let Some(near) = us.get(i..i + 3) {
                system.add(
                    (here..).step_by(vs.len()).zip(bend(near)),
                    DVec3::ZERO,
                    STIFFNESS * scale.x * scale.x,
                );
            }
            if let Some(near) = vs.get(j..j + 3) {
                system.add((here..).zip(bend(near)), DVec3::ZERO, STIFFNESS * scale.y * scale.y);
            }
            if let (Some(u), Some(v)) = (us.get(i + 1), vs.get(j + 1)) {
                let twist = [
                    (here, 1.0),
                    (here + 1, -1.0),
                    (here + vs.len(), -1.0),
                    (here + vs.len() + 1, 1.0),
                ];
                let area = (u - us[i]) * (v - vs[j]);
                system.add(
                    twist,
                    DVec3::ZERO,
                    std::f64::consts::SQRT_2 * STIFFNESS * scale.x * scale.y / area,
                );
            }
        }
    }

    fn hold_boundary(&self, system: &mut System) {
        let spans = DVec2::from(self.base.knots.each_ref().map(|knots| knots.range().max));
        for (pass, (trace, places)) in (0..).zip(self.outline.0.iter().zip(&self.base.places)) {
            let neighbour = trace.neighbour.filter(|_| self.tangents.binary_search(&pass).is_ok());
            if neighbour.is_none() && self.base.plane.is_none() {
                continue;
            }
            for (near, &point) in places.windows(3).zip(&trace.points[1..]).step_by(STRIDE) {
                let (terms, weight) =
                    (self.base.terms(near[1]), ((near[2] - near[0]) * spans).length().sqrt());
                let [here, du, dv] = evaluate(&self.base.net, &terms);
                if self.base.plane.is_some() {
                    system.add_at(&terms, 0, point - here, BOUNDARY_WEIGHT * weight);
                }
                let Some(normal) = neighbour.map(|surface| normal_of(surface, point)) else {
                    continue;
                };
                // Each derivative tips along the base's normal until it lies in the neighbour.
                let up = du.cross(dv).normalize_or_zero();
                let slope = up.dot(normal);
                let pull = (slope.abs() / LEAST_SLOPE).min(1.0);
                for (which, derivative) in [(1, du), (2, dv)].into_iter().filter(|_| slope != 0.0) {
                    system.add_at(
                        &terms,
                        which,
                        up * (-derivative.dot(normal) / slope),
                        weight * pull * pull,
                    );
                }
            }
        }
    }
}

/// Equations over the control points of a net.
struct System {
    equations: Equations,
    counts: [usize; 2],
}

/// The shorter direction runs fastest, which keeps the band narrow.
fn unknown([rows, columns]: [usize; 2], control: usize) -> usize {
    if columns <= rows { control } else { control % columns * rows + control / columns }
}

impl System {
    fn add(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, value: DVec3, weight: f64) {
        let terms =
            terms.into_iter().map(|(control, factor)| (unknown(self.counts, control), factor));
        self.equations.add(terms, value, weight);
    }

    /// An equation for the point (0) or for its derivative in u (1) or v (2).
    fn add_at(&mut self, terms: &Terms, which: usize, value: DVec3, weight: f64) {
        self.add(terms.iter().map(|(control, factors)| (*control, factors[which])), value, weight);
    }
}
