//! Parts whose features come from a history.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use super::Simplified;
use crate::levels::history::{VOLUME, bracket};
use crate::support::{Scratch, assert_near};

/// A history of these features, each a name, a sign and a solid of the bracket.
pub fn history(scratch: &Scratch, features: &[[&str; 3]]) -> String {
    let feature = |[name, sign, solid]: &[&str; 3]| {
        let file = format!("{solid}.step");
        fs::copy(Path::new(&bracket()).with_file_name(&file), scratch.path(&file)).unwrap();
        format!("<Feature name='{name}' kind='{name}' sign='{sign}' solid='{file}'/>")
    };
    let features: String = features.iter().map(feature).collect();
    scratch.write("part.xml", format!("<FeatureHistory version='1'>{features}</FeatureHistory>"))
}

/// Its bolt pads would pass for pipe ends.
fn simplified(output: &str, flags: &[&str]) -> Simplified {
    Simplified::new(&bracket(), output, &[flags, &["--no-detect-ports"]].concat())
}

#[test]
fn the_features_are_those_of_the_history() {
    let run = simplified("a.step", &["--lod", "100"]);
    let expected = [
        ("Base", "addition", "+", 120_000.0),
        ("Recess", "pocket", "-", 24_000.0),
        ("Hub", "boss", "+", 1024.0 * PI),
        ("Bore", "through hole", "-", 416.0 * PI),
        ("Wall", "rib", "+", 18_000.0),
        ("Pads", "boss", "+", 200.0 * PI),
        ("Bolt holes", "through hole", "-", 252.0 * PI),
    ];
    assert_eq!(run.features().len(), expected.len());
    for (name, kind, sign, volume) in expected {
        let feature = run.feature(name);
        assert_eq!([&feature["type"], &feature["sign"]], [kind, sign]);
        assert_near(feature["volume"].as_f64().unwrap(), volume, 1e-5, name);
        assert_eq!(run.has_ground(name, "outer"), ["Base", "Wall"].contains(&name), "{name}");
        assert!(!run.has_ground(name, "internal"), "{name}");
    }
}

#[test]
fn each_level_is_the_exact_solid_of_the_features_that_it_keeps() {
    let run = simplified("a.hbr", &["--lod", "100,60,0"]);
    let levels = [("100", VOLUME), ("60", 114_000.0 + 1024.0 * PI), ("0", 138_000.0)];
    for (lod, volume) in levels {
        assert_near(run.volume(&["--level", lod]), volume, 1e-5, lod);
        assert_eq!(run.info(&["--level", lod])["kinds"]["faces"]["h_mesh"], 0);
    }
}

#[test]
fn a_feature_is_dropped_without_those_that_were_modelled_on_it() {
    let run = simplified("a.step", &["--lod", "100", "--drop", "pocket"]);
    assert_near(run.volume(&[]), VOLUME + 24_000.0 - 640.0 * PI, 1e-6, "volume");
}

#[test]
fn a_feature_that_holds_others_goes_only_after_them() {
    let run = simplified("a.step", &["--lod", "100", "--drop", "Wall"]);
    assert_eq!(run.feature("Wall")["reason"], "the body would fall apart");
    let flags = ["--lod", "0", "--drop", "Wall", "--keep", "Recess"];
    assert_near(simplified("a.step", &flags).volume(&[]), 96_000.0, 1e-9, "volume");
}

#[test]
fn a_buried_feature_gains_nothing_and_a_filled_cut_is_internal() {
    let scratch = Scratch::new();
    let features = [
        ["Base", "additive", "base"],
        ["Core", "additive", "recess"],
        ["Bore", "subtractive", "bore"],
        ["Hub", "additive", "hub"],
    ];
    let run = Simplified::new(&history(&scratch, &features), "a.glb", &["--lod", "100"]);
    let base = 1.0 + 120_000.0 / (120_000.0 + (384.0 - 160.0) * PI);
    assert_near(run.feature("Core")["cv"].as_f64().unwrap(), 0.2 / base, 1e-3, "CV");
    assert!(!run.has_ground("Bore", "internal"), "it is open below");
    let covered = [features[0], ["Cell", "subtractive", "hub"], ["Lid", "additive", "recess"]];
    let run = Simplified::new(&history(&scratch, &covered), "a.glb", &["--lod", "70"]);
    assert_eq!(run.removed(), ["Cell"]);
    assert!(run.has_ground("Cell", "internal"));
}
