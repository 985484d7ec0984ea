//! Brings a model's distinct triangles within a budget, at one deviation for all bodies.

use std::ops::Range;

use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use hybrep_engine::decimation::{self, Decimated, Spare, Survey};
use hybrep_engine::hybrid::Classification;
use hybrep_engine::mesh::{Cracks, Measures, Mesh};
use hybrep_engine::meshing::Limits;
use hybrep_engine::model::{Accuracy, Levels, ReadyBrep, ShelvedMesh, successors};
use hybrep_engine::topology::Brep;
use rustc_hash::FxHashMap;

use crate::bodies::{Member, finest_members, map_bodies};
use crate::convert::SLACK;
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "budget";

/// How often to aim lower so that untouched faces can stay exact, before giving those up.
const SPARING_ATTEMPTS: usize = 3;

/// What [`Schedule::budget`](crate::Schedule::budget) did. A model that was within the budget gets
/// none.
#[derive(Clone, Copy, Debug, PartialEq, Resource)]
#[non_exhaustive]
pub struct Decimation {
    /// The distinct triangles of the finest level before.
    pub triangles_before: usize,
    /// The most that it has now.
    pub triangles: usize,
    /// The furthest, in mm, that a body's mesh has moved.
    pub deviation: f64,
}

/// The levels that show each body.
struct Spans {
    levels: usize,
    of_body: FxHashMap<Entity, Range<usize>>,
}

/// A decimated body that is not in the world yet.
struct Outcome {
    /// `None` if it is as it was.
    brep: Option<ReadyBrep>,
    accuracy: Option<Accuracy>,
    triangles: usize,
    deviation: f64,
}

pub(crate) fn budget(world: &mut World) -> Result<usize, RunError> {
    world.remove_resource::<Decimation>();
    let Some(most) = world.resource::<Settings>().max_triangles else { return Ok(0) };
    let spans = Spans::of(world);
    let count = |world: &World, member: Member, brep: Brep| {
        decimation::most_triangles(&brep, &limits(world, member))
    };
    let counts = map_bodies(world, NAME, count);
    if spans.largest(counts.results.iter().copied()) <= most {
        return Ok(counts.faces);
    }
    let survey = |world: &World, member: Member, brep: Brep| {
        decimation::survey(&brep, &limits(world, member))
    };
    let surveys = map_bodies(world, NAME, survey).results;

    let mut goal = most;
    for attempt in 0.. {
        let is_last = attempt == SPARING_ATTEMPTS;
        let (steps, least) = spans.allot(&surveys, if is_last { most } else { goal });
        if least > most {
            return Err(RunError::OverBudget { most, least });
        }
        let spare = if is_last { Spare::Planes } else { Spare::Untouched };
        let work = |world: &World, member: Member, brep: Brep| {
            let steps = steps.get(&member.body).copied().unwrap_or(0);
            let decimated = decimation::decimate(&brep, &limits(world, member), steps, spare);
            Outcome::new(world, member, &brep, decimated)
        };
        let outcomes = map_bodies(world, NAME, work).results;
        let reached = spans.largest(outcomes.iter().map(|(member, it)| (*member, it.triangles)));
        if reached <= most {
            let before = surveys.iter().map(|(member, it)| (*member, it.triangles));
            let after = outcomes.iter().map(|(member, it)| (*member, it.triangles));
            let (triangles_before, triangles) = (spans.totals(before)[0], spans.totals(after)[0]);
            let deviation = outcomes.iter().map(|it| it.1.deviation).fold(0.0, f64::max);
            outcomes.into_iter().for_each(|(member, outcome)| outcome.store(world, member));
            world.insert_resource(Decimation { triangles_before, triangles, deviation });
            break;
        } else if is_last {
            return Err(RunError::OverBudget { most, least: reached });
        }
        goal = least.saturating_sub(reached - most);
    }
    Ok(counts.faces)
}

/// What a body's triangles are counted at. Two rules mesh even analytic faces for a lightweight
/// file, and so a little more finely.
pub(crate) fn limits(world: &World, member: Member) -> Limits {
    match world.resource::<Settings>().classification {
        Classification::Paper | Classification::Mesh => member.limits(world).tightened(1.0 - SLACK),
        _ => member.limits(world),
    }
}

impl Spans {
    fn of(world: &World) -> Self {
        let levels = world.get_resource::<Levels>().map_or(1, |levels| levels.0.len());
        let mut of_body = FxHashMap::default();
        for member in finest_members(world) {
            let (mut ends, mut start) = (successors(world, member.body).map(|next| next.level), 0);
            for Member { body, .. } in member.with_coarser(world) {
                let end = ends.next().unwrap_or(levels);
                of_body.insert(body, std::mem::replace(&mut start, end)..end);
            }
        }
        Self { levels, of_body }
    }

    fn totals(&self, counts: impl Iterator<Item = (Member, usize)>) -> Vec<usize> {
        let mut totals = vec![0; self.levels];
        for (member, count) in counts {
            totals[self.of_body[&member.body].clone()].iter_mut().for_each(|total| *total += count);
        }
        totals
    }

    fn largest(&self, counts: impl Iterator<Item = (Member, usize)>) -> usize {
        self.totals(counts).into_iter().max().unwrap_or(0)
    }

    /// How many steps each body takes, the cheapest of all first, until no level has more than
    /// `goal` triangles; and how many the largest then has.
    fn allot(
        &self,
        surveys: &[(Member, Survey)],
        goal: usize,
    ) -> (FxHashMap<Entity, usize>, usize) {
        let mut totals = self.totals(surveys.iter().map(|(member, it)| (*member, it.triangles)));
        let all =
            surveys.iter().flat_map(|(member, it)| it.steps.iter().map(|step| (member.body, step)));
        let mut all: Vec<_> = all.collect();
        all.sort_by(|a, b| a.1.deviation.total_cmp(&b.1.deviation));
        let mut taken = FxHashMap::default();
        for (body, step) in all {
            let totals = &mut totals[self.of_body[&body].clone()];
            if totals.iter().any(|&total| total > goal) {
                totals.iter_mut().for_each(|total| *total -= step.saved);
                *taken.entry(body).or_default() += 1;
            }
        }
        (taken, totals.into_iter().max().unwrap_or(0))
    }
}

impl Outcome {
    fn new(world: &World, member: Member, old: &Brep, decimated: Decimated) -> Self {
        let Decimated { brep, most_triangles: triangles, deviation, angle, .. } = decimated;
        let quality = world.resource::<Settings>().quality;
        let tolerance = quality.limits(member.diagonal(world)).distance();
        let sampled = Accuracy { tolerance, slack: SLACK * tolerance, angle: quality.angle() };
        // A mesh that came as such has no true shape to state an accuracy of.
        let sampled = old.faces.iter().any(|face| face.surface().is_some()).then_some(sampled);
        let accuracy =
            world.get::<Accuracy>(member.body).copied().or(sampled).map(|was| Accuracy {
                tolerance: was.tolerance.max(tolerance) + was.slack + deviation,
                slack: was.slack,
                angle: was.angle.max(angle),
            });
        let brep = (brep != *old).then(|| ReadyBrep::new(brep, world.get_resource()));
        Self { brep, accuracy, triangles, deviation }
    }

    fn store(self, world: &mut World, member: Member) {
        let Some(brep) = self.brep else { return };
        brep.replace(world, member.body);
        let mut body = world.entity_mut(member.body);
        body.remove::<(Mesh, ShelvedMesh, Cracks, Measures)>();
        if let Some(accuracy) = self.accuracy {
            body.insert(accuracy);
        }
    }
}
