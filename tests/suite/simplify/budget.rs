//! `--max-triangles`.

use super::{Simplified, attempt, gearbox};
use crate::support::{Glb, Scratch, fixture};

/// The distinct ones, as another reader counts them.
fn triangles(glb: &str) -> usize {
    let file = Glb::read(glb).file;
    let primitives = file.meshes().flat_map(|mesh| mesh.primitives());
    primitives.map(|it| it.indices().unwrap().count() / 3).sum()
}

fn at_level(input: &str, lod: f64) -> usize {
    triangles(&Simplified::new(input, "a.glb", &["--lod", &lod.to_string()]).path)
}

fn within(input: &str, output: &str, most: usize, flags: &[&str]) -> Simplified {
    Simplified::new(input, output, &[&["--max-triangles", &most.to_string()], flags].concat())
}

#[test]
fn features_go_before_any_surface_moves() {
    let [all, least] = [100.0, 0.0].map(|lod| at_level(&gearbox(), lod));
    let most = all.midpoint(least);
    let run = within(&gearbox(), "a.glb", most, &[]);
    assert!(run.json["budget"]["decimation"].is_null());
    assert!((most * 9 / 10..=most).contains(&triangles(&run.path)), "{}", run.json["levels"]);

    let run = within(&gearbox(), "a.glb", least * 4 / 5, &[]);
    assert!((least * 3 / 4..=least * 4 / 5).contains(&triangles(&run.path)));
    assert_eq!(run.json["budget"]["decimation"]["triangles_before"], least);
    assert!(run.json["budget"]["decimation"]["deviation"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_level_that_is_given_is_decimated_and_not_lowered() {
    let (scratch, most) = (Scratch::new(), at_level(&gearbox(), 100.0) * 9 / 10);
    let flags = ["--lod", "100", "--max-triangles", &most.to_string()];
    let run = attempt(&gearbox(), &scratch.path("a.glb"), &flags).exits(0).says("decimated from");
    assert_eq!(run.json()["levels"][0]["kept"], run.json()["levels"][0]["features"]);
    assert!(triangles(&scratch.path("a.glb")) <= most);
}

#[test]
fn the_budget_holds_for_every_kind_of_output() {
    let scratch = Scratch::new();
    for input in [gearbox(), fixture("step/nurbs-torus.step"), fixture("featured/raised.step")] {
        let all = at_level(&input, 100.0);
        for (most, rule) in [all * 103 / 100, all * 9 / 10]
            .into_iter()
            .flat_map(|most| ["auto", "paper", "exact", "mesh"].map(|rule| (most, rule)))
        {
            let flags = ["--lod", "100", "--classify", rule];
            let stored = within(&input, "a.hbr", most, &flags);
            let meshed = within(&input, "a.glb", most, &flags);
            for path in [&scratch.convert(&stored.path, "a.glb", &[]), &meshed.path] {
                assert!(triangles(path) <= most, "{input}, {rule}: {} of {most}", triangles(path));
            }
        }
    }
}

#[test]
fn a_model_within_its_budget_keeps_everything() {
    let (run, scratch) = (within(&gearbox(), "a.glb", 100_000, &[]), Scratch::new());
    assert_eq!(run.bytes(), std::fs::read(scratch.convert(&gearbox(), "a.glb", &[])).unwrap());
    assert_eq!(run.json["levels"][0]["lod"], 100.0);
}
