//! Stores a repeated body once, in a part of its own, and places it wherever a copy stood.

use std::cmp::Reverse;

use bevy_ecs::entity::{Entity, EntityHashMap, EntityHashSet};
use bevy_ecs::world::World;
use glam::DAffine3;
use hybrep_engine::congruence::{Group, Repeat, Specimen, find_repeats, is_repeat};
use hybrep_engine::geometry::{Curve, Surface};
use hybrep_engine::model::{
    Body, CopyIds, DroppedAt, Instance, MAX_INSTANCES, NewInstance, NewPart, Paint, Part, SourceId,
    Successor, brep_of, colour_of, despawn_body, instances_of, name_of, replace_brep,
    spawn_instance, spawn_part, successors,
};
use hybrep_engine::topology::{Brep, Colour, Edge, Face, FaceGeometry};
use rayon::prelude::*;

use crate::bodies::{Member, finest_members};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "share";

/// The rest is left for recognition and the file's rounding.
const SHARE_OF_PRECISION: f64 = 0.2;

/// Roughly what things take in a file, in bytes.
const POINT_BYTES: usize = 4;
const MEMBER_BYTES: usize = 3;
const INSTANCE_BYTES: usize = 32;
const PART_BYTES: usize = 24;

/// Copies that are simplified differently fall into at most so many groups.
const MOST_ROUNDS: usize = 8;
/// The level that drops what is never dropped.
const NEVER: usize = usize::MAX;

/// A body that may be worth sharing.
#[derive(Clone, Copy)]
struct Prospect {
    member: Member,
    /// What each face shows, if they all show the same.
    uniform: Option<Paint>,
    bytes: usize,
    /// The bytes of the instances that would stand for it.
    cost: usize,
    /// How many levels show it.
    levels: usize,
}

/// A body that instances of a shared part are to stand for.
struct Occurrence {
    prospect: Prospect,
    motion: DAffine3,
    ids: CopyIds,
}

pub(crate) fn share(world: &mut World) -> Result<usize, RunError> {
    let showing = instances_by_part(world);
    let prospects = prospects(world, &showing);
    let (mut plans, mut left) = (Vec::<Vec<Occurrence>>::new(), prospects.clone());
    for _ in 0..MOST_ROUNDS {
        if left.len() < 2 {
            break;
        }
        let mut groups = find_repeats(left.len(), |at| specimen(world, &left[at], left[at].member));
        let unlike = groups.par_iter_mut().flat_map_iter(|it| take_unlike(world, it, &left));
        let mut unlike: Vec<usize> = unlike.collect();
        plans.par_extend(groups.par_iter().filter_map(|group| occurrences(world, group, &left)));
        unlike.sort_unstable();
        left = unlike.into_iter().map(|index| left[index]).collect();
    }

    let mut room = MAX_INSTANCES.saturating_sub(instances_of(world).len());
    let mut gone = EntityHashSet::default();
    for plan in plans {
        let total = |of: &dyn Fn(&Prospect) -> usize| plan.iter().map(|o| of(&o.prospect)).sum();
        let needed: usize = total(&|prospect| showing[&prospect.member.part].len());
        let saved = total(&|prospect| prospect.bytes - prospect.cost);
        if needed <= room && saved > plan[0].prospect.bytes + PART_BYTES {
            room -= needed;
            gone.extend(plan.iter().map(|occurrence| occurrence.prospect.member.body));
            carry_out(world, plan, &showing);
        }
    }
    for part in showing.keys() {
        if let Some(mut part) = world.get_mut::<Part>(*part) {
            part.bodies.retain(|body| !gone.contains(body));
        }
    }
    Ok(prospects.len())
}

/// The instances of each placed part. Parts that are already shared are left out, since their
/// instances' [`CopyIds`] follow the faces that they have now.
fn instances_by_part(world: &World) -> EntityHashMap<Vec<Entity>> {
    let mut showing = EntityHashMap::<Vec<Entity>>::default();
    for &entity in instances_of(world) {
        if let Some(instance) = world.get::<Instance>(entity) {
            showing.entry(instance.part).or_default().push(entity);
        }
    }
    showing.retain(|_, all| all.iter().all(|&entity| world.get::<CopyIds>(entity).is_none()));
    showing
}

