//! Divides an N-sided region into N four-sided ones, as Catmull and Clark do, and spans each with a
//! Gregory patch.

use glam::DVec3;

use super::outline::Side;

/// Each patch is sampled where both its parameters are one of these. The last is at its inner sides.
const PLACES: [f64; 3] = [0.4, 0.7, 1.0];

type Bezier = [DVec3; 4];

/// The cubic through four points of a side, evenly spaced from one share of its length to another.
fn stretch(side: &Side, from: f64, to: f64) -> Bezier {
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|third| side.at(from + (to - from) * third / 3.0));
    [
        a,
        (b * 18.0 - a * 5.0 - c * 9.0 + d * 2.0) / 6.0,
        (c * 18.0 - d * 5.0 - b * 9.0 + a * 2.0) / 6.0,
        d,
    ]
}

/// Points inside the region. Patch `i` has the corner at which side `i` starts.
pub(super) fn inner_points(sides: &[Side]) -> Vec<DVec3> {
    let count = sides.len();
    // From each corner to the middle of the side that starts there, and of the one that ends there.
    let ahead: Vec<Bezier> = sides.iter().map(|side| stretch(side, 0.0, 0.5)).collect();
    let behind: Vec<Bezier> =
        (0..count).map(|i| stretch(&sides[(i + count - 1) % count], 1.0, 0.5)).collect();
    // A spoke leaves the middle of a side as the two sides next to it leave its ends.
    let leaves = |i: usize| {
        let (before, after) = (&behind[i], &ahead[(i + 1) % count]);
        ahead[i][3] + (before[1] - before[0] + after[1] - after[0]) / 2.0
    };
    let centre = (0..count).map(|i| ahead[i][3] + (leaves(i) - ahead[i][3]) * 1.5).sum::<DVec3>()
        / count as f64;
    let area: DVec3 =
        (0..count).map(|i| (ahead[i][3] - centre).cross(ahead[(i + 1) % count][3] - centre)).sum();
    let spoke = |i: usize| {
        let arrives = ((leaves(i) - centre) / 2.0).reject_from_normalized(area.normalize_or_zero());
        [ahead[i][3], leaves(i), centre + arrives, centre]
    };
    let patch = |i: usize| [ahead[i], spoke((i + count - 1) % count), behind[i], spoke(i)];
    let places = PLACES.into_iter().flat_map(|u| PLACES.map(|v| [u, v]));
    (0..count)
        .map(patch)
        .flat_map(|patch| places.clone().map(move |at| point(&patch, at)))
        .collect()
}

/// A point of the patch whose sides run along u at v = 0 and 1, and along v at u = 0 and 1.
fn point([bottom, top, left, right]: &[Bezier; 4], [u, v]: [f64; 2]) -> DVec3 {
    // Across each side, the derivative changes evenly from one corner to the other.
    let inner =
        |side: &Bezier, [first, last]: [&Bezier; 2], [at, inside]: [usize; 2], along: usize| {
            let share = along as f64 / 3.0;
            side[along]
                + (first[inside] - first[at]) * (1.0 - share)
                + (last[inside] - last[at]) * share
        };
    let control = |i: usize, j: usize| match (i, j) {
        (_, 0) => bottom[i],
        (_, 3) => top[i],
        (0, _) => left[j],
        (3, _) => right[j],
        _ => {
            let (row, column) = ([bottom, top][j - 1], [left, right][i - 1]);
            let by_row = inner(row, [left, right], [3 * (j - 1), j], i);
            let by_column = inner(column, [bottom, top], [3 * (i - 1), i], j);
            let (from_column, from_row) = ([u, 1.0 - u][i - 1], [v, 1.0 - v][j - 1]);
            (by_row * from_column + by_column * from_row)
                / (from_column + from_row).max(f64::MIN_POSITIVE)
        }
    };
    let [us, vs] = [u, v].map(|t| {
        let rest = 1.0 - t;
        [rest * rest * rest, 3.0 * t * rest * rest, 3.0 * t * t * rest, t * t * t]
    });
    (0..16).map(|cell| control(cell / 4, cell % 4) * (us[cell / 4] * vs[cell % 4])).sum()
}
