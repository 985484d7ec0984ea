//! A model's levels of detail as plain values.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::model::{MAX_LEVELS, Successor, successors};

use super::Fault;

/// What the coarser levels do to a body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fate {
    /// The rising levels at which it gets another shape.
    pub changes: Vec<usize>,
    pub dropped_at: Option<usize>,
}

impl Fate {
    pub fn of(world: &World, body: Entity) -> Self {
        let mut fate = Self::default();
        for Successor { level, body } in successors(world, body) {
            match body {
                Some(_) => fate.changes.push(level),
                None => fate.dropped_at = Some(level),
            }
        }
        fate
    }

    /// Whether its levels rise, and are among so many but for the finest.
    pub fn suits(&self, levels: usize) -> bool {
        let steps = [0].into_iter().chain(self.changes.iter().copied()).chain(self.dropped_at);
        steps.chain([levels.max(1)]).is_sorted_by(|a, b| a < b)
    }

    /// `bodies` are the finest, and one for each change.
    pub fn link(&self, world: &mut World, bodies: &[Entity]) {
        let levels = self.changes.iter().copied().chain(self.dropped_at);
        for (place, level) in levels.enumerate() {
            let body = bodies.get(place + 1).copied();
            world.entity_mut(bodies[place]).insert(Successor { level, body });
        }
    }
}

/// A body of the finest level, and those that follow it.
pub fn chain(world: &World, body: Entity) -> impl Iterator<Item = Entity> {
    [body].into_iter().chain(successors(world, body).filter_map(|next| next.body))
}

/// For a model that has levels.
pub fn check_percents(percents: &[f64]) -> Result<(), Fault> {
    const _: () = assert!(MAX_LEVELS == 32, "the message names the limit");
    if !(2..=MAX_LEVELS).contains(&percents.len()) {
        return Err("there must be from 2 to 32 levels");
    }
    let are_sound = percents.iter().all(|percent| (0.0..=100.0).contains(percent))
        && percents.is_sorted_by(|a, b| a > b);
    are_sound.then_some(()).ok_or("the levels must be falling percentages from 100 to 0")
}
