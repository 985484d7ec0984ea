//! Sews each solid by itself and the open sheets of a part together, and keeps the bodies that result.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;
use hybrep_engine::model::{
    Accuracy, Body, DeclaredKinds, NewBody, Paint, Part, ReadyBody, ReadyBrep, Report, Rounded,
    Severity, SewTolerance, SourceId, colour_of, despawn_members, name_of,
};
use hybrep_engine::sewing::{self, SewnBody};
use hybrep_engine::topology::{BodyKind, Brep};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::findings::Findings;
use crate::bodies::{FACES_A_WAVE, Member, waves};
use crate::settings::Settings;

/// `open` are in the model's order, and each has its [`SewTolerance`].
pub(super) fn sew(world: &mut World, system: &str, open: &[Member]) {
    let is_sheet = |member: &Member| {
        world.get::<Body>(member.body).is_some_and(|body| body.kind == BodyKind::Sheet)
    };
    let mut pools: Vec<(Vec<Member>, usize)> = Vec::new();
    for of_part in open.chunk_by(|a, b| a.part == b.part) {
        let (sheets, solids): (Vec<Member>, Vec<Member>) =
            of_part.iter().copied().partition(is_sheet);
        for pool in solids.into_iter().map(|solid| vec![solid]).chain([sheets]) {
            let faces = pool.iter().map(|member| member.faces(world)).sum();
            pools.extend((!pool.is_empty()).then_some((pool, faces)));
        }
    }
    let mut successors = FxHashMap::default();
    for wave in waves(&pools, FACES_A_WAVE) {
        let shared = &*world;
        // A fault of ours in one pool must not cost the user the rest of the file.
        let attempt = |(pool, _): &(Vec<Member>, _)| {
            catch_unwind(AssertUnwindSafe(|| sew_pool(shared, pool))).ok().flatten()
        };
        let outcomes: Vec<_> = wave.par_iter().with_max_len(1).map(attempt).collect();
        for ((pool, _), outcome) in wave.iter().zip(outcomes) {
            match outcome {
                Some(sewn) => successors.extend(keep(world, pool, sewn)),
                None => {
                    let (place, cause) =
                        (pool[0].place(world), format!("an internal error stopped `{system}`"));
                    world.resource_mut::<Report>().add(Severity::Warning, place, cause);
                }
            }
        }
    }
    for of_part in open.chunk_by(|a, b| a.part == b.part) {
        if let Some(mut part) = world.get_mut::<Part>(of_part[0].part) {
            let next = |&body: &Entity| successors.remove(&body).unwrap_or_else(|| vec![body]);
            part.bodies = part.bodies.iter().flat_map(next).collect();
        }
    }
}

/// Whether the faces must carry their bodies' colours, since they may end up in another.
fn is_motley(world: &World, pool: &[Member]) -> bool {
    pool.iter().any(|member| colour_of(world, member.body) != colour_of(world, pool[0].body))
}

fn sew_pool(world: &World, pool: &[Member]) -> Option<Vec<SewnBody>> {
    let breps = pool.iter().map(|member| member.brep(world));
    let mut breps: Vec<Brep> = breps.collect::<Option<_>>()?;
    if is_motley(world, pool) {
        for (brep, member) in breps.iter_mut().zip(pool) {
            brep.faces
                .iter_mut()
                .for_each(|face| face.colour = face.colour.or(colour_of(world, member.body)));
        }
    }
    let only_meshes = world.resource::<Settings>().only_meshes;
    let sew = if only_meshes { sewing::sew_for_meshing } else { sewing::sew };
    let mut sewn = sew(&breps, world.get::<SewTolerance>(pool[0].body)?.0);
    if world.contains_resource::<DeclaredKinds>() {
        sewn.iter_mut().flat_map(|body| &mut body.brep).for_each(|brep| brep.kind = breps[0].kind);
    }
    Some(sewn)
}

/// Returns each body of the pool with those that take its place.
fn keep(world: &mut World, pool: &[Member], sewn: Vec<SewnBody>) -> Vec<(Entity, Vec<Entity>)> {
    let is_motley = is_motley(world, pool);
    let mut successors: Vec<_> = pool.iter().map(|member| (member.body, Vec::new())).collect();
    let mut findings = Findings::default();
    for mut sewn in sewn {
        let (origin, next) = &mut successors[sewn.origin];
        let body = match sewn.brep.take() {
            None => *origin,
            Some(brep) if next.is_empty() => {
                ReadyBrep::new(brep, world.get_resource()).replace(world, *origin);
                if is_motley {
                    world.entity_mut(*origin).insert(Paint(None));
                }
                *origin
            }
            Some(brep) => spawn_like(world, *origin, brep),
        };
        next.push(body);
        findings.add(world, Member { body, ..pool[0] }, &sewn);
    }
    findings.finish(world, pool[0]);
    for (body, _) in successors.iter().filter(|(_, next)| next.is_empty()) {
        despawn_members(world, *body);
        world.despawn(*body);
    }
    successors
}

/// A new body with the labels of `origin`.
fn spawn_like(world: &mut World, origin: Entity, brep: Brep<'static>) -> Entity {
    let source = world.get::<SourceId>(origin).map_or(0, |id| id.0);
    let (name, colour) = (name_of(world, origin).to_owned(), colour_of(world, origin));
    let body =
        ReadyBody::new(NewBody { source, name, colour, brep }, world.get_resource()).spawn(world);
    world.entity_mut(origin).clone_components::<(SewTolerance, Accuracy, Rounded)>(body);
    body
}
