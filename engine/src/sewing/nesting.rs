//! Finds the closed shells that lie inside others.

use std::sync::OnceLock;

use glam::DVec3;
use rayon::prelude::*;

use crate::geometry::Aabb;
use crate::mesh::is_inside;
use crate::spatial::BoxTree;

/// So many points of a shell must be inside another. A pin that fills its hole has some that seem so.
const PROBES: usize = 16;
/// Off every line of symmetry, so that a ray meets no edge.
const WEIGHTS: [f64; 3] = [0.2873, 0.3391, 0.3736];

/// For each closed shell, given as triangles, the smallest other one that it is inside.
pub(super) fn enclosers(shells: &[Vec<[DVec3; 3]>]) -> Vec<Option<usize>> {
    let boxes: Vec<Aabb> =
        shells.iter().map(|shell| Aabb::of(shell.as_flattened().iter().copied())).collect();
    let all = BoxTree::new(boxes.iter().copied());
    let trees: Vec<OnceLock<BoxTree>> = shells.iter().map(|_| OnceLock::new()).collect();
    let around = |inner: usize| {
        let mut found = Vec::new();
        all.overlapping(boxes[inner], &mut |outer| {
            let holds =
                boxes[outer].min.cmplt(boxes[inner].min) & boxes[outer].max.cmpgt(boxes[inner].max);
            found.extend(holds.all().then_some(outer));
        });
        found.sort_by(|&a, &b| boxes[a].diagonal().total_cmp(&boxes[b].diagonal()));
        found
    };
    let candidates: Vec<Vec<usize>> = (0..shells.len()).into_par_iter().map(around).collect();
    // Building a tree is itself parallel, so no task may wait for one.
    for &outer in candidates.iter().flatten() {
        trees[outer]
            .get_or_init(|| BoxTree::new(shells[outer].iter().map(|&corners| Aabb::of(corners))));
    }
    let encloser = |(inner, candidates): (&Vec<[DVec3; 3]>, &Vec<usize>)| {
        let probes = inner.iter().step_by(inner.len().div_ceil(PROBES).max(1));
        let probes =
            probes.map(|corners| corners.iter().zip(WEIGHTS).map(|(at, weight)| at * weight).sum());
        candidates.iter().copied().find(|&outer| {
            let holds = |probe| {
                trees[outer].get().is_some_and(|tree| is_inside(probe, &shells[outer], tree))
            };
            probes.clone().all(holds)
        })
    };
    shells.par_iter().zip(&candidates).map(encloser).collect()
}
