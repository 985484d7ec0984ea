//! Size and deviation against level, and the level that they suggest.

use bevy_ecs::world::World;
use hybrep_engine::features::Feature;
use hybrep_engine::importance::Metric;
use hybrep_engine::simplification::{Fate, Grounds, Sample, select};
use rayon::prelude::*;

use super::rank::rank_by;
use super::workbench::{Piece, Subject, Workbench, each};

const STEPS: u32 = 20;

/// The model at each step from 100 % down, under both metrics.
pub(super) fn curve(world: &World) -> Vec<Sample> {
    let bench = world.resource::<Workbench>();
    let percents: Vec<f64> = (0..=STEPS).rev().map(|step| f64::from(100 * step / STEPS)).collect();
    let [by_fsc, by_volume] = [Metric::Fsc, Metric::Volume].map(|metric| -> Vec<Vec<Fate>> {
        let mut items = bench.items.clone();
        rank_by(world, metric, &mut items);
        percents
            .par_iter()
            .map(|&it| select(&items, &bench.assembly, &bench.percents(it)))
            .collect()
    });
    let all: Vec<&[Fate]> = by_fsc.iter().zip(&by_volume).flat_map(|(a, b)| [&a[..], b]).collect();
    let subjects = each::<Subject>(world);
    let left: Vec<Vec<bool>> =
        all.par_iter().map(|fates| occupants_left(bench, &subjects, fates)).collect();
    let of_bodies: Vec<Vec<f64>> =
        bench.bodies.par_iter().map(|piece| units(piece, &all, &left)).collect();
    let whole: f64 = bench.bodies.iter().map(|piece| piece.decomposition.units).sum();
    let size =
        |case: usize| of_bodies.iter().map(|units| units[case]).sum::<f64>() / whole.max(1.0);
    let deviations: Vec<f64> =
        all.par_iter().zip(&left).map(|(fates, left)| deviation(world, fates, left)).collect();
    let sample = |(step, percent): (usize, f64)| {
        let cases = [2 * step, 2 * step + 1];
        Sample { percent, sizes: cases.map(size), deviations: cases.map(|case| deviations[case]) }
    };
    percents.into_iter().enumerate().map(sample).collect()
}

/// The level at which size and the root of deviation add up to the least. By the root, the first
/// percent of the volume is worth a tenth of the size, and each later one less.
pub(super) fn best_level(curve: &[Sample], metric: Metric) -> f64 {
    let which = usize::from(metric == Metric::Volume);
    let cost = |sample: &&Sample| sample.sizes[which] + sample.deviations[which].sqrt();
    curve.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).map_or(100.0, |best| best.percent)
}

/// For each occupant, whether it is still there.
pub(super) fn occupants_left(
    bench: &Workbench,
    subjects: &[&Subject],
    fates: &[Fate],
) -> Vec<bool> {
    let mut left = vec![true; bench.instances.len()];
    for (subject, fate) in subjects.iter().zip(fates) {
        if fate.is_gone() && !matches!(subject, Subject::Faces(_)) {
            bench.occupants(subject).iter().for_each(|&it| left[it as usize] = false);
        }
    }
    left
}

/// The data units of a body in each case.
fn units(piece: &Piece, cases: &[&[Fate]], left: &[Vec<bool>]) -> Vec<f64> {
    let mut known: Vec<(Vec<bool>, f64)> = Vec::new();
    let of_case = |(fates, left): (&&[Fate], &Vec<bool>)| {
        if !piece.occupants.iter().any(|&it| left[it as usize]) {
            return 0.0;
        }
        let gone: Vec<bool> = fates[piece.features()].iter().map(|fate| fate.is_gone()).collect();
        known.iter().find(|it| it.0 == gone).map(|it| it.1).unwrap_or_else(|| {
            let units = piece.units_without(&gone);
            known.push((gone, units));
            units
        })
    };
    cases.iter().zip(left).map(of_case).collect()
}

/// The volume that visibly comes or goes, as a share of the model's.
fn deviation(world: &World, fates: &[Fate], left: &[bool]) -> f64 {
    let bench = world.resource::<Workbench>();
    let (features, grounds) = (each::<Feature>(world), each::<Grounds>(world));
    let change = |(index, subject): (usize, &Subject)| {
        let occupants = bench.occupants(subject).iter().map(|&it| it as usize);
        match subject {
            _ if fates[index] != Fate::Removed || grounds[index].is_internal => 0.0,
            Subject::Faces(_) => {
                features[index].volume * occupants.filter(|&it| left[it]).count() as f64
            }
            _ => occupants
                .map(|it| bench.bodies[bench.assembly.bodies[it]].decomposition.volume)
                .sum(),
        }
    };
    let total: f64 = each::<Subject>(world).into_iter().enumerate().map(change).sum();
    total / bench.volume().max(f64::MIN_POSITIVE)
}
