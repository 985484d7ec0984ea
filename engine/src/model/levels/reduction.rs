//! Makes levels, and chooses among them.

use std::collections::BTreeMap;

use bevy_ecs::entity::{Entity, EntityHashMap, EntityHashSet};
use bevy_ecs::world::World;
use rustc_hash::FxHashMap;

use super::chain::{DroppedAt, Levels, Successor, body_at, despawn_body};
use super::pruning::prune;
use crate::mesh::{Cracks, Measures, Mesh};
use crate::model::bodies::{NewBody, ReadyBody, brep_of, replace_brep};
use crate::model::components::{
    Accuracy, Body, Bounds, CopyIds, Instance, Name, Paint, Part, SewTolerance, SourceId,
};
use crate::model::shelf::ShelvedMesh;
use crate::model::storage::Rounded;
use crate::model::world::{bodies_of, instances_of, parts_of};
use crate::prediction::{Predictions, Standing};
use crate::topology::Brep;

/// How one level differs from the unsimplified model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reduction {
    /// What the level is called: the share of features that it keeps.
    pub percent: f64,
    /// The instances that lose their own bodies. Their children stay.
    pub dropped_instances: Vec<Entity>,
    /// The bodies that change, or with `None` go.
    pub bodies: Vec<(Entity, Option<Brep<'static>>)>,
}

/// Applies a reduction. Assemblies that it empties go, and so do parts that it leaves unplaced. A
/// changed body loses its mesh, measures and bounds, and the model any coarser levels that it had.
pub fn reduce(world: &mut World, reduction: Reduction) {
    reduce_to_levels(world, vec![reduction]);
}

/// As [`reduce`] with the first reduction, and keeps the others as coarser levels. They must be in
/// falling order of percentage. What one level drops, the coarser ones lack too.
pub fn reduce_to_levels(world: &mut World, reductions: Vec<Reduction>) {
    choose_level(world, 0);
    let percents: Vec<f64> = reductions.iter().map(|it| it.percent).collect();
    let mut dropped_at = EntityHashMap::<usize>::default();
    let mut changes = EntityHashMap::<BTreeMap<usize, Option<Brep>>>::default();
    for (level, reduction) in reductions.into_iter().enumerate() {
        for instance in reduction.dropped_instances {
            dropped_at.entry(instance).or_insert(level);
        }
        for (body, brep) in reduction.bodies {
            changes.entry(body).or_default().insert(level, brep);
        }
    }
    // How many levels show each part.
    let mut lasting = EntityHashMap::<usize>::default();
    for &entity in instances_of(world) {
        let Some(instance) = world.get::<Instance>(entity) else { continue };
        let most = lasting.entry(instance.part).or_default();
        *most = dropped_at.get(&entity).map_or(percents.len(), |&level| level.max(*most));
    }

    let (mut dropped_bodies, mut face_orders) = (EntityHashSet::default(), FaceOrders::default());
    for part in parts_of(world).to_vec() {
        let levels = lasting.get(&part).copied().unwrap_or(percents.len());
        for body in bodies_of(world, part).to_vec() {
            let Some(mut changes) = changes.remove(&body) else { continue };
            let finest = changes.remove(&0);
            if matches!(finest, Some(None)) {
                dropped_bodies.insert(body);
                continue;
            }
            let is_needed = (1..levels).any(|level| !changes.contains_key(&level));
            let original = is_needed.then(|| owned_brep(world, body)).flatten();
            if let Some(brep) = finest.flatten() {
                face_orders.note(world, [part, body], &brep);
                replace_brep(world, body, brep);
                let mut entity = world.entity_mut(body);
                entity.remove::<(Mesh, ShelvedMesh, Cracks, Measures)>().insert(Bounds::default());
            }
            let at = |level| changes.remove(&level).unwrap_or_else(|| original.clone());
            add_successors(world, body, (1..levels).map(at));
        }
    }
    face_orders.apply(world);
    dropped_at.retain(|&instance, _| world.get::<Instance>(instance).is_some());
    let (now, later): (Vec<_>, Vec<_>) = dropped_at.into_iter().partition(|it| it.1 == 0);
    world.insert_batch(later.into_iter().map(|(instance, level)| (instance, DroppedAt(level))));
    prune(world, &now.into_iter().map(|it| it.0).collect(), &dropped_bodies);
    if percents.len() > 1 {
        world.insert_resource(Levels(percents));
    }
}

