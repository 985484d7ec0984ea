//! Finds how far the true surface lies from a prediction at its pins.

use glam::{DVec2, DVec3};

use super::truth::Truth;
use crate::geometry::{Surface, distance_to_segment};
use crate::prediction::recipe::{MOST_HALVINGS, MOST_PINS, Pins, Recipe};
use crate::prediction::restoring::{Fitting, Outline};

/// A step is at most this share of the distance between pins, or rounding would ripple the normals.
const STEP_PER_SPACING: f64 = 0.12;
/// A pin nearer to the boundary than this share of a cell would act as a lever.
const CLEARANCE: f64 = 0.35;
/// A line that meets the true surface more flatly than this cosine says little about it.
const COS_GRAZING: f64 = 0.2;
/// A dividing line has so many pins from one crossing to the next.
const PINS_A_PIECE: u32 = 3;

fn blank(fitting: &Fitting, counts: [u32; 2], deviation: f64) -> Pins {
    let spacing = (fitting.base.size / (DVec2::from(counts.map(f64::from)) + 1.0)).min_element();
    let mut pins = Pins { counts, ..Pins::default() };
    while pins.halvings < MOST_HALVINGS
        && Fitting::step(&pins, deviation) > STEP_PER_SPACING * spacing
    {
        pins.halvings += 1;
    }
    pins
}

/// A grid of pins that each move the prediction along its normal onto the true face.
pub(super) fn along_normals(
    fitting: &Fitting,
    truth: &Truth,
    counts: [u32; 2],
    deviation: f64,
) -> Pins {
    let pins = blank(fitting, counts, deviation);
    let step = Fitting::step(&pins, deviation);
    let offset = |place: DVec2| {
        let (start, up) =
            Some(fitting.at(place)).filter(|_| is_well_inside(fitting, place, counts))?;
        let (mut height, mut uv) = (0.0, truth.surface.project(start, truth.reach).0);
        for _ in 0..8 {
            let (foot, normal) = truth.surface.evaluate(uv);
            let point = start + up * height;
            if foot.distance(point) < 0.05 * step {
                return Some([(height / step).round() as i32, 0, 0]);
            }
            height += (foot - point).dot(normal)
                / Some(up.dot(normal)).filter(|cos| cos.abs() > COS_GRAZING)?;
            uv = truth.surface.project_near(start + up * height, uv).0;
        }
        None
    };
    Pins { offsets: Fitting::pin_places(counts).map(offset).collect(), ..pins }
}

fn is_well_inside(fitting: &Fitting, place: DVec2, counts: [u32; 2]) -> bool {
    if fitting.base.plane.is_none() {
        return true;
    }
    let cells = DVec2::from(counts.map(f64::from)) + 1.0;
    let mut is_inside = false;
    for chord in fitting.base.places.iter().flat_map(|places| places.windows(2)) {
        let [a, b] = [chord[0], chord[1]].map(|end| (end - place) * cells);
        is_inside ^= (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(b) > 0.0) == (b.y > 0.0);
        if a.length_squared() < 1.0
            && distance_to_segment(DVec3::ZERO, a.extend(0.0), b.extend(0.0)) < CLEARANCE
        {
            return false;
        }
    }
    is_inside
}

/// Equation 1 of the paper: into how many pieces a surface of so many segments is divided.
pub(super) fn divisions([n, m]: [u32; 2]) -> [u32; 2] {
    if n > m { [2 * n / m, 2] } else { [2, 2 * m / n] }
}

/// An untrimmed surface of several segments, as a patch's four sides divide it.
pub(super) struct Composite {
    /// The surface's parameters along each side, at even shares of its length.
    sides: [Vec<DVec2>; 4],
    /// The grid of pins whose every third line is a dividing one.
    pub counts: [u32; 2],
}

