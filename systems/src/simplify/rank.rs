//! Scores the features of each component, and lists them for removal.

use bevy_ecs::world::World;
use hybrep_engine::features::Feature;
use hybrep_engine::importance::{Metric, Score, Traits, score};
use hybrep_engine::model::{Report, Severity};
use hybrep_engine::simplification::{Grounds, Item, Target};
use rustc_hash::FxHashMap;

use super::names::Picked;
use super::workbench::{Mates, Subject, Workbench, each, give};
use crate::patterns::top_level;
use crate::schedule::RunError;
use crate::settings::Settings;

pub(super) const NAME: &str = "rank";

pub(super) fn rank(world: &mut World) -> Result<usize, RunError> {
    let (memberships, components) = components(world);
    let bench = world.resource::<Workbench>();
    let (features, subjects) = (each::<Feature>(world), each::<Subject>(world));
    let (grounds, mates) = (each::<Grounds>(world), each::<Mates>(world));
    let item = |(index, component): (usize, usize)| {
        let (target, first) = match subjects[index] {
            Subject::Faces(body) => (Target::Body(*body), bench.bodies[*body].first_feature),
            whole => (Target::Nodes(bench.occupants(whole).to_vec()), 0),
        };
        Item {
            component,
            rank: 0,
            is_protected: grounds[index].positives() > 0,
            is_dropped: grounds[index].is_dropped,
            obstacle: features[index].obstacle,
            target,
            needs: features[index].needs.iter().map(|need| first + need).collect(),
            mates: mates[index].0.clone(),
        }
    };
    let mut items: Vec<Item> = memberships.into_iter().enumerate().map(item).collect();
    let scores = rank_by(world, world.resource::<Settings>().simplification.metric, &mut items);
    give(world, scores);
    let mut bench = world.resource_mut::<Workbench>();
    (bench.items, bench.components) = (items, components);
    Ok(bench.items.len())
}

/// Scores all the features, and gives `items` their ranks.
pub(super) fn rank_by(world: &World, metric: Metric, items: &mut [Item]) -> Vec<Score> {
    let traits = |(feature, grounds): (&Feature, &Grounds)| Traits {
        sign: feature.sign,
        volume: feature.volume,
        gain: feature.volume,
        units: feature.units,
        positives: grounds.positives(),
        negatives: grounds.negatives(),
    };
    let mut all: Vec<Traits> = each(world).into_iter().zip(each(world)).map(traits).collect();
    let bench = world.resource::<Workbench>();
    // Only the features of a history overlap, and so add less than their own volumes.
    for piece in &bench.bodies {
        let own = piece.modelled.iter().flat_map(|modelled| &modelled.traits);
        all[piece.features()].iter_mut().zip(own).for_each(|(it, own)| it.gain = own.gain);
    }
    let scores = score(&all, bench.volume(), metric);
    items.iter_mut().zip(&scores).for_each(|(item, score)| item.rank = score.rank);
    scores
}

/// The component of each feature, and the percentage of each component that has its own.
fn components(world: &mut World) -> (Vec<usize>, Vec<Option<f64>>) {
    let (request, bench) =
        (&world.resource::<Settings>().simplification, world.resource::<Workbench>());
    let named: Vec<Picked> =
        request.components.iter().map(|it| Picked::new(world, &it.0)).collect();
    let mut percents: Vec<Option<f64>> = request.components.iter().map(|it| Some(it.1)).collect();
    let (tops, mut places) = (top_level(&bench.placed), FxHashMap::default());
    let component = |(index, subject): (usize, &Subject)| {
        named.iter().position(|picked| picked.reaches(bench, index, subject)).unwrap_or_else(|| {
            let first = bench.occupants(subject).first().filter(|_| request.per_component);
            let top = first.and_then(|&occupant| tops[bench.instances[occupant as usize]]);
            *places.entry(top).or_insert_with(|| {
                percents.push(None);
                percents.len() - 1
            })
        })
    };
    let memberships = each::<Subject>(world).into_iter().enumerate().map(component).collect();
    let unmet = request.components.iter().zip(&named).filter(|(_, picked)| picked.is_empty());
    for place in unmet.map(|((pattern, _), _)| format!("component {pattern:?}")).collect::<Vec<_>>()
    {
        world.resource_mut::<Report>().add(Severity::Warning, place, "nothing has such a name");
    }
    (memberships, percents)
}
