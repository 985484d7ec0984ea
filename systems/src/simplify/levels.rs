//! What one level of detail does to the bodies.

use bevy_ecs::world::World;
use hybrep_engine::model::Reduction;
use hybrep_engine::simplification::{Fate, select};
use hybrep_engine::topology::Brep;
use rayon::prelude::*;

use super::curve::occupants_left;
use super::workbench::{Piece, Subject, Workbench, each};

pub(super) enum Change {
    None,
    Into(Brep<'static>),
    Gone,
}

/// The change of each body and the fate of each feature.
pub(super) fn changes(world: &World, percent: f64) -> (Vec<Change>, Vec<Fate>) {
    let bench = world.resource::<Workbench>();
    let mut fates = select(&bench.items, &bench.assembly, &bench.percents(percent));
    let left = occupants_left(bench, &each::<Subject>(world), &fates);
    let change = |piece: &Piece| {
        if !piece.occupants.iter().any(|&it| left[it as usize]) {
            return (Change::Gone, Vec::new());
        }
        let gone: Vec<bool> = fates[piece.features()].iter().map(|fate| fate.is_gone()).collect();
        let (brep, restored) = piece.without(&gone, &bench.items[piece.features()]);
        (brep.map_or(Change::None, Change::Into), restored)
    };
    let (changes, restored): (Vec<Change>, Vec<_>) =
        bench.bodies.par_iter().with_max_len(1).map(change).unzip();
    for (piece, restored) in bench.bodies.iter().zip(restored) {
        for (index, obstacle) in restored {
            fates[piece.first_feature + index] = Fate::Skipped(obstacle);
        }
    }
    (changes, fates)
}

pub(super) fn level(world: &World, percent: f64) -> (Reduction, Vec<Fate>) {
    let (bench, (changes, fates)) = (world.resource::<Workbench>(), changes(world, percent));
    let mut reduction = Reduction { percent, ..Reduction::default() };
    for (piece, change) in bench.bodies.iter().zip(changes) {
        match change {
            Change::None => {}
            Change::Into(brep) => reduction.bodies.push((piece.member.body, Some(brep))),
            Change::Gone => reduction.bodies.push((piece.member.body, None)),
        }
    }
    for (subject, fate) in each::<Subject>(world).into_iter().zip(&fates) {
        if let (Subject::Instance(instance, _), true) = (subject, fate.is_gone()) {
            reduction.dropped_instances.push(bench.placed[*instance].instance);
        }
    }
    (reduction, fates)
}