impl Composite {
    /// `None` unless the sides of `recipe` are those of the whole surface.
    pub fn of(outline: &Outline, recipe: &Recipe, truth: &Truth) -> Option<Self> {
        let Surface::Nurbs(nurbs) = truth.surface else { return None };
        let (sides, ranges) = (outline.sides(recipe.start, &recipe.sides), nurbs.ranges());
        let uv =
            |side: usize, share: f64| nurbs.project(sides[side].at(share), 0.01 * truth.reach).0;
        // The parameter that is constant along a side, and at its limit.
        let limit = |side: usize| {
            (0..2).find(|&axis| {
                let shares = [0.25, 0.5, 0.75].map(|share| {
                    (uv(side, share)[axis] - ranges[axis].min) / ranges[axis].length()
                });
                shares.iter().all(|share| share.min(1.0 - share) < 1e-3)
            })
        };
        let axes = [limit(1)?, limit(0)?];
        let segments = axes
            .map(|axis| nurbs.knots()[axis].values().chunk_by(|a, b| a == b).count() as u32 - 1);
        if axes[0] == axes[1] || [limit(3)?, limit(2)?] != axes || segments == [1, 1] {
            return None;
        }
        let counts = divisions(segments)
            .map(|pieces| pieces.saturating_mul(PINS_A_PIECE).min(MOST_PINS + 1) - 1);
        let along = |side: usize| {
            let cells = counts[side % 2] + 1;
            let share = |cell: u32| {
                f64::from(if side < 2 { cell } else { cells - cell }) / f64::from(cells)
            };
            (0..=cells).map(|cell| uv(side, share(cell))).collect()
        };
        Some(Self { sides: [0, 1, 2, 3].map(along), counts })
    }

    /// Pins along the dividing lines alone, which bound the pieces as edges would.
    pub fn pins(&self, fitting: &Fitting, truth: &Truth, deviation: f64) -> Pins {
        let pins = blank(fitting, self.counts, deviation);
        let ([bottom, right, top, left], step) = (&self.sides, Fitting::step(&pins, deviation));
        let offset = |(index, place): (u32, DVec2)| {
            let [i, j] = [index / self.counts[1] + 1, index % self.counts[1] + 1];
            (i % PINS_A_PIECE == 0 || j % PINS_A_PIECE == 0).then(|| {
                let across = |i: usize| bottom[i].lerp(top[i], place.y);
                let ends = (left[j as usize] - across(0))
                    .lerp(right[j as usize] - across(bottom.len() - 1), place.x);
                let moved = truth.surface.point(across(i as usize) + ends) - fitting.at(place).0;
                (moved / step).round().to_array().map(|steps| steps as i32)
            })
        };
        Pins {
            is_spatial: true,
            offsets: (0..).zip(Fitting::pin_places(self.counts)).map(offset).collect(),
            ..pins
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Knots, NurbsSurface};
    use crate::meshing::Quality;
    use crate::prediction::Method;
    use crate::prediction::restoring::Neighbours;
    use crate::testing::shapes::Builder;

    #[test]
    fn the_papers_surface_of_eight_by_four_segments_makes_eight_pieces() {
        assert_eq!([[8, 4], [4, 8], [5, 5]].map(divisions), [[4, 2], [2, 4], [2, 2]]);
    }

    #[test]
    fn dividing_lines_follow_a_surface_that_leans_over_its_patch() {
        let control = |cell: usize| {
            let [u, v] = [(cell / 7) as f64 / 10.0, (cell % 7) as f64 / 6.0];
            let lift = 16.0 * u * (1.0 - u) * v * (1.0 - v);
            DVec3::new(200.0 * u, 100.0 * v + 30.0 * lift, 40.0 * lift)
        };
        let knots = [11, 7].map(|count| Knots::clamped(3, count).unwrap());
        let nurbs =
            NurbsSurface::new(knots, &(0..77).map(control).collect::<Vec<_>>(), None).unwrap();
        let (mut builder, surface) = (Builder::default(), Surface::Nurbs(Box::new(nurbs)));
        let corners = [0, 70, 76, 6].map(control);
        let outline = builder.polygon(&corners);
        builder.face(surface, false, &[outline]);
        let brep = builder.0;

        let outline = Outline::new(&brep, 0, &Neighbours::new(&brep, &[true])).unwrap();
        let truth = Truth::new(&brep, 0, &Quality::default().limits(230.0), 0.4).unwrap();
        let recipe = Recipe { sides: vec![1; 4], spans: [12, 6], ..Recipe::new(Method::Coons) };
        let (composite, fitting) = (
            Composite::of(&outline, &recipe, &truth).unwrap(),
            Fitting::new(&outline, &recipe).unwrap(),
        );
        let pins = composite.pins(&fitting, &truth, 0.4);
        // Three lines cross the middle one.
        assert_eq!((pins.counts, pins.offsets.iter().flatten().count()), ([11, 5], 11 + 3 * 4));
        let divided = fitting.finish(&pins, 0.4).unwrap();
        let miss = |uv: [f64; 2]| {
            truth.foot(divided.point(uv.into())).0.distance(divided.point(uv.into()))
        };
        assert!(divided.point([6.0, 3.0].into()).z > 30.0);
        assert!([[6.0, 3.0], [3.0, 1.0], [8.0, 3.0]].into_iter().all(|uv| miss(uv) < 0.4));
    }
}
