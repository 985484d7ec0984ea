//! Plates of known make-up, against figures from formulas.

use super::Simplified;
use crate::support::{assert_near, fixture, read_table};

const PLATES: [&str; 3] = ["raised.step", "raised-askew.step", "sunken.step"];
const BLANK: f64 = 200.0 * 120.0 * 20.0;

fn simplified(plate: &str, output: &str, flags: &[&str]) -> Simplified {
    Simplified::new(&fixture(&format!("featured/{plate}")), output, flags)
}

/// The kind of each feature and what it adds to the volume, in order.
fn answers(plate: &str) -> Vec<(String, f64)> {
    let rows = read_table(&fixture("featured/answers.tsv")).into_iter();
    let own = rows.filter(|row| row["file"] == plate);
    sorted(own.map(|row| (row["kind"].clone(), row["volume"].parse().unwrap())).collect())
}

fn sorted(mut features: Vec<(String, f64)>) -> Vec<(String, f64)> {
    features.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    features
}

#[test]
fn every_feature_is_found_with_its_kind_sign_and_volume() {
    for plate in PLATES {
        let (run, expected) = (simplified(plate, "a.glb", &["--lod", "100"]), answers(plate));
        let found = run.features().iter().filter(|it| it["type"] != "part").map(|it| {
            assert_ne!(it["faces"], serde_json::json!([]));
            let sign = if it["sign"] == "+" { 1.0 } else { -1.0 };
            (it["type"].as_str().unwrap().to_owned(), sign * it["volume"].as_f64().unwrap())
        });
        let found = sorted(found.collect());
        assert!(found.iter().map(|it| &it.0).eq(expected.iter().map(|it| &it.0)), "{found:?}");
        for ((kind, found), (_, expected)) in found.into_iter().zip(expected) {
            // A fillet is the small difference of large curved faces, measured on a coarse mesh.
            let share = if kind == "fillet" { 0.08 } else { 0.005 };
            assert_near(found, expected, share, &format!("{kind} of {plate}"));
        }
    }
}

#[test]
fn removing_every_feature_leaves_the_blank() {
    let (all, none) = (["--lod", "100", "--drop", "*"], ["--lod", "0"]);
    for (plate, flags) in PLATES.into_iter().zip([&all[..], &all, &none]) {
        let info = simplified(plate, "a.step", flags).info(&[]);
        assert_near(info["volume"].as_f64().unwrap(), BLANK, 1e-9, plate);
        let counts = ["faces", "edges", "vertices"].map(|it| &info["counts"]["distinct"][it]);
        assert_eq!(counts, [6, 12, 8], "{plate}");
    }
}

#[test]
fn dropping_one_kind_undoes_just_its_volume() {
    let answers = answers(PLATES[1]);
    // The boss would take the fillet at its foot along.
    for (kind, _) in answers.iter().filter(|it| it.0 != "boss") {
        let run = simplified(PLATES[1], "a.step", &["--lod", "100", "--drop", kind]);
        let rest: f64 = answers.iter().filter(|it| it.0 != *kind).map(|it| it.1).sum();
        assert_near(run.volume(&[]), BLANK + rest, 1e-6, kind);
    }
}

#[test]
fn a_feature_that_sets_the_box_stays_and_a_hidden_one_goes_first() {
    let raised = simplified(PLATES[0], "a.step", &["--lod", "0"]);
    assert!(raised.has_ground("boss 1", "outer"));
    assert_near(raised.info(&[])["bounds"]["max"][2].as_f64().unwrap(), 30.0, 1e-9, "height");
    assert_eq!(simplified(PLATES[2], "a.glb", &["--lod", "90"]).removed(), ["void 1"]);
}

#[test]
fn the_metric_decides_between_a_rib_and_a_larger_pocket() {
    let ranks = |metric: &str| {
        let run = simplified(PLATES[0], "a.glb", &["--lod", "100", "--rank", metric]);
        assert_eq!(run.json["rank"], metric);
        ["rib 1", "pocket 1"].map(|name| run.feature(name)["rank"].as_u64().unwrap())
    };
    let ([rib, pocket], [rib_by_volume, pocket_by_volume]) = (ranks("fsc"), ranks("volume"));
    assert!(rib < pocket && pocket_by_volume < rib_by_volume);
}
