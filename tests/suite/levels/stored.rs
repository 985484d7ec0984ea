use std::fs;

use hybrep::glam::{DAffine3, DVec3};
use hybrep::{MemoryBudget, Model, OpenOptions, SaveOptions, Schedule, Settings, Tolerance};
use hybrep_engine::geometry::Surface;
use hybrep_engine::model::{NewPart, Reduction, choose_level, mesh_of, reduce, reduce_to_levels};
use hybrep_engine::topology::{Brep, Face, Loops};
use serde_json::json;

use crate::lightweight::models::{body_of, open, place, shown_faces, stored};
use crate::support::{Scratch, hybrep, sample};

const PLATES: u32 = 8;

/// The plate fixture, whose faces are planes but for its two bores, with only so many of them.
fn plugged(mut brep: Brep<'static>, bores: usize) -> Brep<'static> {
    let is_bore = |face: &Face| !matches!(face.surface(), Some(Surface::Plane(_)));
    let gone: Vec<Face> = brep.faces.extract_if(.., |face| is_bore(face)).collect();
    let (kept, gone) = gone.split_at(bores);
    let is_gone = |edge| gone.iter().flat_map(|it| it.loops.uses()).any(|pass| pass.edge == edge);
    for face in &mut brep.faces {
        let mut loops = Loops::default();
        for passes in face.loops.iter().filter(|passes| !is_gone(passes[0].edge)) {
            loops.push(passes.iter().map(|pass| (pass.edge, pass.reversed)));
        }
        face.loops = loops;
    }
    brep.faces.extend_from_slice(kept);
    brep
}

/// A rack of equal plates and a ring, and three levels of it: half the plates lose one bore, and
/// then all lose both, but for two plates and the ring, which go.
fn rack() -> (Model, Vec<Reduction>) {
    let mut model = Model::default();
    let at = |place: u32| DAffine3::from_translation(DVec3::Z * 20.0 * f64::from(place));
    let plates = (0..PLATES).map(|it| body_of("step/plate.step", at(it), 1000 * u64::from(it)));
    let part = NewPart { name: "Rack".into(), bodies: plates.collect(), ..NewPart::default() };
    let part = place(&mut model, part, &[DAffine3::IDENTITY]);
    let ring = vec![body_of("step/nurbs-torus.step", at(PLATES + 2), 90_000)];
    place(&mut model, NewPart { bodies: ring, ..NewPart::default() }, &[DAffine3::IDENTITY]);
    let plates = |bores: &dyn Fn(usize) -> Option<usize>| {
        let plate = |(index, &body)| {
            (body, bores(index).map(|it| plugged(model.brep(body).unwrap().into_owned(), it)))
        };
        model.bodies(part).iter().enumerate().map(plate).collect()
    };
    let reductions = vec![
        Reduction { percent: 100.0, ..Reduction::default() },
        Reduction { percent: 50.0, bodies: plates(&|it| Some(1 + it % 2)), ..Reduction::default() },
        Reduction {
            percent: 12.5,
            dropped_instances: vec![model.instances()[1]],
            bodies: plates(&|index| (index > 1).then_some(0)),
        },
    ];
    (model, reductions)
}

fn with_levels(scratch: &Scratch, name: &str) -> String {
    let (mut model, reductions) = rack();
    reduce_to_levels(model.world_mut(), reductions);
    stored(model, scratch, name)
}

#[test]
fn each_stored_level_equals_that_level_alone() {
    let scratch = Scratch::new();
    let first = with_levels(&scratch, "a.hbr");
    let paths =
        [scratch.convert(&first, "b.hbr", &[]), scratch.convert(&first, "c.hbx", &[]), first];
    for (path, index) in paths.iter().flat_map(|path| (0..3).map(move |index| (path, index))) {
        let (mut alone, mut reductions) = rack();
        let mut options = OpenOptions::default();
        options.level = Some(reductions[index].percent);
        reduce(alone.world_mut(), reductions.remove(index));
        let mut alone = open(&stored(alone, &scratch, "alone.hbr"));
        let mut chosen = hybrep::open(path, &options).unwrap();
        assert_eq!(shown_faces(&chosen), shown_faces(&alone), "{path} {index}");
        let (models, tolerance) = ([&mut chosen, &mut alone], Tolerance::Relative(1e-3));
        assert!(
            hybrep::compare(models, tolerance, &Settings::default()).unwrap().is_within_tolerance()
        );
    }
}

#[test]
fn copies_that_are_simplified_alike_are_stored_once() {
    let model = open(&with_levels(&Scratch::new(), "a.hbr"));
    let distinct: usize = model.parts().iter().map(|&part| model.bodies(part).len()).sum();
    assert_eq!(distinct, 3, "two kinds of plate, and the ring");
}

#[test]
fn info_lists_the_levels_and_describes_the_one_asked_for() {
    let scratch = Scratch::new();
    let path = with_levels(&scratch, "a.hbr");
    let info =
        |flags: &[&str]| hybrep(&[&["info", &path, "--json"], flags].concat()).exits(0).json();
    let (finest, coarsest) = (info(&[]), info(&["--level", "12.5"]));
    let column =
        |key: &str| json!((0..3).map(|it| &coarsest["levels"][it][key]).collect::<Vec<_>>());
    assert_eq!(column("percent"), json!([100.0, 50.0, 12.5]));
    assert_eq!(column("shown"), json!([false, false, true]));
    assert_eq!(column("placed_bodies"), json!([9, 9, 6]));
    assert_eq!(finest["counts"]["placed"]["solids"], 9);
    assert!((coarsest["volume"].as_f64().unwrap() - 6.0 * 18_000.0).abs() < 1.0);
    assert_eq!(coarsest["closed"], true);
    assert!(hybrep(&["info", &path]).exits(0).stdout.contains("faces, shown), 50 % ("));
}

#[test]
fn a_level_that_is_not_stored_is_refused_with_those_that_are() {
    let scratch = Scratch::new();
    let (path, plain) = (with_levels(&scratch, "a.hbr"), sample());
    hybrep(&["info", &path, "--level", "40"]).exits(2).says("no level 40: it stores 100, 50, 12.5");
    hybrep(&["convert", &plain, "-o", &path, "--level", "40"]).exits(2).says("stores no levels");
    hybrep(&["compare", &plain, &plain, "--level", "40"]).exits(2).says("stores no levels");
    hybrep(&["info", &path, "--level", "-1"]).exits(2).says("from 0 to 100");
}

#[test]
fn an_output_that_holds_one_level_says_so() {
    let scratch = Scratch::new();
    let path = with_levels(&scratch, "a.hbr");
    for name in ["a.glb", "a.step"] {
        let output = scratch.path(name);
        hybrep(&["convert", &path, "-o", &output]).exits(0).says("level 100 and not 50, 12.5");
        hybrep(&["compare", &path, &output, "--tolerance", "0.01"]).exits(0);
        let chosen = hybrep(&["convert", &path, "-o", &output, "--level", "50"]).exits(0);
        assert!(!chosen.stderr.contains("warning"), "{}", chosen.stderr);
        hybrep(&["compare", &path, &output, "--tolerance", "0.01"]).exits(1);
        hybrep(&["compare", &path, &output, "--tolerance", "0.01", "--level", "50"]).exits(0);
    }
    let report = hybrep::save(&open(&path), scratch.path("b.step"), &SaveOptions::default());
    assert!(report.unwrap().findings[0].cause.contains("not 50, 12.5"));
}

#[test]
fn the_bytes_are_the_same_on_a_shelf_and_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let path = with_levels(&scratch, "a.hbr");
    let bytes = |flags: &[&str]| fs::read(scratch.convert(&path, "b.hbr", flags)).unwrap();
    assert_eq!(bytes(&["--threads", "1"]), bytes(&["--threads", "5", "--max-memory", "500MB"]));
}

#[test]
fn one_tessellation_serves_every_level() {
    let scratch = Scratch::new();
    let mut options = OpenOptions::default();
    options.budget = Some(MemoryBudget::new(1 << 28, scratch.path("")));
    let mut model = hybrep::open(with_levels(&scratch, "a.hbr"), &options).unwrap();
    hybrep::run(&mut model, Schedule::tessellation(), &Settings::default()).unwrap();
    let triangles = |model: &Model, level| -> usize {
        let bodies = model.instances().iter().flat_map(|&it| model.bodies_at(it, level));
        let mesh = |body| mesh_of(model.world(), body).unwrap();
        bodies.map(|body| mesh(body).triangles.len()).sum()
    };
    assert!(triangles(&model, 0) > triangles(&model, 1));
    assert_eq!(triangles(&model, 2), 6 * 12);
    choose_level(model.world_mut(), 2);
    assert_eq!(triangles(&model, 0), 6 * 12);
}
