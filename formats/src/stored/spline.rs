//! B-spline curves and surfaces as rounded numbers.

use glam::DVec3;
use hybrep_engine::geometry::{Aabb, Knots, NurbsCurve, NurbsSurface};

use super::Fault;
use super::allowance::Room;
use super::decimal::Decimal;
use super::grid::Grid;
use crate::reading::LARGEST_LENGTH;

/// The shares of a spline's leeway: for its points, each knot vector, and its weights.
const POINT_SHARE: f64 = 0.6;
const KNOT_SHARE: f64 = 0.125;
const WEIGHT_SHARE: f64 = 0.15;

const NOT_A_SPLINE: Fault = "the knots, points and weights do not make a B-spline";

/// A knot vector as whole numbers from zero, since its scale does not affect the shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KnotMarks {
    pub degree: usize,
    pub marks: Vec<u64>,
    /// The first and last knot.
    pub ends: [f64; 2],
}

/// A curve has one knot vector, and a surface two.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spline {
    pub knots: Vec<KnotMarks>,
    /// What the points lie on.
    pub grid: Grid,
    pub points: Vec<DVec3>,
    /// Empty when all are equal.
    pub weights: Vec<f64>,
}

impl KnotMarks {
    pub const UNIT: [f64; 2] = [0.0, 1.0];

    /// The number of control points that it calls for.
    pub fn count(&self) -> usize {
        self.marks.len().saturating_sub(self.degree.saturating_add(1))
    }

    /// `strides[i]` is the longest step from control point `i` to the next.
    fn rounded(knots: &Knots, strides: &[f64], limit: f64, keeps_scale: bool) -> Self {
        let (degree, values) = (knots.degree(), knots.values());
        let (first, last) = (values[0], values[values.len() - 1]);
        let shares: Vec<f64> = values.iter().map(|knot| (knot - first) / (last - first)).collect();
        let suits = |&parts: &f64| {
            let mark = |share: f64| (share * parts).round();
            let stay_apart = |pair: &[f64]| pair[0] == pair[1] || mark(pair[0]) < mark(pair[1]);
            // A knot that shifts moves the spline by at most the speed of the points round it.
            let moves_little = |(stride, near): (&f64, &[f64])| {
                let shift: f64 =
                    near.iter().map(|&share| (mark(share) / parts - share).abs()).sum();
                stride * shift <= limit * (near[degree] - near[0])
            };
            shares.windows(2).all(stay_apart)
                && strides.iter().zip(shares[1..].windows(degree + 1)).all(moves_little)
        };
        let spans = shares.windows(2).filter(|pair| pair[0] < pair[1]).count() as f64;
        let halvings = (1..52).map(|bits| (1_u64 << bits) as f64);
        let parts = std::iter::once(spans).chain(halvings).find(suits);
        let parts = parts.unwrap_or((1_u64 << 52) as f64);
        let marks = shares.iter().map(|share| (share * parts).round() as u64).collect();
        let exact = |knot: f64| Decimal::shortest(knot, 0.0).value();
        Self {
            degree,
            marks,
            ends: if keeps_scale { [first, last].map(exact) } else { Self::UNIT },
        }
    }

    fn build(&self) -> Result<Knots, Fault> {
        let ([first, last], parts) =
            (self.ends, self.marks.last().map_or(0.0, |&last| last as f64));
        if !(first.abs() <= LARGEST_LENGTH && last.abs() <= LARGEST_LENGTH) {
            return Err(NOT_A_SPLINE);
        }
        let knot = |&mark: &u64| first + (last - first) * (mark as f64 / parts);
        Knots::new(self.degree, self.marks.iter().map(knot).collect()).map_err(|_| NOT_A_SPLINE)
    }
}

impl Spline {
    /// With `keeps_scale`, parameters keep their meaning.
    pub fn rounded(
        knots: &[Knots],
        controls: impl Iterator<Item = (DVec3, f64)>,
        room: Room,
        keeps_scale: bool,
    ) -> Self {
        let (mut points, mut weights): (Vec<DVec3>, Vec<f64>) = controls.unzip();
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let lightest = weights.iter().copied().fold(heaviest, f64::min) / heaviest;
        let columns = knots.get(1).map_or(1, Knots::count);
        let mut shortest = f64::INFINITY;
        let mut marks = Vec::new();
        for (knots, jump) in knots.iter().zip([columns, 1]) {
            let mut strides = vec![0.0_f64; knots.count() - 1];
            for (index, point) in points.iter().enumerate() {
                if let Some(stride) = strides.get_mut(index / jump % knots.count()) {
                    *stride = stride.max(point.distance(points[index + jump]));
                }
            }
            shortest = strides.iter().copied().filter(|&s| s > 0.0).fold(shortest, f64::min);
            let limit = KNOT_SHARE * room.limit() * lightest;
            marks.push(KnotMarks::rounded(knots, &strides, limit, keeps_scale));
        }
        let size = Aabb::of(points.iter().copied()).diagonal();
        let tolerance = (WEIGHT_SHARE * room.limit() / size).min(1e-3) * lightest;
        weights.iter_mut().for_each(|w| *w = Decimal::tidy(*w / heaviest, tolerance).value());
        if weights.iter().all(|&weight| weight == 1.0) {
            weights.clear();
        }
        // Noise on close control points would ripple the normals.
        let room = room.times(POINT_SHARE);
        let grid = room.at_most((shortest / 16.0).max(room.grid().step() / 64.0)).grid_for(&points);
        points.iter_mut().for_each(|point| *point = grid.snap(*point));
        Self { knots: marks, grid, points, weights }
    }

    pub fn curve(&self) -> Result<NurbsCurve, Fault> {
        let [knots] = &self.knots[..] else { return Err(NOT_A_SPLINE) };
        NurbsCurve::new(knots.build()?, &self.points, self.checked_weights()?)
            .map_err(|_| NOT_A_SPLINE)
    }

    pub fn surface(&self) -> Result<NurbsSurface, Fault> {
        let [u, v] = &self.knots[..] else { return Err(NOT_A_SPLINE) };
        NurbsSurface::new([u.build()?, v.build()?], &self.points, self.checked_weights()?)
            .map_err(|_| NOT_A_SPLINE)
    }

    fn checked_weights(&self) -> Result<Option<&[f64]>, Fault> {
        let is_sound = self.points.iter().all(|point| point.abs().max_element() <= LARGEST_LENGTH)
            && self
                .weights
                .iter()
                .all(|weight| (1.0 / LARGEST_LENGTH..=LARGEST_LENGTH).contains(weight));
        is_sound
            .then_some((!self.weights.is_empty()).then_some(&self.weights[..]))
            .ok_or(NOT_A_SPLINE)
    }
}
