//! Picks things in the product tree by name.

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;
use hybrep_engine::model::{Placed, name_of};
use wildmatch::WildMatch;

/// `*` and `?` are wildcards, and case is ignored.
pub(crate) struct Pattern(WildMatch);

impl Pattern {
    pub fn new(text: &str) -> Self {
        Self(WildMatch::new_case_insensitive(text))
    }

    pub fn fits(&self, name: &str) -> bool {
        !name.is_empty() && self.0.matches(name)
    }

    /// Whether it names an instance or a body, or else the part of that.
    pub fn names(&self, world: &World, own: Entity, part: Entity) -> bool {
        [own, part].into_iter().any(|entity| self.fits(name_of(world, entity)))
    }

    /// For each instance, whether it is named or is in one that is.
    pub fn instances(&self, world: &World, placed: &[Placed]) -> Vec<bool> {
        let mut picked = Vec::<bool>::with_capacity(placed.len());
        for (it, top) in placed.iter().zip(top_level(placed)) {
            // `Pump*` is not meant for the "Pump skid" that holds everything.
            let is_named = top.is_some() && self.names(world, it.instance, it.part);
            picked.push(is_named || it.parent.is_some_and(|parent| picked[parent]));
        }
        picked
    }
}

/// For each instance, the component that it is in: its ancestor just below the first branching of the
/// tree. None for those above, which hold everything.
pub(crate) fn top_level(placed: &[Placed]) -> Vec<Option<usize>> {
    let mut children = vec![0_usize; placed.len() + 1];
    let slot = |parent: Option<usize>| parent.map_or(0, |parent| parent + 1);
    placed.iter().for_each(|it| children[slot(it.parent)] += 1);
    let mut tops: Vec<Option<usize>> = Vec::with_capacity(placed.len());
    for (index, it) in placed.iter().enumerate() {
        let is_top = children[slot(it.parent)] > 1 || children[index + 1] == 0;
        tops.push(it.parent.and_then(|parent| tops[parent]).or(is_top.then_some(index)));
    }
    tops
}