/// Makes a model of several levels into the one at this place among its [`Levels`], and frees the
/// others. A model without levels stays as it is.
pub fn choose_level(world: &mut World, level: usize) {
    if world.remove_resource::<Levels>().is_none() {
        return;
    }
    let (mut dropped_bodies, mut face_orders) = (EntityHashSet::default(), FaceOrders::default());
    for part in parts_of(world).to_vec() {
        let mut bodies = bodies_of(world, part).to_vec();
        for body in &mut bodies {
            let Some(chosen) = body_at(world, *body, level) else {
                dropped_bodies.insert(*body);
                continue;
            };
            if chosen != *body
                && let Some(brep) = world.get(chosen).and_then(|it| brep_of(world, it))
            {
                face_orders.note(world, [part, *body], &brep);
            }
            keep_only(world, std::mem::replace(body, chosen), chosen);
        }
        world.entity_mut(part).insert(Part { bodies });
    }
    face_orders.apply(world);
    let mut dropped_instances = EntityHashSet::default();
    for instance in instances_of(world).to_vec() {
        if world.entity_mut(instance).take::<DroppedAt>().is_some_and(|at| at.0 <= level) {
            dropped_instances.insert(instance);
        }
    }
    prune(world, &dropped_instances, &dropped_bodies);
}

/// Despawns all of the chain that starts at `first`, but for `kept`.
fn keep_only(world: &mut World, first: Entity, kept: Entity) {
    let mut next = Some(first);
    while let Some(body) = next {
        next = world.entity_mut(body).take::<Successor>().and_then(|it| it.body);
        if body != kept {
            despawn_body(world, body);
        }
    }
}

fn owned_brep(world: &World, body: Entity) -> Option<Brep<'static>> {
    Some(brep_of(world, world.get::<Body>(body)?)?.into_owned())
}

/// `shapes` are what the body is at each level after the finest.
fn add_successors(
    world: &mut World,
    mut body: Entity,
    shapes: impl Iterator<Item = Option<Brep<'static>>>,
) {
    for (level, shape) in (1..).zip(shapes) {
        if world.get(body).and_then(|body| brep_of(world, body)) == shape {
            continue;
        }
        let next = shape.map(|brep| spawn_like(world, body, brep));
        world.entity_mut(body).insert(Successor { level, body: next });
        let Some(next) = next else { return };
        body = next;
    }
}

fn spawn_like(world: &mut World, finer: Entity, brep: Brep<'static>) -> Entity {
    let new = NewBody { brep, ..NewBody::default() };
    let body = ReadyBody::new(new, world.get_resource()).spawn(world);
    type Inherited = (SourceId, Name, Paint, SewTolerance, Accuracy, Rounded, Predictions);
    world.entity_mut(finer).clone_components::<Inherited>(body);
    if let Some(mut predictions) = world.get_mut::<Predictions>(body) {
        predictions.standing = Standing::Stale;
    }
    body
}

/// For each part whose only body changes, the source id of each new face and its place among the
/// old ones. [`CopyIds`] follow the order of the faces, so they must change with it.
#[derive(Default)]
struct FaceOrders(EntityHashMap<Vec<(u64, Option<usize>)>>);

impl FaceOrders {
    fn note(&mut self, world: &World, [part, body]: [Entity; 2], new: &Brep) {
        let is_alone = bodies_of(world, part).len() == 1;
        let Some(old) = world.get(body).filter(|_| is_alone).and_then(|it| brep_of(world, it))
        else {
            return;
        };
        let places: FxHashMap<u64, usize> = old.faces.iter().map(|it| it.source).zip(0..).collect();
        let order = new.faces.iter().map(|face| (face.source, places.get(&face.source).copied()));
        self.0.insert(part, order.collect());
    }

    fn apply(self, world: &mut World) {
        for (instance, mut ids) in world.query::<(&Instance, &mut CopyIds)>().iter_mut(world) {
            let Some(order) = self.0.get(&instance.part) else { continue };
            let id = |&(own, place): &(u64, Option<usize>)| {
                place.and_then(|place| ids.faces.get(place).copied()).unwrap_or(own)
            };
            ids.faces = order.iter().map(id).collect();
        }
    }
}