fn prospects(world: &World, showing: &EntityHashMap<Vec<Entity>>) -> Vec<Prospect> {
    let last = |all: &[Entity]| all.iter().map(|&it| instance_dropped_at(world, it)).max();
    let lasting: EntityHashMap<usize> =
        showing.iter().map(|(&part, all)| (part, last(all).unwrap_or(NEVER))).collect();
    let prospect = |&member: &Member| {
        let brep = member.brep(world)?;
        let cost = showing.get(&member.part)?.len() * (INSTANCE_BYTES + brep.faces.len());
        let bytes = Some(estimated_bytes(&brep)).filter(|&bytes| bytes > cost)?;
        let inherited = inherited_colour(world, member);
        let shown = |face: &Face| face.colour.or(inherited);
        let first = shown(brep.faces.first()?);
        let is_plain = |brep: &Brep| brep.faces.iter().all(|face| shown(face) == first);
        let mut coarser = member.with_coarser(world).skip(1).filter_map(|it| it.brep(world));
        let uniform = (is_plain(&brep) && coarser.all(|it| is_plain(&it))).then_some(Paint(first));
        let levels = lasting[&member.part].min(body_dropped_at(world, member.body));
        Some(Prospect { member, uniform, bytes, cost, levels })
    };
    let mut prospects: Vec<_> = finest_members(world).par_iter().filter_map(prospect).collect();
    // The first of a group stands for all, so it must last as long as any.
    prospects.sort_by_key(|prospect| Reverse(prospect.levels));
    prospects
}

fn instance_dropped_at(world: &World, instance: Entity) -> usize {
    world.get::<DroppedAt>(instance).map_or(NEVER, |at| at.0)
}

fn body_dropped_at(world: &World, body: Entity) -> usize {
    successors(world, body).find(|next| next.body.is_none()).map_or(NEVER, |end| end.level)
}

/// Takes the repeats out of a group that some level of theirs shows unlike its original.
fn take_unlike(world: &World, group: &mut Group, prospects: &[Prospect]) -> Vec<usize> {
    let original = &prospects[group.original];
    let stays_alike = |repeat: &Repeat| {
        let copy = &prospects[repeat.specimen];
        let [ours, theirs] = [original, copy].map(|it| {
            let changes = successors(world, it.member.body).filter(|next| next.level < copy.levels);
            let shape = |body| specimen(world, it, Member { body, ..it.member });
            changes.filter_map(|next| Some((next.level, shape(next.body?)?))).collect::<Vec<_>>()
        });
        let agree = |(a, b): (&(usize, Specimen), &(usize, Specimen))| {
            a.0 == b.0 && is_repeat(&a.1, &b.1, &repeat.motion)
        };
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(agree)
    };
    group.repeats.extract_if(.., |repeat| !stays_alike(repeat)).map(|it| it.specimen).collect()
}

/// `member` is the prospect's body at some level.
fn specimen<'w>(world: &'w World, prospect: &Prospect, member: Member) -> Option<Specimen<'w>> {
    let (mut brep, uniform) = (member.brep(world)?, prospect.uniform);
    let inherited = inherited_colour(world, member);
    // An instance can give a plain body any colour, so its own is no obstacle.
    for face in &mut brep.faces {
        face.colour = face.colour.or(inherited).filter(|_| uniform.is_none());
    }
    let precision = world.resource::<Settings>().precision;
    Some(Specimen { brep, tolerance: SHARE_OF_PRECISION * precision * member.diagonal(world) })
}

