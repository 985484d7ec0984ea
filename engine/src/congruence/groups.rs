//! Sorts bodies into groups of copies.

use std::hash::BuildHasher;
use std::mem::discriminant;

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::correspondence::pair_faces;
use super::landmarks::Landmarks;
use super::likeness::Overlay;
use super::motions::{Anchors, find_motion};
use crate::topology::{Brep, Face};

/// A class that holds more different shapes than this is searched no further, so that time stays
/// linear in the number of bodies.
const MOST_SHAPES_IN_A_CLASS: usize = 512;

/// A class with more edges than this in all is not held in memory, but fetched again for each shape.
const MOST_EDGES_HELD: usize = 20_000;

/// A body to look for copies of.
#[derive(Clone, Debug)]
pub struct Specimen<'a> {
    /// Copies must agree in their faces' colours too.
    pub brep: Brep<'a>,
    /// How far, in mm, a body that stands for this one may be from it.
    pub tolerance: f64,
}

/// Bodies that are one shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The index of the specimen that stands for all. It has the least tolerance.
    pub original: usize,
    /// The others, in the order given; at least one.
    pub repeats: Vec<Repeat>,
}

/// A copy of a group's original.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// The index of the specimen.
    pub specimen: usize,
    /// From the original to this copy. It keeps lengths, and may mirror.
    pub motion: DAffine3,
    /// For each face of the original, the index of the same face in this copy.
    pub faces: Vec<u32>,
}

/// What is kept of a specimen while it is sorted into its class.
struct Entry {
    index: usize,
    tolerance: f64,
    spread: f64,
    edges: usize,
}

struct Candidate<'a> {
    index: usize,
    specimen: Specimen<'a>,
    marks: Landmarks,
}

/// The groups of congruent specimens, in the order of their originals. The result is the same on
/// any number of threads. `specimen` fetches one of `count`, perhaps several times: only a few are
/// held at once.
pub fn find_repeats<'a>(
    count: usize,
    specimen: impl Fn(usize) -> Option<Specimen<'a>> + Sync,
) -> Vec<Group> {
    let counted = |index: usize| Some((census(&specimen(index)?.brep), index));
    let mut census: Vec<_> = (0..count).into_par_iter().filter_map(counted).collect();
    census.sort_unstable();
    let fetch = |index: usize| {
        let specimen = specimen(index)?;
        Some(Candidate { index, marks: Landmarks::of(&specimen.brep), specimen })
    };
    let entry = |&(_, index): &(_, usize)| {
        let Candidate { specimen: Specimen { brep, tolerance }, marks, .. } = fetch(index)?;
        let spread = marks.spread();
        spread.is_finite().then_some(Entry { index, tolerance, spread, edges: brep.edges.len() })
    };
    let buckets = census.par_chunk_by(|a, b| a.0 == b.0).filter(|bucket| bucket.len() > 1);
    let in_bucket = |bucket: &[(_, usize)]| {
        let mut all: Vec<Entry> = bucket.par_iter().filter_map(entry).collect();
        all.sort_by(|a, b| a.spread.total_cmp(&b.spread));
        let classes = all.par_chunk_by(|a, b| b.spread - a.spread <= 2.0 * b.tolerance);
        let classes = classes.filter(|class| class.len() > 1);
        classes.flat_map_iter(|class| groups_in(class, &fetch)).collect::<Vec<Group>>()
    };
    let mut groups: Vec<Group> = buckets.flat_map_iter(in_bucket).collect();
    groups.sort_by_key(|group| group.original);
    groups
}

/// Whether `motion` takes `original` onto `copy`.
pub fn is_repeat(original: &Specimen, copy: &Specimen, motion: &DAffine3) -> bool {
    let (from, to, tolerance) =
        (&original.brep, &copy.brep, original.tolerance.min(copy.tolerance));
    let overlay = Overlay { from, to, motion, tolerance };
    census(from) == census(to)
        && pair_faces(overlay, [&Landmarks::of(from), &Landmarks::of(to)]).is_some()
}

/// What a copy must have as many of, in any order.
fn census(brep: &Brep) -> ([usize; 3], u64, u64) {
    let of_face = |face: &Face| {
        let kind = face.surface().map(discriminant);
        FxBuildHasher.hash_one((kind, face.loops.uses().len(), face.colour))
    };
    let faces = brep.faces.iter().map(of_face).fold(0, u64::wrapping_add);
    ([brep.faces.len(), brep.edges.len(), brep.vertices.len()], brep.kind as u64, faces)
}

fn groups_in<'a>(
    class: &[Entry],
    fetch: &(impl Fn(usize) -> Option<Candidate<'a>> + Sync),
) -> Vec<Group> {
    let is_held = class.iter().map(|entry| entry.edges).sum::<usize>() <= MOST_EDGES_HELD;
    let hold =
        |entry| (entry, Some(entry).filter(|_| is_held).and_then(|e: &Entry| fetch(e.index)));
    let mut left: Vec<(&Entry, Option<Candidate>)> = class.par_iter().map(hold).collect();
    left.sort_by_key(|(entry, _)| entry.index);
    let mut groups = Vec::new();
    for _ in 0..MOST_SHAPES_IN_A_CLASS {
        if left.len() < 2 {
            break;
        }
        // The first of those with the tightest box, whatever the rounding.
        let least = left.iter().map(|(entry, _)| entry.tolerance).fold(f64::INFINITY, f64::min);
        let first = left.iter().position(|(entry, _)| entry.tolerance <= least * (1.0 + 1e-4));
        let (entry, held) = left.remove(first.unwrap_or(0));
        let Some(original) = held.or_else(|| fetch(entry.index)) else { continue };
        let Some(anchors) = Anchors::choose(&original.marks, least) else { continue };
        let repeat = |(entry, held): &(&Entry, Option<Candidate>)| match held {
            Some(copy) => repeat_of((&original, anchors), copy),
            None => repeat_of((&original, anchors), &fetch(entry.index)?),
        };
        let found: Vec<Option<Repeat>> = left.par_iter().map(repeat).collect();
        let mut is_found = found.iter().map(Option::is_some);
        left.retain(|_| is_found.next() == Some(false));
        let repeats: Vec<Repeat> = found.into_iter().flatten().collect();
        if !repeats.is_empty() {
            groups.push(Group { original: original.index, repeats });
        }
    }
    groups
}

fn repeat_of((original, anchors): (&Candidate, Anchors), copy: &Candidate) -> Option<Repeat> {
    let (from, to) = (&original.specimen.brep, &copy.specimen.brep);
    let tolerance = original.specimen.tolerance.min(copy.specimen.tolerance);
    let (motion, faces) =
        find_motion((&original.marks, anchors), &copy.marks, tolerance, |motion| {
            pair_faces(Overlay { from, to, motion, tolerance }, [&original.marks, &copy.marks])
        })?;
    Some(Repeat { specimen: copy.index, motion, faces })
}
