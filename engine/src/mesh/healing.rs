//! Closes cracks by giving every face along an edge all of that edge's samples.
//!
//! Samples are merged by their order along the edge, never searched for by distance, so the work is
//! linear and always ends.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body_mesh::{Corner, Mesh, Patch};
use super::cracks::{Cracks, Lip};

/// The points that one face lacks between two neighbouring samples of its own.
struct Gap {
    face: usize,
    /// The lower index first.
    ends: [u32; 2],
    between: Vec<u32>,
    /// How often the face's boundary runs from the first end to the second, less the other way.
    passes: i32,
}

impl Mesh {
    /// Merges the samples along each crack, collapses those closer than its threshold, and splits
    /// the triangles on both sides. Returns the number of triangles added.
    #[doc(hidden)]
    pub fn heal(&mut self, cracks: &Cracks) -> usize {
        let mut renamed = FxHashMap::default();
        let mut gaps = Vec::new();
        for lips in &cracks.edges {
            let mut merged = lips
                .iter()
                .fold(Vec::new(), |merged, lip| merge(&merged, &lip.points, &self.points));
            collapse(&mut merged, &self.points, cracks.threshold, &mut renamed);
            lips.iter().for_each(|lip| find_gaps(lip, &merged, &renamed, &mut gaps));
        }
        gaps.sort_by(|a, b| (a.face, a.ends, &a.between).cmp(&(b.face, b.ends, &b.between)));
        gaps.dedup_by(|later, kept| {
            let is_same =
                (later.face, later.ends, &later.between) == (kept.face, kept.ends, &kept.between);
            kept.passes += if is_same { later.passes } else { 0 };
            is_same
        });
        if !renamed.is_empty() {
            self.corners
                .iter_mut()
                .for_each(|corner| corner.point = rename(corner.point, &renamed));
        }
        let before = self.triangles.len();
        self.rebuild(&gaps, !renamed.is_empty());
        self.triangles.len().saturating_sub(before)
    }

    fn rebuild(&mut self, mut gaps: &[Gap], has_collapsed: bool) {
        let added: usize = gaps.iter().map(|gap| gap.between.len()).sum();
        let (corners, triangles) = (
            Vec::with_capacity(self.corners.len() + added),
            Vec::with_capacity(self.triangles.len() + added),
        );
        let old_corners = std::mem::replace(&mut self.corners, corners);
        let old_triangles = std::mem::replace(&mut self.triangles, triangles);
        for face in 0..self.patches.len() {
            let (old, first_corner, first_triangle) =
                (self.patches[face].clone(), self.corners.len(), self.triangles.len());
            let own;
            (own, gaps) = gaps.split_at(gaps.iter().take_while(|gap| gap.face == face).count());
            self.corners.extend_from_slice(&old_corners[old.corners.clone()]);
            let shift = (first_corner - old.corners.start) as u32;
            let shifted = old_triangles[old.triangles]
                .iter()
                .map(|triangle| triangle.map(|corner| corner + shift));
            if own.is_empty() && !has_collapsed {
                self.triangles.extend(shifted);
            } else {
                self.split_patch(shifted, own);
            }
            self.patches[face] = Patch {
                corners: first_corner..self.corners.len(),
                triangles: first_triangle..self.triangles.len(),
            };
        }
    }

    fn split_patch(&mut self, triangles: impl Iterator<Item = [u32; 3]>, gaps: &[Gap]) {
        let mut unfilled: Vec<i32> = gaps.iter().map(|gap| gap.passes).collect();
        for triangle in triangles {
            let ids @ [a, b, c] = self.point_ids(triangle);
            if a == b || b == c || c == a {
                continue;
            }
            let sides = [0, 1, 2].map(|side| {
                let (from, to) = (ids[side], ids[(side + 1) % 3]);
                let ends = [from.min(to), from.max(to)];
                let index = gaps.partition_point(|gap| gap.ends < ends);
                let Some(gap) = gaps.get(index).filter(|gap| gap.ends == ends) else {
                    return Vec::new();
                };
                unfilled[index] -= if from < to { 1 } else { -1 };
                let [start, end] =
                    [side, (side + 1) % 3].map(|corner| self.corners[triangle[corner] as usize]);
                let mut corners: Vec<u32> =
                    gap.between.iter().map(|&point| self.add_corner(point, [start, end])).collect();
                if from > to {
                    corners.reverse();
                }
                corners
            });
            self.split_triangle(triangle, sides.each_ref().map(Vec::as_slice));
        }
        // A face too thin to have a triangle on a side still has to span its gap.
        for (gap, passes) in gaps.iter().zip(unfilled).filter(|(_, passes)| *passes != 0) {
            let path: Vec<u32> =
                gap.ends[..1].iter().chain(&gap.between).chain(&gap.ends[1..]).copied().collect();
            let [a, b, c] = [0, 1, path.len() - 1].map(|index| self.points[path[index] as usize]);
            let normal =
                ((b - a).cross(c - a) * f64::from(passes)).normalize_or(DVec3::Z).as_vec3();
            let first = self.corners.len() as u32;
            self.corners.extend(path.iter().map(|&point| Corner { point, normal }));
            for next in (first + 2..first + path.len() as u32)
                .flat_map(|next| std::iter::repeat_n(next, passes.unsigned_abs() as usize))
            {
                self.triangles.push(if passes > 0 {
                    [first, next - 1, next]
                } else {
                    [first, next, next - 1]
                });
            }
        }
    }

