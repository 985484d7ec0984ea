//! Stretches the parameter plane so that one unit is about one chord, in either direction.
//!
//! Delaunay triangles in that plane are long where the surface is straight and short where it bends.

use glam::{DVec2, DVec3};

use super::probes::Probes;
use crate::geometry::Surface;
use crate::meshing::quality::Limits;

/// The whole length of a ruled face counts as this much of a chord, so that its triangles run along
/// the rulings and need no inner points.
const RULING: f64 = 0.05;
/// The most probes along one parameter.
const MOST_PROBES: usize = 256;
const MOST_ROUGH_PROBES: usize = 32;

/// A rising, piecewise linear map of one parameter.
#[derive(Debug)]
enum Stretch {
    Even {
        origin: f64,
        scale: f64,
    },
    /// Parameters and their images.
    Uneven(Vec<[f64; 2]>),
}

impl Stretch {
    /// Maps column `from` of the table to the other.
    #[inline]
    fn map(&self, value: f64, from: usize) -> f64 {
        match self {
            Self::Even { origin, scale } if from == 0 => (value - origin) * scale,
            Self::Even { origin, scale } => origin + value / scale,
            Self::Uneven(table) => {
                let above =
                    table.partition_point(|row| row[from] <= value).clamp(1, table.len() - 1);
                let (low, high, to) = (table[above - 1], table[above], 1 - from);
                low[to] + (high[to] - low[to]) * ((value - low[from]) / (high[from] - low[from]))
            }
        }
    }
}

pub(super) struct Metric {
    stretches: [Stretch; 2],
    pub probes: Probes,
}

impl Metric {
    /// The metric of `surface` between `min` and `max`.
    pub fn new(surface: &Surface, min: DVec2, max: DVec2, limits: &Limits) -> Self {
        let size = (max - min).max(DVec2::splat(1e-30));
        let ruled = |radius: f64| DVec2::new(limits.arc_step(radius).recip(), RULING / size.y);
        let scales = match surface {
            Surface::Plane(_) => DVec2::ONE,
            Surface::Cylinder { radius, .. } => ruled(*radius),
            Surface::Cone { radius, semi_angle, .. } => {
                ruled(radius + (min.y * semi_angle.tan()).max(max.y * semi_angle.tan()))
            }
            Surface::Sphere { radius, .. } => {
                let widest = 0.0_f64.clamp(min.y.min(max.y), max.y.max(min.y)).cos().max(1e-3);
                DVec2::new(widest, 1.0) / limits.arc_step(*radius)
            }
            Surface::Torus { major, minor, .. } => {
                DVec2::new(limits.arc_step(major + minor), limits.arc_step(*minor)).recip()
            }
            _ if (max - min).min_element() <= 0.0 => DVec2::ONE,
            _ => return Self::measured(surface, min, max, limits),
        };
        let stretches = [0, 1].map(|axis| Stretch::Even { origin: min[axis], scale: scales[axis] });
        Self { stretches, probes: Probes::default() }
    }

    fn measured(surface: &Surface, min: DVec2, max: DVec2, limits: &Limits) -> Self {
        let most = if limits.is_rough { MOST_ROUGH_PROBES } else { MOST_PROBES };
        let lines = [0, 1].map(|axis| {
            let mut values = surface.probes(axis, min[axis], max[axis]);
            if values.len() < 3 {
                values.insert(1, min[axis].midpoint(max[axis]));
            }
            let (last, stride) = (values.len() - 1, values.len().div_ceil(most));
            (0..last).step_by(stride).chain([last]).map(|index| values[index]).collect::<Vec<f64>>()
        });
        let (points, steps) = survey(surface, &lines, limits);
        let totals = steps.each_ref().map(|steps| steps.iter().sum::<DVec2>());
        // Length counts a little too, so that a flat surface is not stretched out of shape.
        let per_length = RULING * totals[0].max(totals[1]).x.clamp(1.0, 4.0)
            / totals[0].y.max(totals[1].y).max(1e-30);
        let images = [0, 1].map(|axis| {
            let least =
                1e-3 * (totals[axis].x + totals[axis].y * per_length).max(1e-9) / (max - min)[axis];
            let mut image = 0.0;
            let rest = lines[axis].windows(2).zip(&steps[axis]).map(|(cell, step)| {
                image += (step.x + step.y * per_length).max(least * (cell[1] - cell[0]));
                image
            });
            [0.0].into_iter().chain(rest).collect::<Vec<f64>>()
        });
        let stretches = [0, 1].map(|axis| {
            Stretch::Uneven(lines[axis].iter().zip(&images[axis]).map(|(&a, &b)| [a, b]).collect())
        });
        Self { stretches, probes: Probes { lines: images, points } }
    }

    #[inline]
    pub fn stretch(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.stretches[0].map(uv.x, 0), self.stretches[1].map(uv.y, 0))
    }

    #[inline]
    pub fn unstretch(&self, point: DVec2) -> DVec2 {
        DVec2::new(self.stretches[0].map(point.x, 1), self.stretches[1].map(point.y, 1))
    }
}

/// The points where `lines` cross, and for each step along each axis the chords that it needs and
/// its length, averaged across.
fn survey(
    surface: &Surface,
    lines: &[Vec<f64>; 2],
    limits: &Limits,
) -> (Vec<DVec3>, [Vec<DVec2>; 2]) {
    /// So many lines tell an average.
    const AVERAGED: usize = 24;
    let [rows, columns] = lines.each_ref().map(Vec::len);
    let [row_stride, column_stride] = [rows, columns].map(|count| count.div_ceil(AVERAGED));
    let (per_sag, per_turn) = ((8.0 * limits.distance).recip(), limits.angle.powi(-2));
    let need = |(a, a_normal): (DVec3, DVec3), (b, b_normal): (DVec3, DVec3)| {
        let by_sag = (b - a).dot(b_normal - a_normal).abs() * per_sag;
        let by_turn = a_normal.distance_squared(b_normal) * per_turn;
        DVec2::new(by_turn.max(by_sag), a.distance_squared(b)).map(f64::sqrt)
    };
    let mut points = Vec::with_capacity(rows * columns);
    let (mut along_u, mut along_v) = (Vec::with_capacity(rows), vec![DVec2::ZERO; columns - 1]);
    let mut before = vec![(DVec3::ZERO, DVec3::ZERO); columns.div_ceil(column_stride)];
    surface.evaluate_rows([&lines[0], &lines[1]], [row_stride, column_stride], |row, normals| {
        let at = |column: usize| (row[column], normals[column]);
        if (points.len() / columns).is_multiple_of(row_stride) {
            for (column, sum) in along_v.iter_mut().enumerate() {
                *sum += need(at(column), at(column + 1));
            }
        }
        let mut sum = DVec2::ZERO;
        for (index, before) in before.iter_mut().enumerate() {
            let here = at(index * column_stride);
            sum += need(std::mem::replace(before, here), here);
        }
        if !points.is_empty() {
            along_u.push(sum / before.len() as f64);
        }
        points.extend_from_slice(row);
    });
    along_v.iter_mut().for_each(|sum| *sum /= rows.div_ceil(row_stride) as f64);
    (points, [along_u, along_v])
}
