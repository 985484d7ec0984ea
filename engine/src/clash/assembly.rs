//! Finds the pairs that are worth examining, and examines those that stand alike only once.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::encounter::{Criteria, Encounter};
use super::pair::examine;
use super::probe::Posed;
use super::shape::Shape;
use crate::geometry::{Aabb, similarity_scale};
use crate::spatial::BoxTree;

/// A placement in single precision keeps angles to within this.
const SIMILARITY_SLACK: f64 = 1e-6;
/// Pairs stand alike if no point differs by more than about this share of the contact tolerance.
const SAME_POSE: f64 = 0.01;

/// A placed shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Participant {
    /// An index of the shapes.
    pub shape: usize,
    /// From the shape's frame to the model's. It may mirror or scale, but must not flatten.
    pub placement: DAffine3,
    /// Those with the same owner belong to one instance.
    pub owner: usize,
}

/// Two shapes, the scale of the first, and where the second stands to it.
type Pose = ([usize; 2], [i64; 13]);

/// Each pair of participants that meet, in their order, and how many poses were examined.
/// `progress` is told how many of those are done, and how many there are.
pub fn encounters(
    mut shapes: Vec<Shape>,
    mut participants: Vec<Participant>,
    criteria: &Criteria,
    progress: impl Fn(usize, usize) + Sync,
) -> (Vec<([usize; 2], Encounter)>, usize) {
    build_in_stretches(&mut shapes, &mut participants);
    let pose = |one: &Participant| Posed::new(&shapes[one.shape], one.placement);
    let posed: Vec<Posed> = participants.par_iter().map(pose).collect();
    let pairs = neighbours(&posed, &participants, criteria);
    // The frame of a pair is that of its first shape, in mm.
    let frame =
        |first: usize| DAffine3::from_scale([posed[first].scale; 3].into()) * posed[first].inverse;
    let grain = SAME_POSE * criteria.contact.max(1e-6);
    let key = |&pair @ [first, second]: &[usize; 2]| -> Pose {
        let [own, other] = pair.map(|index| {
            let bounds = posed[index].shape.tree.bounds();
            bounds.diagonal() + bounds.centre().length()
        });
        let mut lengths = [posed[first].scale * own; 13];
        let mut relative = frame(first) * posed[second].placement;
        relative.matrix3 *= other;
        relative.write_cols_to_slice(&mut lengths);
        // Off the half, on which round numbers would fall either way.
        let cell = |length: f64| (length / grain + 0.37).floor() as i64;
        (pair.map(|index| participants[index].shape), lengths.map(cell))
    };
    let (mut known, mut distinct) = (FxHashMap::<Pose, usize>::default(), Vec::new());
    let mut cases = Vec::with_capacity(pairs.len());
    for wave in pairs.chunks(1 << 14) {
        for (pose, &pair) in wave.par_iter().map(key).collect::<Vec<_>>().into_iter().zip(wave) {
            cases.push(*known.entry(pose).or_insert_with(|| {
                distinct.push(pair);
                distinct.len() - 1
            }));
        }
    }
    let done = AtomicUsize::new(0);
    let work = |pair: &[usize; 2]| {
        let [a, b] =
            pair.map(|it| Posed::new(posed[it].shape, frame(pair[0]) * posed[it].placement));
        let result = examine([&a, &b], criteria);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, distinct.len());
        result
    };
    let results: Vec<_> = distinct.par_iter().with_max_len(1).map(work).collect();
    let placed = |(&[first, second], &case): (&[usize; 2], &usize)| {
        let (mut encounter, is_swapped): (Encounter, bool) = results[case]?;
        let Posed { placement, scale, .. } = posed[first];
        encounter.points = encounter.points.map(|point| placement.transform_point3(point / scale));
        Some((if is_swapped { [second, first] } else { [first, second] }, encounter))
    };
    (pairs.par_iter().zip(&cases).filter_map(placed).collect(), distinct.len())
}

/// Gives each participant whose placement does not keep angles a shape with that built in.
fn build_in_stretches(shapes: &mut Vec<Shape>, participants: &mut [Participant]) {
    let (mut known, mut wanted) = (FxHashMap::default(), Vec::new());
    for Participant { shape, placement, .. } in participants {
        if similarity_scale(placement, SIMILARITY_SLACK).is_none() {
            let key = (*shape, placement.matrix3.to_cols_array().map(f64::to_bits));
            *shape = *known.entry(key).or_insert_with(|| {
                wanted.push((key.0, placement.matrix3));
                shapes.len() + wanted.len() - 1
            });
            *placement = DAffine3::from_translation(placement.translation);
        }
    }
    let more: Vec<Shape> =
        wanted.par_iter().map(|&(shape, map)| shapes[shape].stretched(map)).collect();
    shapes.extend(more);
}

/// The pairs whose boxes are within reach, each with the lower shape first.
fn neighbours(
    posed: &[Posed],
    participants: &[Participant],
    criteria: &Criteria,
) -> Vec<[usize; 2]> {
    let reach = criteria.clearance.max(criteria.contact) / 2.0;
    let widened = |one: &Posed| one.bounds().widened(reach + one.scale * one.shape.reach);
    let boxes: Vec<Aabb> = posed.par_iter().map(widened).collect();
    let tree = BoxTree::new(boxes.iter().copied());
    let of_one = |own: usize| {
        let mut found = Vec::new();
        tree.overlapping(boxes[own], &mut |other| {
            let (a, b) = (&participants[own], &participants[other]);
            let is_wanted = criteria.within_parts || a.owner != b.owner;
            if own < other && is_wanted && boxes[own].overlaps(boxes[other]) {
                found.push(if a.shape <= b.shape { [own, other] } else { [other, own] });
            }
        });
        found.sort_unstable();
        found
    };
    (0..posed.len()).into_par_iter().flat_map_iter(of_one).collect()
}
