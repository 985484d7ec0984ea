//! Weighs the distinct parts, and leaves a shard only those that it is to convert.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use hybrep_engine::model::{Body, Bounds, Part, Stature, brep_of, lots, parts_of};
use hybrep_engine::topology::{Face, FaceGeometry};
use rayon::prelude::*;

use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "deal";

/// A freeform face takes about as long to convert as so many edges do.
const FREEFORM_COST: usize = 25;
const MOST_SHARDS: usize = 100_000;

/// One of several conversions that together convert a model, written like `2/8`.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Shard {
    /// From 1 to `count`.
    pub number: usize,
    /// How many there are.
    pub count: usize,
}

/// The parts that a shard has kept, as places in the model's list.
#[derive(Clone, Debug, Eq, PartialEq, Resource)]
pub struct Dealt(pub Range<usize>);

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let whole = |text: &str| text.trim().parse().ok();
        let numbers = text.split_once('/').and_then(|(a, b)| whole(a).zip(whole(b)));
        numbers
            .filter(|&(number, count)| (1..=count).contains(&number) && count <= MOST_SHARDS)
            .map(|(number, count)| Self { number, count })
            .ok_or(format!("expected I/N, with I from 1 to N and N at most {MOST_SHARDS}"))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

pub(crate) fn deal(world: &mut World) -> Result<usize, RunError> {
    let parts = parts_of(world).to_vec();
    let weigh = |&part: &Entity| {
        let edges = bodies(world, part).map(|body| body.counts().edges).sum();
        (part, Stature { edges, absent: Vec::new() })
    };
    let statures: Vec<_> = parts.iter().map(weigh).collect();
    world.insert_batch(statures);

    let Settings { shard: Some(shard), effort, .. } = *world.resource() else {
        return Ok(parts.len());
    };
    let with_cost = |lot: Range<usize>| {
        let cost = parts[lot.clone()].par_iter().map(|&part| cost(world, part)).sum();
        (lot, cost)
    };
    let lots: Vec<_> = lots(world, effort).into_par_iter().map(with_cost).collect();
    let own = share_of(&lots, shard);
    for &part in parts[..own.start].iter().chain(&parts[own.end..]) {
        give_away(world, part);
    }
    world.insert_resource(Dealt(own));
    Ok(parts.len())
}

fn bodies(world: &World, part: Entity) -> impl Iterator<Item = &Body> {
    let listed = world.get::<Part>(part).into_iter().flat_map(|part| &part.bodies);
    listed.filter_map(|&body| world.get(body))
}

fn cost(world: &World, part: Entity) -> usize {
    let of_face = |face: &Face| match &face.geometry {
        FaceGeometry::Exact(surface) if surface.is_analytic() => 0,
        FaceGeometry::Exact(_) => FREEFORM_COST,
        FaceGeometry::Meshed(set) => set.triangles.len(),
    };
    let breps = bodies(world, part).filter_map(|body| brep_of(world, body));
    breps.map(|brep| brep.edges.len() + brep.faces.iter().map(of_face).sum::<usize>()).sum()
}

/// The shards take equal stretches of the summed costs, and a lot goes where its middle falls.
fn share_of(lots: &[(Range<usize>, usize)], Shard { number, count }: Shard) -> Range<usize> {
    let total: u128 = lots.iter().map(|lot| lot.1 as u128).sum();
    let end_of = |shard: usize| {
        let mut before = 0;
        let is_within = |&&(_, cost): &&(Range<usize>, usize)| {
            let doubled_middle = 2 * before + cost as u128;
            before += cost as u128;
            shard == count || doubled_middle * (count as u128) < 2 * total * shard as u128
        };
        lots.iter().take_while(is_within).last().map_or(0, |lot| lot.0.end)
    };
    end_of(number - 1)..end_of(number)
}

/// Systems and writers reach bodies through their parts, so they need not be despawned.
fn give_away(world: &mut World, part: Entity) {
    let bodies = world.get_mut::<Part>(part).map(|mut part| std::mem::take(&mut part.bodies));
    let boxes = bodies.into_iter().flatten().filter_map(|body| world.get::<Bounds>(body));
    let absent = boxes.map(|bounds| bounds.0).collect();
    if let Some(mut stature) = world.get_mut::<Stature>(part) {
        stature.absent = absent;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(costs: &[usize], count: usize) -> Vec<Range<usize>> {
        let lots: Vec<_> = costs.iter().enumerate().map(|(at, &cost)| (at..at + 1, cost)).collect();
        (1..=count).map(|number| share_of(&lots, Shard { number, count })).collect()
    }

    #[test]
    fn the_shares_follow_each_other_and_cost_about_the_same() {
        assert_eq!(shares(&[5, 5, 5, 5, 20], 2), [0..4, 4..5]);
        assert_eq!(shares(&[100, 1, 0], 3), [0..0, 0..1, 1..3]);
        assert_eq!(shares(&[0, 0], 2), [0..0, 0..2]);
    }
}
