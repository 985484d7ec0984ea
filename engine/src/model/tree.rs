//! The product tree with placements and colours resolved.

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;
use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::components::Instance;
use super::world::{Model, colour_of, instances_of};
use crate::topology::Colour;

/// An instance as the whole assembly sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placed {
    /// The instance.
    pub instance: Entity,
    /// The index of its parent in [`Model::placed`].
    pub parent: Option<usize>,
    /// The part that it shows.
    pub part: Entity,
    /// From the part's frame to the model's.
    pub transform: DAffine3,
    /// The colour of the outermost instance, down to this one, that has a colour.
    pub colour: Option<Colour>,
}

impl Model {
    /// Every instance, each after its parent.
    pub fn placed(&self) -> Vec<Placed> {
        placed_of(self.world())
    }
}

/// [`Model::placed`], for a system.
pub fn placed_of(world: &World) -> Vec<Placed> {
    let mut placed: Vec<Placed> = Vec::with_capacity(instances_of(world).len());
    let mut indices = FxHashMap::<Entity, usize>::default();
    for &instance in instances_of(world) {
        let Some(&Instance { parent, placement, part }) = world.get(instance) else { continue };
        let parent = parent.and_then(|parent| indices.get(&parent).copied());
        let above = parent.map(|index| &placed[index]);
        let transform = above.map_or(placement, |above| above.transform * placement);
        let own = colour_of(world, instance);
        let colour = above.and_then(|above| above.colour).or(own);
        indices.insert(instance, placed.len());
        placed.push(Placed { instance, parent, part, transform, colour });
    }
    placed
}

/// The colour that a face shows: its instance's ([`Placed::colour`]), else its own, else its
/// body's, else its part's.
pub fn shown_colour(
    model: &Model,
    instance_colour: Option<Colour>,
    [part, body, face]: [Entity; 3],
) -> Option<Colour> {
    instance_colour.or_else(|| [face, body, part].into_iter().find_map(|owner| model.colour(owner)))
}
