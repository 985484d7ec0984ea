use std::fs::{self, File};

use super::{batch, catalogue, column, log};
use crate::support::{Scratch, fixture};

/// The inputs that a run logs.
fn redone(scratch: &Scratch, flags: &[&str], code: i32) -> Vec<String> {
    let before = log(scratch).len();
    batch(scratch, flags).exits(code);
    column(&log(scratch)[before..], "input").iter().map(|it| it.replace("in/", "")).collect()
}

#[test]
fn content_and_flags_decide_what_is_done_again() {
    let scratch = catalogue(&["cone.step", "sphere.step", "torus.step"]);
    let first = batch(&scratch, &["--angle", "20", "--no-heal"]).exits(0).json();
    let flags = ["--no-heal", "--jobs", "1", "--angle=20", "--timeout", "1h"];
    let cone = fs::read_to_string(scratch.path("in/cone.step")).unwrap();
    scratch.write("in/cone.step", &cone);
    assert_eq!(redone(&scratch, &flags, 0), [""; 0]);

    // Neither its size nor its time tells that it has changed.
    let time = fs::metadata(scratch.path("in/cone.step")).unwrap().modified().unwrap();
    let changed = scratch.write("in/cone.step", cone.replacen('\n', " ", 1));
    File::open(changed).unwrap().set_modified(time).unwrap();
    assert_eq!(redone(&scratch, &flags, 0), ["cone.step"]);

    scratch.write("out/sphere.hbr", "damaged");
    let thumbnail = first["files"][2]["thumbnail"].as_str().unwrap();
    fs::remove_file(scratch.path(&format!("out/{thumbnail}"))).unwrap();
    assert_eq!(redone(&scratch, &flags, 0), ["sphere.step", "torus.step"]);

    assert_eq!(redone(&scratch, &["--to", "stl"], 0).len(), 3);
    assert_eq!(redone(&scratch, &flags, 0).len(), 0);
    assert_eq!(redone(&scratch, &["--angle", "21", "--no-heal"], 0).len(), 3);
    assert_eq!(redone(&scratch, &["--angle", "21", "--no-heal", "--force"], 0).len(), 3);
}

#[test]
fn an_assembly_is_done_again_when_a_file_that_it_names_comes_or_changes() {
    let scratch = Scratch::new();
    let copy = |from: &str, to: &str| scratch.write(to, fs::read(fixture(from)).unwrap());
    copy("split/dumbbell.step", "in/dumbbell.step");
    copy("split/Weight.stp", "in/Weight.stp");
    batch(&scratch, &[]).exits(3);
    assert_eq!(redone(&scratch, &[], 3), [""; 0]);
    for bar in ["split/Bar.stp", "step/cone.step"] {
        copy(bar, "in/BAR.stp");
        assert_eq!(redone(&scratch, &[], 0), ["BAR.stp", "dumbbell.step"]);
    }
}

#[test]
fn a_file_that_cannot_be_read_is_finished_but_one_that_cannot_be_written_is_not() {
    let scratch = catalogue(&["a/cone.step"]);
    scratch.write("in/cut.step", "ISO-10303-21;");
    let obstacle = scratch.write("out/a", "mine");
    batch(&scratch, &[]).exits(2).says("cannot write out/a: ");
    assert_eq!(fs::read(&obstacle).unwrap(), b"mine");
    fs::remove_file(obstacle).unwrap();
    assert_eq!(redone(&scratch, &[], 2), ["a/cone.step"]);
    batch(&scratch, &[]).exits(2).says("cannot read in/cut.step");
}

#[test]
fn what_a_killed_batch_left_half_written_is_cleared() {
    let scratch = catalogue(&["cone.step", "sphere.step"]);
    batch(&scratch, &["--jobs", "1"]).exits(0);
    let whole = fs::read(scratch.path("out/batch.jsonl")).unwrap();
    scratch.write("out/batch.jsonl", &whole[..whole.len() - 30]);
    let abandoned = scratch.write("out/.hybrep-Abandoned123", "half");
    assert_eq!(batch(&scratch, &[]).exits(0).json()["reused"], 1);
    assert_eq!(column(&log(&scratch), "input"), ["in/cone.step", "in/sphere.step"]);
    assert!(!fs::exists(abandoned).unwrap());
}
