use hybrep::{Error, Model, SaveOptions, Schedule, Settings};
use hybrep_engine::mesh::Mesh;
use hybrep_systems::{Decimation, RunError};

use crate::lightweight::models::{open, stored};
use crate::support::{Scratch, hybrep, sample};

fn within(path: &str, most: usize) -> Result<Model, Error> {
    let (mut model, mut settings) = (open(path), Settings::default());
    settings.max_triangles = Some(most);
    hybrep::run(&mut model, Schedule::budget(), &settings).map(|_| model)
}

/// The distinct ones, of bodies that must be closed.
fn triangles(model: &mut Model) -> usize {
    hybrep::run(model, Schedule::tessellation(), &Settings::default()).unwrap();
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    let meshes = bodies.map(|&body| model.get::<Mesh>(body).unwrap());
    meshes.inspect(|it| assert_eq!(it.measures().open_edges, 0)).map(|it| it.triangles.len()).sum()
}

#[test]
fn a_budget_holds_when_meshed_and_after_a_trip_through_a_file() {
    let (scratch, full) = (Scratch::new(), triangles(&mut open(&sample())));
    for most in [full, full * 9 / 10, full / 2] {
        let count = triangles(&mut within(&sample(), most).unwrap());
        assert!((most * 19 / 20..=most).contains(&count), "{count} for {most}");
        let path = stored(within(&sample(), most).unwrap(), &scratch, "a.hbr");
        assert!(triangles(&mut open(&path)) <= most);
    }
}

#[test]
fn the_deviation_is_the_one_that_compare_measures() {
    let scratch = Scratch::new();
    let (before, after) = (scratch.convert(&sample(), "a.glb", &[]), scratch.path("b.glb"));
    let mut model = within(&sample(), triangles(&mut open(&sample())) * 2 / 3).unwrap();
    triangles(&mut model);
    hybrep::save(&model, &after, &SaveOptions::default()).unwrap();
    let stated = model.world().resource::<Decimation>().deviation;
    let limit = format!("{}mm", 1.25 * stated);
    let compared = hybrep(&["compare", &before, &after, "--json", "--tolerance", &limit]).exits(0);
    assert!(compared.json()["largest"].as_f64().unwrap() > 0.5 * stated);
}

#[test]
fn a_model_within_its_budget_is_left_alone() {
    let scratch = Scratch::new();
    let model = within(&sample(), 1_000_000).unwrap();
    assert!(!model.world().contains_resource::<Decimation>());
    let paths = [stored(model, &scratch, "a.hbr"), stored(open(&sample()), &scratch, "b.hbr")];
    let [with, without] = paths.map(|path| std::fs::read(path).unwrap());
    assert_eq!(with, without);
}

#[test]
fn a_budget_that_cannot_be_met_names_the_least_that_can() {
    let Err(Error::Run(RunError::OverBudget { most: 10, least })) = within(&sample(), 10) else {
        panic!("ten triangles were enough");
    };
    assert!(triangles(&mut within(&sample(), least).unwrap()) <= least);
    assert!(within(&sample(), least - 1).is_err());
}
