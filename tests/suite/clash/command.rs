use serde_json::Value;

use super::{CASES, Found, assert_answers};
use crate::support::{Scratch, fixture, hybrep};

fn check(input: &str, flags: &[&str]) -> Value {
    hybrep(&[&["clash", input, "--json", "--clearance", "1"], flags].concat()).exits(1).json()
}

fn case_of(pair: &Value) -> String {
    pair["sides"][0]["instance"].as_str().unwrap().split('/').nth(1).unwrap().to_owned()
}

fn pair<'j>(json: &'j Value, case: &str) -> &'j Value {
    json["pairs"].as_array().unwrap().iter().find(|pair| case_of(pair) == case).expect(case)
}

fn length(pair: &Value) -> f64 {
    pair["distance"].as_f64().unwrap() + pair["depth"].as_f64().unwrap()
}

fn found(json: &Value) -> Found {
    let entry =
        |pair: &Value| (case_of(pair), (pair["verdict"].as_str().unwrap().into(), length(pair)));
    json["pairs"].as_array().unwrap().iter().map(entry).collect()
}

#[test]
fn every_case_agrees_with_open_cascade_on_any_number_of_threads() {
    let json = check(&fixture(CASES), &["--threads", "1"]);
    assert_answers(&found(&json), 1.0, 2e-5);
    assert_eq!(json, check(&fixture(CASES), &["--threads", "3"]));
    for pair in json["pairs"].as_array().unwrap() {
        let at = |side: usize, axis: usize| pair["sides"][side]["at"][axis].as_f64().unwrap();
        let span = (0..3).map(|axis| (at(0, axis) - at(1, axis)).powi(2)).sum::<f64>().sqrt();
        assert!((span - length(pair)).abs() <= 1e-3 && pair["exact"] == true, "{pair}");
    }
    assert_eq!(pair(&json, "ball in a solid")["sides"][0]["part"], "Ball");
    assert!(length(pair(&json, "coincident shafts")) > 2.0);
}

#[test]
fn a_lightweight_file_gives_the_same_answers() {
    let scratch = Scratch::new();
    let stored = scratch.convert(&fixture(CASES), "cases.hbr", &["--classify", "exact"]);
    assert_answers(&found(&check(&stored, &[])), 1.0, 1e-4);
}

#[test]
fn a_faceted_shaft_in_its_bore_is_contact_and_said_to_rest_on_a_mesh() {
    let scratch = Scratch::new();
    for (name, flags) in [
        ("coarse.glb", &["--quality", "standard"]),
        ("fine.glb", &["--quality", "fine"]),
        ("meshed.hbr", &["--classify", "mesh"]),
    ] {
        let json = check(&scratch.convert(&fixture(CASES), name, flags), &[]);
        for (case, verdict) in [
            ("shaft in its bore", "contact"),
            ("spline shaft in its bore", "contact"),
            ("ring on a shaft", "contact"),
            ("ball on a face", "contact"),
            ("mating faces", "contact"),
            ("faces apart", "near"),
            ("flush cross", "interference"),
            ("coincident shafts", "interference"),
            ("shaft through foil", "interference"),
            ("sheet through a sheet", "interference"),
            ("ball in a solid", "containment"),
        ] {
            let pair = pair(&json, case);
            assert!(pair["verdict"] == verdict && pair["exact"] == false, "{name}: {pair}");
        }
    }
}

#[test]
fn contact_passes_and_too_little_clearance_does_not() {
    let table = fixture("step/table.step");
    let text = hybrep(&["clash", &table]).exits(0).stdout;
    assert!(text.ends_with("passed        pairs: 0 interfering, 4 in contact\n"), "{text}");
    let text = hybrep(&["clash", &table, "--clearance", "4.5cm"]).exits(1).stdout;
    let line =
        "near          Table/Left frame/Front leg and Table/Left frame/Back leg: 40 mm apart";
    assert!(text.contains(line), "{text}");
    hybrep(&["clash", &table, "--clearance", "40"]).exits(0);
    for bad in ["-1", "nan", "wide"] {
        hybrep(&["clash", &table, "--clearance", bad]).exits(2).says("expected a length");
    }
}

#[test]
fn a_wider_contact_tolerance_lets_a_press_fit_pass() {
    let json = check(&fixture(CASES), &["--contact", "6um"]);
    assert_eq!(pair(&json, "shaft too large")["verdict"], "contact");
    assert_eq!(pair(&json, "faces pressed")["verdict"], "interference");
}
