//! Takes bodies and instances out of the product tree, and then whatever that leaves empty.

use bevy_ecs::entity::{Entity, EntityHashMap, EntityHashSet};
use bevy_ecs::world::World;

use super::chain::despawn_body;
use crate::model::components::{CopyIds, Instance, Metadata, Name, Paint, Part};
use crate::model::tree::placed_of;
use crate::model::world::{NewPart, bodies_of, despawn_nodes, parts_of, spawn_part};

/// Drops `bodies`, and the own bodies of `instances`. What was empty or unplaced before stays,
/// unless it is in an assembly that goes.
pub(super) fn prune(world: &mut World, instances: &EntityHashSet, bodies: &EntityHashSet) {
    let placed = placed_of(world);
    let is_filled = |world: &World, part| !bodies_of(world, part).is_empty();
    let mut was_filled: Vec<bool> = placed.iter().map(|it| is_filled(world, it.part)).collect();
    drop_bodies(world, bodies);
    let mut filled: Vec<bool> = placed
        .iter()
        .map(|it| is_filled(world, it.part) && !instances.contains(&it.instance))
        .collect();
    for (index, parent) in placed.iter().map(|it| it.parent).enumerate().rev() {
        if let Some(parent) = parent {
            was_filled[parent] |= was_filled[index];
            filled[parent] |= filled[index];
        }
    }

    let (mut gone, mut shown) = (EntityHashSet::default(), EntityHashSet::default());
    let mut shells = EntityHashMap::default();
    for (index, it) in placed.iter().enumerate() {
        let is_dropped = instances.contains(&it.instance);
        let is_orphan = it.parent.is_some_and(|parent| gone.contains(&placed[parent].instance));
        if is_orphan || !filled[index] && (was_filled[index] || is_dropped) {
            gone.insert(it.instance);
        } else if is_dropped && is_filled(world, it.part) {
            let shell = *shells.entry(it.part).or_insert_with(|| without_bodies(world, it.part));
            let mut entity = world.entity_mut(it.instance);
            if let Some(mut instance) = entity.remove::<CopyIds>().get_mut::<Instance>() {
                instance.part = shell;
            }
        } else {
            shown.insert(it.part);
        }
    }
    for part in placed.iter().map(|it| it.part).filter(|part| !shown.contains(part)) {
        if gone.insert(part) {
            bodies_of(world, part).to_vec().into_iter().for_each(|body| despawn_body(world, body));
        }
    }
    despawn_nodes(world, &gone);
}

fn drop_bodies(world: &mut World, bodies: &EntityHashSet) {
    for part in parts_of(world).to_vec() {
        let Some(mut part) = world.get_mut::<Part>(part) else { continue };
        let dropped: Vec<Entity> = part.bodies.extract_if(.., |it| bodies.contains(it)).collect();
        dropped.into_iter().for_each(|body| despawn_body(world, body));
    }
}

/// A new part with the labels of `part`.
fn without_bodies(world: &mut World, part: Entity) -> Entity {
    let shell = spawn_part(world, NewPart::default());
    world.entity_mut(part).clone_components::<(Name, Metadata, Paint)>(shell);
    shell
}
