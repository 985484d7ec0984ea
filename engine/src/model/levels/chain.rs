//! How a model holds its coarser levels.

use bevy_ecs::component::Component;
use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;

use crate::model::bodies::despawn_members;
use crate::model::components::Instance;
use crate::model::world::Model;

/// The most levels that a file may hold. Each can repeat all of the one before for a few bytes.
pub const MAX_LEVELS: usize = 32;

/// The percentage of each level of a model that has several, finest first. A level is named by its
/// place here.
#[derive(Clone, Debug, Default, PartialEq, Resource)]
pub struct Levels(pub Vec<f64>);

/// On a body that a coarser level changes or drops.
#[derive(Clone, Component, Copy, Debug, Eq, PartialEq)]
pub struct Successor {
    /// The first level without this body.
    pub level: usize,
    /// The body that takes its place, which no part lists. It may have a successor in turn.
    pub body: Option<Entity>,
}

/// On an instance: the first level at which it shows no bodies. Its children are not affected.
#[derive(Clone, Component, Copy, Debug, Eq, PartialEq)]
pub struct DroppedAt(pub usize);

impl Model {
    /// The percentage of each level, finest first; empty unless there are several.
    pub fn levels(&self) -> &[f64] {
        self.world().get_resource::<Levels>().map_or(&[], |levels| &levels.0)
    }

    /// The bodies that an instance shows at a level, given by its place in [`Self::levels`].
    /// Schedules work on the bodies of all levels, so each has its mesh after tessellation.
    pub fn bodies_at(&self, instance: Entity, level: usize) -> impl Iterator<Item = Entity> {
        let stays = self.get::<DroppedAt>(instance).is_none_or(|dropped| level < dropped.0);
        let shown = self.get::<Instance>(instance).filter(|_| stays);
        let bodies = shown.map_or(&[][..], |shown| self.bodies(shown.part));
        bodies.iter().filter_map(move |&body| body_at(self.world(), body, level))
    }
}

/// What becomes of a body at each level that changes it, finest first.
pub fn successors(world: &World, body: Entity) -> impl Iterator<Item = Successor> {
    let next = |body: Entity| world.get::<Successor>(body).copied();
    std::iter::successors(next(body), move |earlier| next(earlier.body?))
}

/// What stands for a body of the finest level at another, if anything.
pub fn body_at(world: &World, body: Entity, level: usize) -> Option<Entity> {
    let last = successors(world, body).take_while(|next| next.level <= level).last();
    last.map_or(Some(body), |last| last.body)
}

/// Despawns a body with its members and its successors. Its part still lists it.
pub fn despawn_body(world: &mut World, body: Entity) {
    let mut next = Some(body);
    while let Some(body) = next {
        next = world.get::<Successor>(body).and_then(|successor| successor.body);
        despawn_members(world, body);
        world.despawn(body);
    }
}
