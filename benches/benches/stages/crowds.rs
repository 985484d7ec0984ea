//! Clash checks and pictures of many instances: bushes side by side, each with a shaft in it.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use hybrep::glam::{DAffine3, DVec3};
use hybrep::picture::Shot;
use hybrep::{Model, OpenOptions, Schedule, Settings};
use hybrep_engine::clash::Criteria;
use hybrep_engine::model::{NewBody, NewInstance, NewPart};
use hybrep_systems::Clashes;

const PARTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/clash/cases.step");
const BUSH_WIDTH: f64 = 20.0;

/// With `is_irregular`, no two pairs stand alike.
fn crowd(instances: usize, is_irregular: bool) -> Model {
    let source = hybrep::open(PARTS, &OpenOptions::default()).expect("the fixture is whole");
    let mut model = Model::default();
    let [bush, shaft] = ["Bush", "Shaft"].map(|name| {
        let part = source.parts().iter().find(|&&part| source.name(part) == name);
        let brep = source.brep(source.bodies(*part.expect("it has the part"))[0]);
        let brep = brep.expect("the body is whole").into_owned();
        let bodies = vec![NewBody { brep, ..NewBody::default() }];
        model.add_part(NewPart { bodies, ..NewPart::default() })
    });
    let across = (instances / 2).isqrt();
    for index in 0..instances / 2 {
        let jitter = if is_irregular { (index as f64).powi(2).sin() } else { 0.0 };
        let cell = DVec3::new((index % across) as f64, (index / across) as f64, jitter / 10.0);
        let place = DAffine3::from_translation(cell * BUSH_WIDTH);
        for (part, placement) in [(bush, place), (shaft, place * DAffine3::from_rotation_z(jitter))]
        {
            let name = String::new();
            model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
        }
    }
    model
}

/// At two sizes ten times apart.
pub fn clash(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("clash at scale (instances)");
    group.sampling_mode(SamplingMode::Flat);
    for (name, fewest, is_irregular) in [("repeated", 10_000, false), ("irregular", 200, true)] {
        for instances in [fewest, 10 * fewest] {
            let mut model = crowd(instances, is_irregular);
            group.throughput(Throughput::Elements(instances as u64));
            group.bench_function(BenchmarkId::new(name, instances), |bencher| {
                bencher.iter(|| {
                    let schedule = Schedule::clash(Criteria::default());
                    schedule.run(&mut model, &Settings::default()).expect("it should run");
                    assert!(model.world().resource::<Clashes>().0.len() > 2 * instances);
                });
            });
        }
    }
    group.finish();
}

pub fn picture(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("picture (instances)");
    group.sampling_mode(SamplingMode::Flat);
    for instances in [100, 100_000] {
        let mut model = crowd(instances, true);
        Schedule::tessellation().run(&mut model, &Settings::default()).expect("it should run");
        group.throughput(Throughput::Elements(instances as u64));
        group.bench_function(BenchmarkId::from_parameter(instances), |bencher| {
            bencher.iter(|| hybrep::picture::draw(&model, &Shot::default()).expect("it is meshed"));
        });
    }
    group.finish();
}