fn estimated_bytes(brep: &Brep) -> usize {
    let of_edge = |edge: &Edge| match edge.curve.as_deref() {
        None | Some(Curve::Line { .. }) => edge.polyline.as_ref().map_or(0, |line| line.0.len()),
        Some(Curve::Nurbs(nurbs)) => nurbs.controls().len(),
        Some(_) => 1,
    };
    let of_face = |face: &Face| match &face.geometry {
        FaceGeometry::Meshed(set) => set.points.len(),
        FaceGeometry::Exact(surface) => match &**surface {
            Surface::Plane(_) => 0,
            Surface::Nurbs(nurbs) => nurbs.controls().len(),
            _ => 2,
        },
    };
    let points = brep.edges.iter().map(of_edge).chain(brep.faces.iter().map(of_face));
    POINT_BYTES * (brep.vertices.len() + points.sum::<usize>())
        + MEMBER_BYTES * (brep.edges.len() + brep.faces.len())
}

/// The original, and then its repeats.
fn occurrences(world: &World, group: &Group, prospects: &[Prospect]) -> Option<Vec<Occurrence>> {
    let occurrence = |index: usize, motion: DAffine3, order: &[u32]| {
        let prospect = prospects[index];
        let faces = prospect.member.brep(world)?.faces;
        let body = world.get::<SourceId>(prospect.member.body).map_or(0, |id| id.0);
        let faces = order.iter().map(|&face| faces[face as usize].source).collect();
        Some(Occurrence { prospect, motion, ids: CopyIds { body, faces } })
    };
    let in_order: Vec<u32> = (0..prospects[group.original].member.faces(world) as u32).collect();
    let repeats = group.repeats.iter().map(|r| occurrence(r.specimen, r.motion, &r.faces));
    [occurrence(group.original, DAffine3::IDENTITY, &in_order)].into_iter().chain(repeats).collect()
}

fn carry_out(world: &mut World, plan: Vec<Occurrence>, showing: &EntityHashMap<Vec<Entity>>) {
    let Prospect { member: original, uniform, .. } = plan[0].prospect;
    let colours_differ = plan.iter().any(|occurrence| occurrence.prospect.uniform != uniform);
    let colour = colour_of(world, original.part).filter(|_| !colours_differ);
    let part =
        spawn_part(world, NewPart { name: name(world, original), colour, ..NewPart::default() });
    world.entity_mut(part).insert(Part { bodies: vec![original.body] });
    let shapes: Vec<Entity> = original.with_coarser(world).map(|it| it.body).collect();
    if colours_differ {
        shapes.iter().for_each(|&body| strip_colours(world, body));
    }
    for Occurrence { prospect: Prospect { member, uniform, .. }, motion, ids } in plan {
        let colour = uniform.filter(|_| colours_differ).and_then(|paint| paint.0);
        for &parent in &showing[&member.part] {
            let level = instance_dropped_at(world, parent).min(body_dropped_at(world, member.body));
            let (name, parent) = (name(world, member), Some(parent));
            let child = NewInstance { name, parent, placement: motion, part, colour };
            let child = spawn_instance(world, child);
            world.entity_mut(child).insert(ids.clone());
            if level != NEVER {
                world.entity_mut(child).insert(DroppedAt(level));
            }
        }
        if member.body != original.body {
            despawn_body(world, member.body);
        }
    }
    // Its instances now say when each copy goes.
    world.entity_mut(shapes[shapes.len() - 1]).remove::<Successor>();
}

fn strip_colours(world: &mut World, entity: Entity) {
    let Some(body) = world.get::<Body>(entity).cloned() else { return };
    if let Some(mut brep) = body.shelved.and_then(|_| brep_of(world, &body)) {
        brep.faces.iter_mut().for_each(|face| face.colour = None);
        let brep = brep.into_owned();
        replace_brep(world, entity, brep);
    }
    world.insert_batch(body.faces.into_iter().chain([entity]).map(|owner| (owner, Paint(None))));
}

fn inherited_colour(world: &World, member: Member) -> Option<Colour> {
    colour_of(world, member.body).or(colour_of(world, member.part))
}

/// The body's name, or else its part's.
fn name(world: &World, member: Member) -> String {
    match name_of(world, member.body) {
        "" => name_of(world, member.part),
        own => own,
    }
    .to_owned()
}
