//! `--report`, and the level that its curve suggests.

use std::fs;

use serde_json::Value;

use super::history::history;
use super::{Simplified, gearbox};
use crate::levels::history::bracket;
use crate::support::Scratch;

fn report(input: &str, name: &str, flags: &[&str]) -> (Simplified, String) {
    let scratch = Scratch::new();
    let path = scratch.path(name);
    let run = Simplified::new(input, "a.glb", &[&["--report", &path], flags].concat());
    (run, fs::read_to_string(path).unwrap())
}

#[test]
fn the_curve_falls_and_the_automatic_level_is_its_best_point() {
    for input in [gearbox(), bracket()] {
        let (run, text) = report(&input, "a.json", &["--no-detect-ports"]);
        let json: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(json["features"], run.json["features"]);
        let curve = json["curve"].as_array().unwrap();
        let values = |metric: &str, name: &str| -> Vec<f64> {
            curve.iter().map(|step| step[metric][name].as_f64().unwrap()).collect()
        };
        for metric in ["fsc", "volume"] {
            let (sizes, deviations) = (values(metric, "size"), values(metric, "deviation"));
            assert_eq!((sizes.len(), sizes[0], deviations[0]), (21, 1.0, 0.0));
            assert!(sizes[20] < 0.6 && deviations[20] > 0.0 && deviations.is_sorted());
        }
        let (sizes, deviations) = (values("fsc", "size"), values("fsc", "deviation"));
        let cost = |step: usize| sizes[step] + deviations[step].sqrt();
        let chosen = curve.iter().position(|it| it["lod"] == json["levels"][0]["lod"]).unwrap();
        assert!(chosen > 0 && (0..21).all(|step| cost(step) >= cost(chosen)));
    }
}

#[test]
fn the_page_and_the_table_have_a_row_for_each_feature() {
    let (run, page) = report(&gearbox(), "a.HTML", &["--lod", "50"]);
    assert_eq!(page.matches("<tr class=").count(), run.features().len());
    assert_eq!(page.matches("<polyline").count(), 4, "two plots of two metrics");
    let (_, table) = report(&gearbox(), "a.csv", &["--lod", "50"]);
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), run.features().len() + 1);
    for (row, feature) in rows[1..].iter().zip(run.features()) {
        let cell = |name: &str| row[rows[0].iter().position(|it| *it == name).unwrap()];
        assert_eq!(feature["fate"], cell("fate"));
        assert_eq!(feature["rank"], cell("rank").parse::<u64>().unwrap());
        assert_eq!(feature["name"], cell("name").trim_matches('"'));
    }
}

#[test]
fn a_name_is_never_taken_for_markup_or_a_formula() {
    let scratch = Scratch::new();
    let input = history(&scratch, &[["=1+1,\"&lt;script>桌", "additive", "base"]]);
    let page = report(&input, "a.html", &[]).1;
    assert!(!page.contains("<script") && page.matches("&lt;script&gt;桌").count() == 2);
    let cell = "\"'=1+1,\"\"<script>桌\"";
    assert!(report(&input, "a.csv", &[]).1.contains(&format!(",{cell},{cell},")));
    let json: Value = serde_json::from_str(&report(&input, "a.json", &[]).1).unwrap();
    assert_eq!(json["features"][0]["name"], "=1+1,\"<script>桌");
}
