//! Systems change the model, so each is timed where it stands in a schedule, as `--timings` does.

use std::collections::HashSet;

use criterion::{Criterion, SamplingMode, Throughput};
use hybrep::{Quality, Schedule, Settings, Tolerance};
use hybrep_engine::checks::Profile;
use hybrep_engine::clash::Criteria;
use hybrep_engine::mesh::Mesh;
use hybrep_engine::prediction::{Predictions, Standing};
use hybrep_systems::{Lod, Surveyed, Timing};

use crate::levels::Bracket;
use crate::subject::Subject;

/// Schedules that between them make every system work. A system is measured in the first that does.
const PIPELINES: &[fn(&Subject) -> Vec<Timing>] = &[
    |subject| run(subject, Schedule::tessellation(), Quality::default()),
    |subject| run(subject, Schedule::lightweight(), Quality::default()),
    |subject| run(subject, Schedule::measurement(), Quality::default()),
    |subject| run(subject, Schedule::check(Profile::default()), Quality::default()),
    finer_than_stored,
    comparison,
    back_to_exact,
    prediction,
    budget,
    history,
    simplification,
    |subject| run(subject, Schedule::clash(Criteria::default()), Quality::default()),
];

pub fn systems(criterion: &mut Criterion, subject: &Subject) {
    let mut measured = HashSet::new();
    for pipeline in PIPELINES {
        for (stage, Timing { name, items, unit, .. }) in pipeline(subject).into_iter().enumerate() {
            if items == 0 || !measured.insert(name) {
                continue;
            }
            let mut group = criterion.benchmark_group(format!("{name} ({unit})"));
            group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(items as u64));
            group.bench_function(&subject.name, |bencher| {
                bencher
                    .iter_custom(|runs| (0..runs).map(|_| pipeline(subject)[stage].duration).sum());
            });
            group.finish();
        }
    }
}

fn run(subject: &Subject, schedule: Schedule, quality: Quality) -> Vec<Timing> {
    let mut settings = Settings::default();
    settings.quality = quality;
    schedule.run(&mut subject.model(), &settings).expect("the schedule should run")
}

/// Only a fine mesh is forecast, and only beside coarser stored faces has it cracks to heal.
fn finer_than_stored(subject: &Subject) -> Vec<Timing> {
    let mut settings = Settings::default();
    settings.classification = hybrep::Classification::Paper;
    let mut model = subject.model();
    Schedule::lightweight().run(&mut model, &settings).expect("the schedule should run");
    settings.quality = Quality::new(Tolerance::Relative(0.001), 9.0).expect("a valid quality");
    Schedule::tessellation().run(&mut model, &settings).expect("the schedule should run")
}

/// Only meshed faces are refitted.
fn back_to_exact(subject: &Subject) -> Vec<Timing> {
    let mut settings = Settings::default();
    settings.classification = hybrep::Classification::Mesh;
    let mut model = subject.model();
    Schedule::lightweight().run(&mut model, &settings).expect("the schedule should run");
    Schedule::refit().run(&mut model, &settings).expect("the schedule should run")
}

/// Restoring is timed on the same model, as if it had just been read.
fn prediction(subject: &Subject) -> Vec<Timing> {
    let (mut model, mut settings) = (subject.model(), Settings::default());
    (settings.classification, settings.predict) = (hybrep::Classification::Exact, true);
    let mut timings =
        Schedule::lightweight().run(&mut model, &settings).expect("the schedule should run");
    let world = model.world_mut();
    world
        .query::<&mut Predictions>()
        .iter_mut(world)
        .for_each(|mut all| all.standing = Standing::Pending);
    timings.extend(
        Schedule::restoration().run(&mut model, &settings).expect("the schedule should run"),
    );
    timings
}

/// Most of the time goes into finding every step, however few are taken.
fn budget(subject: &Subject) -> Vec<Timing> {
    let meshed = subject.after(Schedule::tessellation());
    let bodies = meshed.parts().iter().flat_map(|&part| meshed.bodies(part));
    let meshes = bodies.filter_map(|&body| meshed.get::<Mesh>(body));
    let mut settings = Settings::default();
    settings.max_triangles = Some(meshes.map(|mesh| mesh.triangles.len()).sum::<usize>() * 9 / 10);
    Schedule::budget().run(&mut subject.model(), &settings).expect("the budget should be met")
}

/// At the level that the paper reports on.
fn simplification(subject: &Subject) -> Vec<Timing> {
    let mut settings = Settings::default();
    settings.simplification.lod = Lod::Percents(vec![40.0]);
    Schedule::simplification().run(&mut subject.model(), &settings).expect("it should simplify")
}

/// Only a history is built, so this is always the sample bracket.
fn history(_: &Subject) -> Vec<Timing> {
    let settings = Settings::default();
    Schedule::restoration().run(&mut Bracket::load().model(), &settings).expect("it should build")
}

fn comparison(subject: &Subject) -> Vec<Timing> {
    let (mut model, settings) = (subject.model(), Settings::default());
    let survey = Schedule::survey(settings.quality.tolerance());
    let mut timings = survey.run(&mut model, &settings).expect("the survey should run");
    let comparison = Schedule::comparison(model.world().resource::<Surveyed>().clone());
    timings.extend(comparison.run(&mut model, &settings).expect("the comparison should run"));
    timings
}
