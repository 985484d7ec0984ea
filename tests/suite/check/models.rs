//! Defects of known size, planted in the text of a plate.

use serde_json::{Value, json};

use crate::support::{Scratch, fixture, hybrep, sample};

const PLATE: &str = "step/plate.step";
const CORNER: &str = "#23 = CARTESIAN_POINT('',(0.,0.,0.))";
const LINE: &str = "#26 = LINE('',#27,#28);";

/// The kind and id of the entity, and the value to six decimals, of each finding of a test.
fn found(result: &Value, test: &str) -> Vec<(String, f64)> {
    let all = result["defects"].as_array().unwrap().iter().filter(|it| it["test"] == test);
    let row = |it: &Value| {
        let on = format!("{} {}", it["on"]["kind"].as_str().unwrap(), it["on"]["id"]);
        (on, (it["value"].as_f64().unwrap() * 1e6).round() / 1e6)
    };
    all.map(row).collect()
}

fn check(path: &str, flags: &[&str], code: i32) -> Value {
    hybrep(&[&["check", path, "--json"], flags].concat()).exits(code).json()
}

fn with_moved_corner(scratch: &Scratch) -> String {
    scratch.edited(PLATE, CORNER, "#23 = CARTESIAN_POINT('',(-0.3,0.,0.))")
}

#[test]
fn clean_files_have_no_findings() {
    let names = ["cone", "hollow-cube", "nurbs-torus", "plate-in-inches", "rounded-cube", "sphere"];
    for name in names.into_iter().chain(["plate", "plate-far-away", "table", "torus"]) {
        assert_eq!(
            check(&fixture(&format!("step/{name}.step")), &[], 0)["defects"],
            json!([]),
            "{name}"
        );
    }
    assert_eq!(check(&sample(), &[], 0)["errors"], 0);
}

#[test]
fn a_finding_names_its_entity_place_and_threshold() {
    let scratch = Scratch::new();
    let path = with_moved_corner(&scratch);
    let result = check(&path, &[], 1);
    for test in ["vertex-co-vertex", "vertex-edge-end", "edge-end-co-vertex"] {
        assert_eq!(found(&result, test), [("vertex 22".to_owned(), 0.3)]);
    }
    let first = &result["defects"][0];
    assert_eq!(first["other"], json!({"kind": "face", "id": 17}));
    assert_eq!((&first["position"], &first["threshold"]), (&json!([-0.3, 0.0, 0.0]), &json!(0.05)));
    let text = hybrep(&["check", &path]).exits(1).stdout;
    let part = first["path"].as_str().unwrap();
    let line = format!("error: 0.3 mm, over 0.05: vertex #22 (face #17) of {part} at (-0.3, 0, 0)");
    assert!(!part.is_empty() && text.contains(&line), "{text}");
}

#[test]
fn a_parameter_curve_is_the_co_edge_unless_the_model_is_repaired() {
    let scratch = Scratch::new();
    let with_curve_at = |across: &str| {
        let curve = format!(
            "#26 = SURFACE_CURVE('',#900,(#901),.PCURVE_S1.); #900 = LINE('',#27,#28);
             #901 = PCURVE('',#52,#902); #902 = DEFINITIONAL_REPRESENTATION('',(#903),#243);
             #903 = LINE('',#904,#905); #904 = CARTESIAN_POINT('',(4.,{across}));
             #905 = VECTOR('',#906,1.); #906 = DIRECTION('',(1.,0.));"
        );
        scratch.edited(PLATE, LINE, curve)
    };
    assert_eq!(check(&with_curve_at("0."), &[], 0)["defects"], json!([]));
    let result = check(&with_curve_at("-0.2"), &[], 1);
    assert_eq!(found(&result, "co-edge-gap"), [("edge 21".to_owned(), 0.2)]);
    assert_eq!(found(&result, "co-edge-loop-closure"), [("face 17".to_owned(), 0.2)]);
    assert_eq!(found(&result, "edge-on-surface"), []);
    check(&with_curve_at("-0.2"), &["--repaired"], 0);
}

#[test]
fn a_missing_or_turned_face_is_an_error() {
    let scratch = Scratch::new();
    let open = check(&scratch.edited(PLATE, "(#17,#57,", "(#57,"), &[], 1);
    let mut edges = found(&open, "open-shell");
    edges.sort_by(|a, b| a.0.cmp(&b.0));
    let expected = [("edge 21", 10.0), ("edge 31", 30.0), ("edge 39", 10.0), ("edge 47", 30.0)];
    assert_eq!(edges, expected.map(|(edge, length)| (edge.to_owned(), length)));
    let turned = check(&scratch.edited(PLATE, "(#18),#52,.F.", "(#18),#52,.T."), &[], 1);
    assert_eq!(found(&turned, "misoriented"), [("face 17".to_owned(), 300.0)]);
}

#[test]
fn repair_closes_a_shell_whose_edge_is_written_twice() {
    let scratch = Scratch::new();
    let twice = "#20 = ORIENTED_EDGE('',*,*,#900,.F.); #900 = EDGE_CURVE('',#22,#24,#26,.T.);";
    let path = scratch.edited(PLATE, "#20 = ORIENTED_EDGE('',*,*,#21,.F.);", twice);
    assert_eq!(found(&check(&path, &[], 1), "open-shell").len(), 2);
    assert_eq!(check(&path, &["--repaired"], 0)["defects"], json!([]));
}

#[test]
fn a_face_that_cannot_be_read_fails_the_check() {
    let scratch = Scratch::new();
    let path = scratch.edited(PLATE, "(#18),#52,.F.", "(#18),#999,.F.");
    hybrep(&["check", &path, "--skip", "open-shell,misoriented"]).exits(1).says("lost: face #17");
}

#[test]
fn flags_override_a_profile_and_a_test_its_group() {
    let scratch = Scratch::new();
    let path = with_moved_corner(&scratch);
    let text = "\u{feff}vertex-co-vertex = 'off'\r\n[edge-end-co-vertex.high]\r\nerror = 0.2\r\n\
                [gaps]\r\nhigh = { warning = 0.1, error = 1 }\r\n";
    let profile = scratch.write("lax.toml", text);
    let result = check(&path, &["--profile", &profile], 1);
    assert_eq!((&result["errors"], found(&result, "vertex-co-vertex")), (&json!(1), vec![]));
    let result = check(&path, &["--profile", &profile, "--set", "gaps.high.error=off"], 0);
    assert_eq!(found(&result, "edge-end-co-vertex").len(), 1);
    assert_eq!(check(&path, &["--skip", "gaps"], 0)["defects"], json!([]));
}

#[test]
fn a_bad_threshold_is_refused_with_its_place() {
    let (scratch, plate) = (Scratch::new(), fixture(PLATE));
    let profiles = [
        ("[gaps]\nhigh = = 1", "line 2"),
        ("gap.high.error = 1", "no test \"gap\""),
        ("gaps.high = 1", "\"gaps.high\" must be"),
        ("gaps.high.error = '0,5'", "gaps.high.error must be a number"),
    ];
    for (text, cause) in profiles {
        let profile = scratch.write("bad.toml", text);
        hybrep(&["check", &plate, "--profile", &profile]).exits(2).says("bad.toml").says(cause);
    }
    hybrep(&["check", &plate, "--set", "gaps.high.error=-1"]).exits(2).says("--set");
    hybrep(&["check", &plate, "--skip", "nothing"]).exits(2).says("sliver-face");
}