    /// A corner at `point`, with a normal between those of two corners.
    fn add_corner(&mut self, point: u32, [start, end]: [Corner; 2]) -> u32 {
        let [before, after] = [start, end]
            .map(|corner| self.points[corner.point as usize].distance(self.points[point as usize]));
        let normal = start
            .normal
            .lerp(end.normal, (before / (before + after)) as f32)
            .normalize_or(start.normal);
        self.corners.push(Corner { point, normal });
        self.corners.len() as u32 - 1
    }

    /// `sides[i]` holds the corners to insert after corner `i`.
    fn split_triangle(&mut self, corners: [u32; 3], sides: [&[u32]; 3]) {
        let side = (0..3).max_by_key(|&side| sides[side].len()).unwrap_or(0);
        if sides[side].is_empty() {
            self.triangles.push(corners);
            return;
        }
        let [a, b, c] = [0, 1, 2].map(|step| corners[(side + step) % 3]);
        let middle = sides[side].len() / 2;
        let cut = sides[side][middle];
        self.split_triangle([a, cut, c], [&sides[side][..middle], &[], sides[(side + 2) % 3]]);
        self.split_triangle([cut, b, c], [&sides[side][middle + 1..], sides[(side + 1) % 3], &[]]);
    }
}

fn rename(point: u32, renamed: &FxHashMap<u32, u32>) -> u32 {
    renamed.get(&point).copied().unwrap_or(point)
}

/// Two chains with the same ends as one. Between points that both have, the others are ordered by
/// their share of the way.
fn merge(a: &[u32], b: &[u32], points: &[DVec3]) -> Vec<u32> {
    if a.len() < 3 || a == b {
        return b.to_vec();
    }
    let in_a: FxHashSet<u32> = a.iter().copied().collect();
    let mut merged = vec![a[0]];
    let (mut rest_a, mut rest_b) = (a, b);
    while rest_a.len() > 1 && rest_b.len() > 1 {
        let end_b = rest_b[1..]
            .iter()
            .position(|point| in_a.contains(point))
            .map_or(rest_b.len() - 1, |found| found + 1);
        let end_a = rest_a[1..]
            .iter()
            .position(|&point| point == rest_b[end_b])
            .map_or(rest_a.len() - 1, |found| found + 1);
        let mut between =
            [shares(&rest_a[..=end_a], points), shares(&rest_b[..=end_b], points)].concat();
        between.sort_by(|p, q| p.0.total_cmp(&q.0));
        merged.extend(between.iter().map(|placed| placed.1).chain([rest_a[end_a]]));
        (rest_a, rest_b) = (&rest_a[end_a..], &rest_b[end_b..]);
    }
    merged
}

/// The inner points of a chain, each with its share of the chain's length.
fn shares(chain: &[u32], points: &[DVec3]) -> Vec<(f64, u32)> {
    let mut length = 0.0;
    let step = |pair: &[u32]| {
        length += points[pair[0] as usize].distance(points[pair[1] as usize]);
        (length, pair[1])
    };
    let mut placed: Vec<(f64, u32)> = chain.windows(2).map(step).collect();
    placed.pop();
    placed.iter_mut().for_each(|point| point.0 /= length);
    placed
}

/// Takes out inner samples that are within `threshold` of the last one kept, or of the end.
fn collapse(
    chain: &mut Vec<u32>,
    points: &[DVec3],
    threshold: f64,
    renamed: &mut FxHashMap<u32, u32>,
) {
    let [first, inner @ .., last] = &chain[..] else { return };
    let mut kept = vec![*first];
    for &point in inner {
        let is_near =
            |other: &u32| points[*other as usize].distance(points[point as usize]) < threshold;
        match [kept[kept.len() - 1], *last].into_iter().find(is_near) {
            Some(survivor) => drop(renamed.insert(point, survivor)),
            None => kept.push(point),
        }
    }
    kept.push(*last);
    *chain = kept;
}

fn find_gaps(lip: &Lip, merged: &[u32], renamed: &FxHashMap<u32, u32>, gaps: &mut Vec<Gap>) {
    let mut rest = merged;
    for pair in lip.points.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|point| rename(point, renamed));
        if from == to && lip.points.len() > 2 {
            continue;
        }
        let Some(count) = rest.iter().skip(1).position(|&point| point == to).map(|found| found + 1)
        else {
            continue;
        };
        if count > 1 {
            let mut between = rest[1..count].to_vec();
            if from > to {
                between.reverse();
            }
            let passes = if (from > to) == lip.reversed { 1 } else { -1 };
            gaps.push(Gap { face: lip.face, ends: [from.min(to), from.max(to)], between, passes });
        }
        rest = &rest[count..];
    }
}
