//! Analysis meshes of up to 5 million cells: cubes of uneven hexahedra.

use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use hybrep::glam::{DAffine3, DVec3};
use hybrep::{Model, Schedule, Settings};
use hybrep_engine::cells::{CellDraft, CellKind, CellMesh};
use hybrep_engine::checks::Profile;
use hybrep_engine::model::{NewInstance, NewPart};
use hybrep_formats::{ReadOptions, cgns, vtk};

/// The cells along each side.
const SIDES: [u32; 3] = [37, 80, 171];

fn cube(side: u32) -> CellDraft {
    let (row, layer) = (side + 1, (side + 1).pow(2));
    let node = |at: u32| {
        let place = DVec3::new((at % row).into(), (at / row % row).into(), (at / layer).into());
        (at.into(), place + 0.1 * f64::from(at).sin())
    };
    let mut draft = CellDraft::new((0..row * layer).map(node)).expect("the nodes are finite");
    for at in 0..side.pow(3) {
        let first = at % side + at / side % side * row + at / side / side * layer;
        let nodes = [0, layer].map(|up| [0, 1, row + 1, row].map(|step| first + up + step));
        draft.add(CellKind::Hexahedron, at.into(), nodes.as_flattened()).expect("it has the nodes");
    }
    draft
}

/// Finds the neighbours, measures the cells and judges them.
fn checked(draft: CellDraft) -> Model {
    let mut model = Model::default();
    let (part, placement) = (model.add_part(NewPart::default()), DAffine3::IDENTITY);
    model.add_instance(NewInstance {
        name: String::new(),
        parent: None,
        placement,
        part,
        colour: None,
    });
    model.world_mut().entity_mut(part).insert(CellMesh::from(draft));
    let schedule = Schedule::check_cells(Profile::default(), None);
    schedule.run(&mut model, &Settings::default()).expect("it should run");
    model
}

pub fn check(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("check at scale (cells)");
    group.sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(1));
    for side in SIDES {
        group.throughput(Throughput::Elements(side.pow(3).into()));
        group.bench_function(BenchmarkId::from_parameter(side.pow(3)), |bencher| {
            bencher.iter_batched(|| cube(side), checked, BatchSize::PerIteration);
        });
    }
    group.finish();
}

pub fn formats(criterion: &mut Criterion) {
    let (mut group, model) =
        (criterion.benchmark_group("formats (cells)"), checked(cube(SIDES[0])));
    group.throughput(Throughput::Elements(SIDES[0].pow(3).into()));
    for name in ["vtu", "cgns"] {
        let write = || {
            let mut bytes = Vec::new();
            let written = match name {
                "vtu" => vtk::write(&model, &mut bytes),
                _ => cgns::write(&model, &mut bytes),
            };
            written.map(|()| bytes).expect("it is measured")
        };
        group.bench_function(format!("write {name}"), |bencher| bencher.iter(write));
        group.bench_function(format!("read {name}"), |bencher| {
            let bytes = write();
            bencher.iter(|| {
                hybrep_formats::read(&bytes, &ReadOptions::default()).expect("it is whole")
            });
        });
    }
    group.finish();
}
