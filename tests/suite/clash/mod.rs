//! `hybrep clash`, against what Open CASCADE measured on the same pairs.

mod command;
mod placements;

use std::collections::HashMap;

use crate::support::{fixture, read_table};

const CASES: &str = "clash/cases.step";

/// The verdict on a case, and its distance or depth.
type Found = HashMap<String, (String, f64)>;

/// For a model that is `scale` times as large as the fixture. `error` is in the fixture's mm.
#[track_caller]
fn assert_answers(found: &Found, scale: f64, error: f64) {
    let answers = read_table(&fixture("clash/answers.tsv"));
    assert!(answers.len() > 40);
    for row in answers {
        let (verdict, length) = found.get(&row["case"]).map_or(("clear", 0.0), |it| (&it.0, it.1));
        assert_eq!(verdict, row["verdict"], "{row:?}");
        let expected = row[if verdict == "near" { "distance" } else { "depth" }].parse::<f64>();
        if let Ok(expected) = expected {
            let allowed = error + if verdict == "near" { 0.0 } else { 1e-3 * expected };
            assert!((length / scale - expected).abs() <= allowed, "{length}: {row:?}");
        }
    }
}
