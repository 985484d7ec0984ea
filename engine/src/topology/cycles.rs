//! Chains steps into closed walks.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::brep::Edge;
use super::loops::{Loops, Pass};

/// Chains passes along `edges` into loops that pass no vertex twice.
pub(crate) fn simple_loops(edges: &[Edge], passes: &[Pass]) -> Loops {
    let ends = |(edge, reversed): Pass| edges[edge as usize].ends_along(reversed);
    let mut loops = Loops::default();
    simple_cycles(passes, ends).into_iter().for_each(|cycle| loops.push(cycle));
    loops
}

/// Chains `steps` end to end, closing a cycle wherever the chain meets itself.
pub(crate) fn simple_cycles<T: Copy>(steps: &[T], ends: impl Fn(T) -> [u32; 2]) -> Vec<Vec<T>> {
    let mut leaving = FxHashMap::<u32, SmallVec<[T; 2]>>::default();
    steps.iter().rev().for_each(|&step| leaving.entry(ends(step)[0]).or_default().push(step));
    let (mut cycles, mut chain) = (Vec::new(), Vec::new());
    let mut place_of = FxHashMap::default();
    for &first in steps {
        let mut at = ends(first)[0];
        while let Some(step) = leaving.get_mut(&at).and_then(SmallVec::pop) {
            place_of.insert(at, chain.len());
            chain.push(step);
            at = ends(step)[1];
            if let Some(&place) = place_of.get(&at) {
                for &step in &chain[place..] {
                    place_of.remove(&ends(step)[0]);
                }
                cycles.push(chain.split_off(place));
            }
        }
    }
    cycles
}
