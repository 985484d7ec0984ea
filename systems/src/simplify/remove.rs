//! Makes the levels that are asked for.

use bevy_ecs::world::World;
use hybrep_engine::features::{Obstacle, Reduced};
use hybrep_engine::model::{Reduction, Report, Severity, reduce_to_levels};
use hybrep_engine::simplification::{Fate, Fates, Label, Outcome, Stage, select};
use rayon::prelude::*;

use super::curve::{best_level, curve, occupants_left};
use super::request::{Lod, Request};
use super::workbench::{Piece, Subject, Workbench, each, give};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(super) const NAME: &str = "remove";

pub(super) fn remove(world: &mut World) -> Result<usize, RunError> {
    let request = &world.resource::<Settings>().simplification;
    let curve =
        if request.with_curve || request.lod == Lod::Auto { curve(world) } else { Vec::new() };
    let percents = match &request.lod {
        Lod::Auto => vec![best_level(&curve, request.metric)],
        Lod::Percents(percents) => checked(percents, request)?,
    };
    let (reductions, fates): (Vec<Reduction>, Vec<Vec<Fate>>) =
        percents.iter().map(|&percent| level(world, percent)).unzip();
    let stage = |(&percent, fates): (&f64, &Vec<Fate>)| Stage {
        percent,
        kept: fates.iter().filter(|fate| !fate.is_gone()).count(),
    };
    let levels: Vec<Stage> = percents.iter().zip(&fates).map(stage).collect();
    let count = fates[0].len();
    give(
        world,
        (0..count).map(|index| Fates(fates.iter().map(|it| it[index]).collect())).collect(),
    );
    report_skipped(world);

    let removed = levels.last().map_or(0, |coarsest| count - coarsest.kept);
    let mut outcome = world.resource_mut::<Outcome>();
    (outcome.levels, outcome.curve) = (levels, curve);
    if let Some(bench) = world.remove_resource::<Workbench>() {
        bench.bodies.into_par_iter().for_each(drop);
    }
    reduce_to_levels(world, reductions);
    Ok(removed)
}

/// The distinct percentages, falling.
fn checked(percents: &[f64], request: &Request) -> Result<Vec<f64>, RunError> {
    let mut all = percents.iter().chain(request.components.iter().map(|it| &it.1));
    if percents.is_empty() || !all.all(|percent| (0.0..=100.0).contains(percent)) {
        let cause = "a level of detail must be a percentage from 0 to 100".to_owned();
        return Err(RunError::System { system: NAME, cause });
    }
    let mut percents = percents.to_vec();
    percents.sort_by(|a, b| b.total_cmp(a));
    percents.dedup();
    Ok(percents)
}

fn level(world: &World, percent: f64) -> (Reduction, Vec<Fate>) {
    let (bench, subjects) = (world.resource::<Workbench>(), each::<Subject>(world));
    let mut fates = select(&bench.items, &bench.assembly, &bench.percents(percent));
    let left = occupants_left(bench, &subjects, &fates);
    let reduce = |piece: &Piece| -> Option<Reduced> {
        let gone: Vec<bool> = fates[piece.features()].iter().map(|fate| fate.is_gone()).collect();
        piece
            .occupants
            .iter()
            .any(|&it| left[it as usize])
            .then(|| piece.decomposition.without(&gone))
    };
    let reduced: Vec<Option<Reduced>> =
        bench.bodies.par_iter().with_max_len(1).map(reduce).collect();

    let mut reduction = Reduction { percent, ..Reduction::default() };
    for (piece, reduced) in bench.bodies.iter().zip(reduced) {
        let Some(Reduced { brep, restored, .. }) = reduced else {
            reduction.bodies.push((piece.member.body, None));
            continue;
        };
        reduction.bodies.extend(brep.map(|brep| (piece.member.body, Some(brep))));
        for (index, obstacle) in restored {
            fates[piece.first_feature + index] = Fate::Skipped(obstacle);
        }
    }
    for (subject, fate) in subjects.iter().zip(&fates) {
        if let (Subject::Instance(instance, _), true) = (subject, fate.is_gone()) {
            reduction.dropped_instances.push(bench.placed[*instance].instance);
        }
    }
    (reduction, fates)
}

fn report_skipped(world: &mut World) {
    let skipped = |(label, fates): (&Label, &Fates)| match fates.0.last()? {
        Fate::Skipped(Obstacle::Last) => None,
        Fate::Skipped(obstacle) => Some((
            format!("{} of part {:?}", label.name, label.part),
            format!("it stays, since {obstacle}"),
        )),
        _ => None,
    };
    let findings: Vec<_> = each(world).into_iter().zip(each(world)).filter_map(skipped).collect();
    for (place, cause) in findings {
        world.resource_mut::<Report>().add(Severity::Warning, place, cause);
    }
}
