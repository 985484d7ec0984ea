//! Finds the items that are only pieces of a surface. Many exporters name the group of each face.

use std::hash::BuildHasher;

use hybrep_engine::geometry::{PointKey, point_key};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::scene::Scene;
use super::shape::Polygons;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Border {
    /// None of its own polygons has an open side. A group has no polygons of its own.
    Closed,
    Free,
    /// A side of it is also one of a shape outside it.
    Shared,
}

/// The border of each item, given how often each is used.
pub fn borders(scene: &Scene, polygons: &[Polygons], uses: &[usize]) -> Vec<Border> {
    let sides: Vec<Vec<u64>> = polygons.par_iter().map(open_sides).collect();
    // The lowest and highest item that each meets. A side pairs off at once, so that a later part
    // with the same coordinates finds nothing left of an earlier one.
    let mut met: Vec<[usize; 2]> = (0..sides.len()).map(|item| [item; 2]).collect();
    let mut waiting = FxHashMap::<u64, usize>::default();
    for (item, sides) in sides.iter().enumerate() {
        for &side in sides {
            match waiting.remove(&(side ^ 1)) {
                Some(other) => {
                    (met[item][0], met[other][1]) = (met[item][0].min(other), item);
                }
                None => _ = waiting.insert(side, item),
            }
        }
    }
    // What only a group holds comes right before it, from `firsts` on.
    let mut firsts: Vec<usize> = (0..sides.len()).collect();
    let border = |index: usize| {
        for link in scene.items[index].links().iter().filter(|link| uses[link.item] == 1) {
            let ([low, high], [own_low, own_high]) = (met[link.item], met[index]);
            met[index] = [low.min(own_low), high.max(own_high)];
            firsts[index] = firsts[index].min(firsts[link.item]);
        }
        match met[index] {
            [low, high] if low < firsts[index] || high > index => Border::Shared,
            _ if sides[index].is_empty() => Border::Closed,
            _ => Border::Free,
        }
    };
    (0..sides.len()).map(border).collect()
}

/// The sides that are run more often one way than the other, as hashes whose lowest bit is the way.
fn open_sides(polygons: &Polygons) -> Vec<u64> {
    let sides = polygons.iter().flat_map(|(corners, _)| {
        let points = corners.iter().map(|corner| point_key(corner.point));
        points.clone().zip(points.cycle().skip(1)).filter(|(from, to)| from != to)
    });
    let hash = |(from, to): (PointKey, PointKey)| {
        FxBuildHasher.hash_one([from.min(to), from.max(to)]) << 1 | u64::from(from < to)
    };
    let mut hashes: Vec<u64> = sides.map(hash).collect();
    hashes.sort_unstable();
    let surplus = |passes: &[u64]| {
        let forward = passes.iter().filter(|&pass| pass & 1 == 1).count();
        (2 * forward != passes.len()).then(|| passes[passes.len() / 2])
    };
    hashes.chunk_by(|a, b| a >> 1 == b >> 1).filter_map(surplus).collect()
}
