use std::fs;
use std::sync::Arc;

use hybrep::{MemoryBudget, Model, OpenOptions, SaveOptions, Schedule, Settings};
use hybrep_benches::Layout;
use hybrep_engine::model::{Body, Shelf, Store, mesh_of, replace_brep};

use crate::support::{Scratch, fixture, generated, hybrep, sample};

/// Opens a model with a budget so small that every wave holds one item.
fn shelved(scratch: &Scratch, input: &str) -> Model {
    let mut options = OpenOptions::default();
    options.budget = Some(MemoryBudget::new(1, scratch.path("")));
    hybrep::open(input, &options).unwrap()
}

fn bodies(model: &Model) -> Vec<hybrep::bevy_ecs::entity::Entity> {
    model.parts().iter().flat_map(|&part| model.bodies(part)).copied().collect()
}

#[test]
fn a_limit_changes_no_byte_of_any_format() {
    let scratch = Scratch::new();
    let input = generated(&scratch, &sample(), Layout::Wide { copies: 2, instances: 3 });
    let cases: [(&str, &[&str]); 7] = [
        ("out.hbr", &[]),
        ("out.hbr", &["--classify", "paper"]),
        ("out.hbx", &[]),
        ("out.glb", &[]),
        ("out.glb", &["--classify", "paper", "--no-heal"]),
        ("out.stl", &[]),
        ("out.obj", &[]),
    ];
    for (name, flags) in cases {
        let convert = |more: &[&str]| {
            let arguments = ["convert", &input, "-o", &scratch.path(name), "--json"];
            let report = hybrep(&[&arguments, flags, more].concat()).exits(0).json();
            (report, fs::read(scratch.path(name)).unwrap())
        };
        assert!(convert(&[]) == convert(&["--max-memory", "200MB"]), "{name} {flags:?}");
    }
    assert!(scratch.listing().iter().all(|name| name == "in.step" || name.starts_with("out.")));
}

#[test]
fn repeated_bodies_are_shared_alike_on_the_shelf() {
    let scratch = Scratch::new();
    let input = generated(&scratch, &sample(), Layout::Distinct { copies: 3 });
    // The copies differ by less than this, so they fold.
    let flags = ["--precision", "0.01"];
    let free = scratch.convert(&input, "free.hbr", &flags);
    let bound = scratch.convert(&input, "bound.hbr", &[&flags[..], &["--max-memory=1GB"]].concat());
    assert!(fs::read(&free).unwrap() == fs::read(bound).unwrap());
    let counts = &hybrep(&["info", &free, "--json"]).json()["counts"];
    let once = &hybrep(&["info", &sample(), "--json"]).json()["counts"];
    assert!(
        counts["distinct"]["solids"].as_u64() < once["distinct"]["solids"].as_u64().map(|n| 3 * n)
    );
}

#[test]
fn a_class_of_bodies_too_large_to_hold_is_still_shared() {
    let scratch = Scratch::new();
    let layout = Layout::Distinct { copies: 500 };
    let input = generated(&scratch, &fixture("step/rounded-cube.step"), layout);
    let output = scratch.path("out.hbr");
    let run = hybrep(&["convert", &input, "-o", &output, "--precision", "0.01", "--json"]).exits(0);
    let solids = |kind: &str| run.json()["counts"][kind]["solids"].as_u64().unwrap();
    assert_eq!(solids("placed"), 500);
    assert!((2..100).contains(&solids("distinct")), "{}", solids("distinct"));
}

#[test]
fn a_shelved_model_holds_no_members_and_gives_back_the_same_bodies_and_meshes() {
    let scratch = Scratch::new();
    for input in [sample(), fixture("step/nurbs-torus.step"), fixture("split/dumbbell.step")] {
        let free = hybrep::open(&input, &OpenOptions::default()).unwrap();
        let mut models = [free, shelved(&scratch, &input)];
        for model in &mut models {
            hybrep::run(model, Schedule::tessellation(), &Settings::default()).unwrap();
        }
        let [free, bound] = &models;
        for (a, b) in bodies(free).into_iter().zip(bodies(bound)) {
            assert_eq!(bound.get::<Body>(b).unwrap().faces, []);
            assert_eq!(free.brep(a).unwrap(), bound.brep(b).unwrap());
            assert_eq!(mesh_of(free.world(), a).unwrap(), mesh_of(bound.world(), b).unwrap());
        }
        for name in ["out.glb", "out.stl", "out.obj"] {
            let [a, b] = [free, bound].map(|model| {
                hybrep::save(model, scratch.path(name), &SaveOptions::default()).unwrap();
                fs::read(scratch.path(name)).unwrap()
            });
            assert!(a == b, "{name} of {input}");
        }
    }
}

#[test]
fn a_body_that_the_store_refuses_stays_in_memory() {
    #[derive(Debug)]
    struct Full;
    impl Store for Full {
        fn put(&self, _: &[u8]) -> Option<u64> {
            None
        }
        fn get(&self, _: u64, _: &mut [u8]) -> Option<()> {
            None
        }
    }
    let mut model = hybrep::open(fixture("step/plate.step"), &OpenOptions::default()).unwrap();
    model.world_mut().insert_resource(Shelf::new(Arc::new(Full), 1));
    let body = bodies(&model)[0];
    let brep = model.brep(body).unwrap().into_owned();
    replace_brep(model.world_mut(), body, brep.clone());
    assert_eq!(model.brep(body), Some(brep));
}

#[test]
fn a_limit_that_is_plainly_too_low_is_refused_before_any_work() {
    let scratch = Scratch::new();
    let convert = ["convert", &sample(), "-o", &scratch.path("out.hbr"), "--max-memory"];
    hybrep(&[&convert[..], &["5MB"]].concat()).exits(2).says("needs at least 33MB");
    hybrep(&[&convert[..], &["lots"]].concat()).exits(2).says("such as 600MB");
    assert_eq!(scratch.listing(), [""; 0]);
}

#[test]
fn a_limit_that_proves_too_low_stops_the_work_and_leaves_nothing() {
    let scratch = Scratch::new();
    let layout = Layout::Nested { levels: 6, fan: 10 };
    let input = generated(&scratch, &fixture("step/plate.step"), layout);
    hybrep(&["convert", &input, "-o", &scratch.path("out.glb"), "--max-memory", "50MB"])
        .exits(2)
        .says("cannot stay within --max-memory 50MB");
    assert_eq!(scratch.listing(), ["in.step"]);
}
