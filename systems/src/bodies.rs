//! Maps a function over the bodies of a world, in parallel.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;
use hybrep_engine::meshing::Limits;
use hybrep_engine::model::{
    Body, Bounds, Report, Severity, SourceId, bodies_of, brep_of, name_of, parts_of, successors,
};
use hybrep_engine::prediction::Predictions;
use hybrep_engine::topology::Brep;
use rayon::prelude::*;

use crate::settings::Settings;

/// Results are applied after about so many faces, so that a large model is never held twice.
pub(crate) const FACES_A_WAVE: usize = 50_000;

/// A tolerance finer than its predictions cannot be kept, and is not chased past this share of it.
const LEAST_MESH_SHARE: f64 = 0.5;

/// A body and the part that it belongs to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub part: Entity,
    pub body: Entity,
}

impl Member {
    /// Names the body for a finding.
    pub fn place(self, world: &World) -> String {
        self.place_of(world, "body", world.get::<SourceId>(self.body).map_or(0, |id| id.0))
    }

    /// Names something in the body by its id in the source.
    pub fn place_of(self, world: &World, kind: &str, id: u64) -> String {
        let part = name_of(world, self.part);
        format!("{kind} #{id} of part {part:?}")
    }

    /// It, and the bodies that take its place at coarser levels.
    pub fn with_coarser(self, world: &World) -> impl Iterator<Item = Self> {
        let coarser = successors(world, self.body).filter_map(|next| next.body);
        [self].into_iter().chain(coarser.map(move |body| Self { body, ..self }))
    }

    /// The body as plain arrays.
    pub fn brep(self, world: &World) -> Option<Brep<'_>> {
        brep_of(world, world.get(self.body)?)
    }

    /// How many faces the body has.
    pub fn faces(self, world: &World) -> usize {
        world.get::<Body>(self.body).map_or(0, |body| body.counts().faces)
    }

    /// The limits to mesh it within. Predicted faces have used some of the tolerance already.
    pub fn limits(self, world: &World) -> Limits {
        let limits = world.resource::<Settings>().quality.limits(self.diagonal(world));
        let used = world.get::<Predictions>(self.body).map_or(0.0, |it| it.deviation);
        limits.tightened((1.0 - used / limits.distance()).max(LEAST_MESH_SHARE))
    }

    /// The diagonal of the body's `Bounds`.
    pub fn diagonal(self, world: &World) -> f64 {
        world.get::<Bounds>(self.body).map_or(0.0, |bounds| bounds.0.diagonal())
    }
}

/// The results for each body, in the model's order.
pub(crate) struct Mapped<T> {
    pub results: Vec<(Member, T)>,
    pub faces: usize,
}

/// Every body of every level, in the model's order.
pub(crate) fn members(world: &World) -> Vec<Member> {
    finest_members(world).into_iter().flat_map(|member| member.with_coarser(world)).collect()
}

/// The bodies that the parts list.
pub(crate) fn finest_members(world: &World) -> Vec<Member> {
    let of_part =
        |&part: &Entity| bodies_of(world, part).iter().map(move |&body| Member { part, body });
    parts_of(world).iter().flat_map(of_part).collect()
}

/// Runs `work` on each body, largest first. A body on which it fails is reported as lost.
pub(crate) fn map_bodies<T: Send>(
    world: &mut World,
    system: &'static str,
    work: impl Fn(&World, Member, Brep) -> T + Sync,
) -> Mapped<T> {
    let mut results = Vec::new();
    let keep = |_: &mut World, member, result| results.push((member, result));
    let faces = update_bodies(world, system, &members(world), work, keep);
    Mapped { results, faces }
}

/// Runs `work` on the chosen bodies, and `apply` on its results in their order, wave by wave. So
/// `work` must not depend on what `apply` does to other bodies. Returns the number of faces.
pub(crate) fn update_bodies<T: Send>(
    world: &mut World,
    system: &'static str,
    chosen: &[Member],
    work: impl Fn(&World, Member, Brep) -> T + Sync,
    mut apply: impl FnMut(&mut World, Member, T),
) -> usize {
    let sized: Vec<(Member, usize)> =
        chosen.iter().map(|&member| (member, member.faces(world))).collect();
    let total = sized.iter().map(|(_, faces)| faces).sum();
    let (done, progress) = (AtomicUsize::new(0), world.resource::<Settings>().progress.clone());
    for wave in waves(&sized, FACES_A_WAVE) {
        let shared = &*world;
        let run = |&order: &usize| {
            let (member, faces) = wave[order];
            let attempt = || Some(work(shared, member, member.brep(shared)?));
            // A fault of ours on one body must not cost the user the rest of the file.
            let outcome = catch_unwind(AssertUnwindSafe(attempt));
            progress.report(system, done.fetch_add(faces, Ordering::Relaxed) + faces, total);
            (order, outcome)
        };
        let mut largest_first: Vec<usize> = (0..wave.len()).collect();
        largest_first.sort_by_key(|&order| std::cmp::Reverse(wave[order].1));
        let mut outcomes: Vec<_> = largest_first.par_iter().with_max_len(1).map(run).collect();
        outcomes.sort_unstable_by_key(|outcome| outcome.0);
        for (&(member, _), (_, outcome)) in wave.iter().zip(outcomes) {
            let cause = match outcome {
                Ok(Some(result)) => {
                    apply(world, member, result);
                    continue;
                }
                Ok(None) => "it refers to a face, edge or vertex that it does not have".to_owned(),
                Err(_) => format!("an internal error stopped `{system}`"),
            };
            let place = member.place(world);
            world.resource_mut::<Report>().add(Severity::Lost, place, cause);
        }
    }
    total
}

/// Cuts weighed items into runs that each weigh at most `most`, or else hold one item.
pub(crate) fn waves<T>(
    mut items: &[(T, usize)],
    most: usize,
) -> impl Iterator<Item = &[(T, usize)]> {
    std::iter::from_fn(move || {
        let mut sum = 0_usize;
        let fits = |item: &&(T, usize)| {
            sum = sum.saturating_add(item.1);
            sum <= most
        };
        items.split_off(..items.iter().take_while(fits).count().max(1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waves_keep_the_order_and_give_a_heavy_item_its_own() {
        let items = [3, 4, 5, 20, 1, 9].map(|weight| ((), weight));
        assert_eq!(waves(&items, 10).map(<[_]>::len).collect::<Vec<_>>(), [2, 1, 1, 2]);
    }
}
