//! The samples of a tile that a triangle or a line covers. Samples lie at whole coordinates.

use std::ops::Range;

use glam::{DVec2, DVec3};

/// The whole numbers from `low` up to `high` that are from 0 up to `side`.
#[inline]
pub(super) fn between(low: f64, high: f64, side: usize) -> Range<usize> {
    // `ceil` is a call on many targets.
    let ceiling = |value: f64| {
        let value = value.clamp(0.0, side as f64);
        value as u32 as usize + usize::from(f64::from(value as u32) < value)
    };
    ceiling(low)..ceiling(high)
}

/// Gives `take` the column, row and depth of each sample in a triangle. One on a side that two
/// triangles share goes to exactly one of them.
#[inline]
pub(super) fn triangle(corners: [DVec3; 3], side: usize, mut take: impl FnMut(usize, usize, f32)) {
    let [mut top, mut middle, mut bottom] = corners;
    let order = |a: &mut DVec3, b: &mut DVec3| {
        if a.y > b.y {
            std::mem::swap(a, b);
        }
    };
    order(&mut top, &mut middle);
    order(&mut middle, &mut bottom);
    order(&mut top, &mut middle);
    let normal = (middle - top).cross(bottom - top);
    let slope = normal.truncate() / -normal.z;
    if !slope.is_finite() {
        return;
    }
    let run = |from: DVec3, to: DVec3| (to.x - from.x) / (to.y - from.y);
    let long = run(top, bottom);
    for (from, to) in [(top, middle), (middle, bottom)] {
        let short = run(from, to);
        for row in between(from.y, to.y, side) {
            let y = row as f64;
            let (a, b) = (top.x + long * (y - top.y), from.x + short * (y - from.y));
            let start = top.z + slope.y * (y - top.y);
            for column in between(a.min(b), a.max(b), side) {
                take(column, row, (start + slope.x * (f64::from(column as u32) - top.x)) as f32);
            }
        }
    }
}

/// Gives `take` each point at which a line passes a column, or a row if it is steep. With it come
/// that axis, and how far the line reaches along the other for each unit of its width.
pub(super) fn line([from, to]: [DVec3; 2], side: usize, mut take: impl FnMut(DVec3, usize, f64)) {
    let along: DVec2 = (to - from).truncate();
    let axis = along.abs().max_position();
    let (step, thickness) = ((to - from) / along[axis], along.length() / along[axis].abs());
    for index in between(from[axis].min(to[axis]), from[axis].max(to[axis]), side) {
        let mut point = from + step * (index as f64 - from[axis]);
        point[axis] = index as f64;
        take(point, axis, thickness);
    }
}
