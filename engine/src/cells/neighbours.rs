//! Which cells share each facet. Facets are bucketed by their least node, so the time is linear.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::draft::CellDraft;

/// Each cell has a slot for each facet.
const SLOTS: usize = 6;
/// The slot in which a flat cell stands as a face.
const OWN_FACE: usize = SLOTS - 1;
const NOTHING: u32 = u32::MAX;
const MANY: u32 = u32::MAX - 1;
const NO_FACET: u32 = u32::MAX - 2;

/// What lies on the other side of a facet.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Across {
    Nothing,
    /// Two cells that agree on their outsides run their facet in opposite ways, and not `alike`.
    One {
        cell: usize,
        facet: usize,
        alike: bool,
    },
    Many,
    /// The facet has collapsed, or is a patch's.
    NoFacet,
}

/// For each slot, twice the slot across, and one more if they run alike.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Neighbours(Vec<u32>);

impl Neighbours {
    pub fn of(draft: &CellDraft) -> Self {
        let kinds = &draft.kinds;
        let links: Vec<AtomicU32> = (0..SLOTS * kinds.len()).map(|_| NO_FACET.into()).collect();
        let facets = |cell: usize| SLOTS * cell..SLOTS * cell + kinds[cell].facet_count();
        let is_solid = |slot: u32| kinds[slot as usize / SLOTS].is_solid();
        if kinds.iter().any(|kind| kind.is_solid()) {
            let faces = (0..kinds.len()).flat_map(|cell| match kinds[cell].is_solid() {
                true => facets(cell),
                false => SLOTS * cell + OWN_FACE..SLOTS * (cell + 1),
            });
            for_each_group(draft, faces, |group| {
                group.sort_by_key(|&(slot, _)| !is_solid(slot));
                let (solid, flat) = group.split_at(group.partition_point(|it| is_solid(it.0)));
                link(solid, &links);
                let patches = flat.iter().filter(|_| !solid.is_empty());
                patches.for_each(|&(slot, _)| links[slot as usize].store(MANY, Relaxed));
            });
        }
        let stands_alone = |&cell: &usize| {
            !kinds[cell].is_solid() && links[SLOTS * cell + OWN_FACE].load(Relaxed) != MANY
        };
        let sides = (0..kinds.len()).filter(stands_alone).flat_map(facets);
        for_each_group(draft, sides, |group| link(group, &links));
        Self(links.into_iter().map(AtomicU32::into_inner).collect())
    }

    #[inline]
    pub fn across(&self, cell: usize, facet: usize) -> Across {
        match self.0[SLOTS * cell + facet] {
            NOTHING => Across::Nothing,
            MANY => Across::Many,
            NO_FACET => Across::NoFacet,
            link => {
                let slot = link as usize / 2;
                Across::One { cell: slot / SLOTS, facet: slot % SLOTS, alike: link % 2 == 1 }
            }
        }
    }

    /// Only for a flat cell.
    pub fn is_patch(&self, cell: usize) -> bool {
        self.0[SLOTS * cell + OWN_FACE] == MANY
    }
}

fn link(group: &[(u32, bool)], links: &[AtomicU32]) {
    let set = |slot: u32, link: u32| links[slot as usize].store(link, Relaxed);
    match *group {
        [(only, _)] => set(only, NOTHING),
        [(a, a_rises), (b, b_rises)] => {
            let alike = u32::from(a_rises == b_rises);
            set(a, 2 * b + alike);
            set(b, 2 * a + alike);
        }
        _ => group.iter().for_each(|&(slot, _)| set(slot, MANY)),
    }
}

/// A slot's nodes in order of size, and which way it runs through them; none if it has collapsed.
#[inline]
fn key_of(draft: &CellDraft, slot: usize) -> Option<([u32; 4], bool)> {
    let (cell, facet) = (slot / SLOTS, slot % SLOTS);
    let (kind, corners) = (draft.kinds[cell], draft.corners(cell));
    let is_own = facet == OWN_FACE && !kind.is_solid();
    let places = if is_own { kind.faces()[0] } else { kind.facet(facet) };
    if let &[a, b] = places {
        let (a, b) = (corners[a], corners[b]);
        return (a != b).then_some(([a.min(b), a.max(b), u32::MAX, u32::MAX], a < b));
    }
    let (mut key, mut count, mut least) = ([u32::MAX; 4], 0, 0);
    for &place in places {
        if !key.contains(&corners[place]) {
            key[count] = corners[place];
            least = if key[count] < key[least] { count } else { least };
            count += 1;
        }
    }
    let rises = key[(least + 1) % count] < key[(least + count - 1) % count];
    key.sort_unstable();
    (count >= 3).then_some((key, rises))
}

/// Offers each set of slots that have the same nodes, with the way that each runs.
fn for_each_group(
    draft: &CellDraft,
    slots: impl Iterator<Item = usize>,
    visit: impl Fn(&mut [(u32, bool)]) + Sync,
) {
    let slots: Vec<u32> = slots.map(|slot| slot as u32).collect();
    let spare = draft.nodes.len() as u32;
    let bucket = |&slot: &u32| key_of(draft, slot as usize).map_or(spare, |(key, _)| key[0]);
    let buckets: Vec<u32> = slots.par_iter().map(bucket).collect();
    let mut starts = vec![0_u32; spare as usize + 2];
    buckets.iter().for_each(|&bucket| starts[bucket as usize] += 1);
    (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let mut sorted = vec![0; slots.len()];
    for (slot, bucket) in slots.into_iter().zip(buckets) {
        starts[bucket as usize] -= 1;
        sorted[starts[bucket as usize] as usize] = slot;
    }
    let buffers = || (Vec::new(), Vec::new());
    (0..spare as usize).into_par_iter().for_each_init(buffers, |(keyed, group), node| {
        let own = &sorted[starts[node] as usize..starts[node + 1] as usize];
        keyed.clear();
        keyed.extend(own.iter().filter_map(|&slot| Some((key_of(draft, slot as usize)?, slot))));
        keyed.sort_unstable();
        for same in keyed.chunk_by(|a, b| a.0.0 == b.0.0) {
            group.clear();
            group.extend(same.iter().map(|&((_, rises), slot)| (slot, rises)));
            visit(group);
        }
    });
}
