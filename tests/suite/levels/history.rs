use std::f64::consts::PI;
use std::fs;

use crate::support::{Run, Scratch, assert_near, fixture, hybrep};

pub const VOLUME: f64 = 114_000.0 + 556.0 * PI;

pub fn bracket() -> String {
    format!("{}/../samples/bracket/bracket.xml", env!("CARGO_MANIFEST_DIR"))
}

/// A folder with the plate fixture as `plate.step`, and a history with this text inside its root.
fn history(features: &str) -> (Scratch, String) {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("part")).unwrap();
    for (from, to) in [("plate", "part/plate"), ("tube-sheet", "part/tube"), ("sphere", "outside")]
    {
        fs::copy(fixture(&format!("step/{from}.step")), scratch.path(&format!("{to}.step")))
            .unwrap();
    }
    let text = format!("<FeatureHistory version='1'>\n{features}\n</FeatureHistory>");
    let path = scratch.write("part/history.txt", text);
    (scratch, path)
}

fn info(features: &str) -> Run {
    let (_scratch, path) = history(features);
    hybrep(&["info", &path, "--json", "--quality", "finest"])
}

const PLATE: &str = "<Feature name='Plate' sign='additive' solid='plate.step'/>";

#[test]
fn a_history_gives_its_exact_solid_in_every_format() {
    let scratch = Scratch::new();
    let outputs = ["a.step", "a.hbr"].map(|name| scratch.convert(&bracket(), name, &[]));
    for path in outputs.into_iter().chain([bracket()]) {
        let info = hybrep(&["info", &path, "--json"]).exits(0).json();
        assert_near(info["volume"].as_f64().unwrap(), VOLUME, 1e-5, &path);
        assert_eq!((&info["closed"], &info["parts"][0]["name"]), (&true.into(), &"Bracket".into()));
        assert_eq!(info["kinds"]["faces"]["h_brep"], 22, "{path}");
        assert_eq!(info["findings"], serde_json::json!([]));
    }
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let bytes = |flags: &[&str]| fs::read(scratch.convert(&bracket(), "a.glb", flags)).unwrap();
    assert_eq!(bytes(&["--threads", "1"]), bytes(&["--threads", "5", "--max-memory", "500MB"]));
}

#[test]
fn a_history_is_read_however_it_was_saved() {
    let (scratch, _) = history("");
    let text = "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<!-- <Other> -->\r\n\
        <h:FeatureHistory xmlns:h='urn:x' version='1' name='Stütze &amp; Fuß'>\r\n\
        <h:Feature solid='.\\PLATE.step' sign=' Additive ' name='a'></h:Feature></h:FeatureHistory>\0";
    let latin: Vec<u8> = text.chars().map(|it| it as u8).collect();
    let wide: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin, wide, text.into()] {
        let path = scratch.write("part/a.xml", bytes);
        let info = hybrep(&["info", &path, "--json", "--quality", "finest"]).exits(0).json();
        assert_eq!(info["parts"][0]["name"], "Stütze & Fuß");
        assert_near(info["volume"].as_f64().unwrap(), 18_000.0 - 500.0 * PI, 1e-6, "volume");
    }
}

#[test]
fn a_faulty_history_is_refused_by_line_and_cause() {
    let second = |attributes: &str| format!("{PLATE}\n<Feature {attributes}/>");
    let cut = |solid: &str| second(&format!("name='Cut' sign='subtractive' solid='{solid}'"));
    let cases = [
        (String::new(), "no additive feature"),
        (second("sign='additive' solid='plate.step'"), "line 3: a feature has no \"name\""),
        (second("name='B' sign='plus' solid='plate.step'"), "must be additive or subtractive"),
        (second("name='B' sign='additive'"), "feature \"B\" has no \"solid\""),
        (second("name='B' file='plate.step'"), "\"file\" is not one of name, sign, kind, solid"),
        (format!("{PLATE}<Pad/>"), "line 2: <Pad> does not belong here"),
        (format!("{PLATE}<!--"), "line 2"),
        (cut("gone.step"), "line 3, feature \"Cut\": cannot read gone.step"),
        (cut("../outside.step"), "cannot read ../outside.step"),
        (cut("history.txt"), "cannot read history.txt"),
        (cut("plate.step"), "the features of part \"history\" leave no solid"),
        (PLATE.repeat(2001), "at most 2000 features"),
    ];
    for (features, words) in cases {
        info(&features).exits(2).says(words);
    }
}

#[test]
fn a_feature_that_is_not_closed_is_a_loss() {
    let run = info(&format!("{PLATE}<Feature name='Tube' sign='additive' solid='tube.step'/>"));
    let info = run.exits(3).says("feature \"Tube\": it is not a closed solid").json();
    assert_near(info["volume"].as_f64().unwrap(), 18_000.0 - 500.0 * PI, 1e-6, "volume");
}
