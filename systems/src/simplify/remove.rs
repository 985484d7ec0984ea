//! Makes the levels that are asked for.

use bevy_ecs::world::World;
use hybrep_engine::features::Obstacle;
use hybrep_engine::history::History;
use hybrep_engine::model::{Reduction, Report, Severity, reduce_to_levels};
use hybrep_engine::simplification::{Fate, Fates, Label, Outcome, Stage};
use rayon::prelude::*;

use super::affordable::level_within;
use super::curve::{best_level, curve};
use super::levels::level;
use super::workbench::{Workbench, each, give};
use crate::request::{Lod, Request};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(super) const NAME: &str = "remove";

pub(super) fn remove(world: &mut World) -> Result<usize, RunError> {
    let Settings { simplification: request, max_triangles, .. } = world.resource();
    let curve =
        if request.with_curve || request.lod == Lod::Auto { curve(world) } else { Vec::new() };
    let percents = match &request.lod {
        Lod::Auto => vec![best_level(&curve, request.metric)],
        Lod::Budget => vec![max_triangles.map_or(100.0, |most| level_within(world, most))],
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
    // A history no longer tells how a changed body was made.
    for &(body, _) in &reductions[0].bodies {
        world.entity_mut(body).remove::<History>();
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

fn report_skipped(world: &mut World) {
    let skipped = |(label, fates): (&Label, &Fates)| match fates.0.last()? {
        Fate::Skipped(Obstacle::Last) => None,
        Fate::Skipped(obstacle) => Some((
            format!("{} of part {:?}", label.name, label.part),
            format!(
                "{} stays, since {obstacle}",
                if *obstacle == Obstacle::Partial { "some" } else { "it" }
            ),
        )),
        _ => None,
    };
    let findings: Vec<_> = each(world).into_iter().zip(each(world)).filter_map(skipped).collect();
    // The placings of a part often share a name.
    for run in findings.chunk_by(|a, b| a == b) {
        let (place, cause) = run[0].clone();
        let place = if run.len() > 1 { format!("{place}, {} times", run.len()) } else { place };
        world.resource_mut::<Report>().add(Severity::Warning, place, cause);
    }
}
