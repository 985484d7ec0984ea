//! Surface points that show any bump that a freeform mesh could step over.

use std::ops::Range;

use glam::{DVec2, DVec3};

use crate::geometry::distance_to_triangle;

/// A grid in the stretched parameter plane.
#[derive(Default)]
pub(super) struct Probes {
    /// The rising coordinates of its lines, along each axis.
    pub lines: [Vec<f64>; 2],
    /// The surface at each crossing, the second axis running fastest.
    pub points: Vec<DVec3>,
}

impl Probes {
    /// Where a probe lies in the plane, and in space.
    pub fn get(&self, index: usize) -> (DVec2, DVec3) {
        let [rows, columns] = &self.lines;
        let place = DVec2::new(rows[index / columns.len()], columns[index % columns.len()]);
        (place, self.points[index])
    }

    /// Adds to `missed` the probes that a triangle covers in the plane, where it is `flat`, and
    /// misses by more than `distance` in space, where it has these `corners`.
    pub fn find_missed(
        &self,
        flat: [DVec2; 3],
        corners: [DVec3; 3],
        distance: f64,
        missed: &mut Vec<usize>,
    ) {
        let [a, b, c] = flat;
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        let spans = [0, 1].map(|axis| between(&self.lines[axis], min[axis], max[axis]));
        if spans.iter().any(Range::is_empty) {
            return;
        }
        let slab = Slab::new(corners, distance);
        // Each line costs a search, so they are taken the way in which there are fewer.
        let axis = usize::from(spans[1].len() < spans[0].len());
        let (along, strides) = (&spans[1 - axis], [self.lines[1].len(), 1]);
        let flat = flat.map(|corner| DVec2::new(corner[axis], corner[1 - axis]));
        for line in spans[axis].clone() {
            let [low, high] = section(flat, self.lines[axis][line]);
            for place in between(&self.lines[1 - axis][along.clone()], low, high) {
                let index = line * strides[axis] + (along.start + place) * strides[1 - axis];
                let point = self.points[index];
                if !slab.holds(point) && distance_to_triangle(point, corners) > distance {
                    missed.push(index);
                }
            }
        }
    }
}

/// The places of the rising `values` from `low` to `high`, both included.
fn between(values: &[f64], low: f64, high: f64) -> Range<usize> {
    values.partition_point(|&value| value < low)..values.partition_point(|&value| value <= high)
}

/// The lowest and highest y of a triangle at `x`. Neighbours work out their common side alike, so
/// that nothing falls between them.
fn section([a, b, c]: [DVec2; 3], x: f64) -> [f64; 2] {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for (p, q) in [(a, b), (b, c), (c, a)] {
        let (from, to) = if p.x < q.x { (p, q) } else { (q, p) };
        if from.x <= x && x <= to.x && from.x < to.x {
            let y = from.y + (to.y - from.y) * ((x - from.x) / (to.x - from.x));
            (low, high) = (low.min(y), high.max(y));
        }
    }
    [low, high]
}

/// The points right over or under a triangle, and near it.
struct Slab {
    origin: DVec3,
    /// They give the weights of the second and third corner, and the height as a share of the most.
    gauges: [DVec3; 3],
}

impl Slab {
    fn new([a, b, c]: [DVec3; 3], distance: f64) -> Self {
        let normal = (b - a).cross(c - a);
        let dual = normal / normal.length_squared();
        let up = normal / (normal.length() * distance);
        Self { origin: a, gauges: [(c - a).cross(dual), dual.cross(b - a), up] }
    }

    /// That of a triangle with no area holds nothing.
    #[inline]
    fn holds(&self, point: DVec3) -> bool {
        let [second, third, height] = self.gauges.map(|gauge| gauge.dot(point - self.origin));
        second >= 0.0 && third >= 0.0 && second + third <= 1.0 && height.abs() <= 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_triangles_find_each_raised_probe_of_their_rectangle_and_no_other() {
        let lines = [vec![0.0, 0.5, 1.0, 3.0, 4.0, 5.0], vec![0.0, 1.0, 1.5, 2.0]];
        let flat = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (0.0, 2.0)].map(DVec2::from);
        for raised in 0..24 {
            let point = |index: usize| {
                let height = if index == raised { 0.11 } else { -0.09 };
                DVec3::new(lines[0][index / 4], lines[1][index % 4], height)
            };
            let probes = Probes { lines: lines.clone(), points: (0..24).map(point).collect() };
            let mut missed = Vec::new();
            for half in [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|corner| flat[corner])) {
                probes.find_missed(half, half.map(|corner| corner.extend(0.0)), 0.1, &mut missed);
            }
            missed.dedup();
            let is_covered = probes.get(raised).0.x <= 4.0;
            assert_eq!(missed, Vec::from_iter(is_covered.then_some(raised)));
        }
    }
}
