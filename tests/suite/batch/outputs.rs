use std::fs;

use super::{batch, catalogue, column, log, record};
use crate::support::{Run, Scratch, command, fixture, hybrep};

#[test]
fn the_tree_is_mirrored_and_each_output_is_that_of_convert() {
    let files = ["cone.step", "a/b/plate.STP", "a/table", "a/sphere.step", "a/sphere.stp"];
    let scratch = catalogue(&[&files[..], &[".git/cone.step"]].concat());
    scratch.write("in/a/README.txt", "v 1 2 3\nThe parts of the pump.");
    let flags = ["--angle", "10", "--up", "-y", "--no-heal"];
    let summary = batch(&scratch, &[&["--to", "glb"], &flags[..]].concat()).exits(0).json();
    assert_eq!((&summary["converted"], &summary["skipped"]), (&5.into(), &1.into()));
    let outputs =
        ["a/b/plate.glb", "a/sphere.step.glb", "a/sphere.stp.glb", "a/table.glb", "cone.glb"];
    assert_eq!(column(&log(&scratch), "output"), outputs);
    for input in files.map(|file| format!("in/{file}")) {
        let written = |field: &str| {
            fs::read(
                scratch.path(&format!("out/{}", record(&summary, &input)[field].as_str().unwrap())),
            )
        };
        let alone = scratch.convert(&scratch.path(&input), "alone.glb", &flags);
        assert!(written("output").unwrap() == fs::read(alone).unwrap(), "{input}");
        assert!(written("thumbnail").unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn several_inputs_keep_their_places_under_their_common_folder() {
    let scratch = catalogue(&["a/cone.step", "b/cone.step", "b/torus.step", "c/sphere.step"]);
    let mut batch = command(&["batch", "in/a", "in/c/../b/cone.step", "./in/a", "-o", "out"]);
    Run::from(batch.current_dir(scratch.path("")).output().unwrap()).exits(0).says("[2/2]");
    assert_eq!(column(&log(&scratch), "output"), ["a/cone.hbr", "b/cone.hbr"]);
}

#[test]
fn a_flag_of_simplify_simplifies() {
    let (scratch, input) = (Scratch::new(), fixture("featured/raised.step"));
    scratch.write("in/raised.step", fs::read(&input).unwrap());
    batch(&scratch, &["--to", "step", "--lod", "0"]).exits(0);
    hybrep(&["simplify", &input, "-o", &scratch.path("alone.step"), "--lod", "0"]).exits(0);
    let [ours, alone] =
        ["out/raised.step", "alone.step"].map(|it| fs::read(scratch.path(it)).unwrap());
    assert!(ours == alone && ours.len() < fs::read(input).unwrap().len() / 2);
}

#[test]
fn a_bad_file_stops_no_other_and_sets_the_exit_code() {
    let scratch = catalogue(&["cone.step"]);
    let holed = scratch.edited("step/plate.step", "= PLANE(", "= UNHEARD_OF_SURFACE(");
    fs::rename(holed, scratch.path("in/holed.step")).unwrap();
    batch(&scratch, &["--quiet"]).exits(3).says("lost: in/holed.step: face #");
    scratch.write("in/cut.step", "ISO-10303-21;");
    scratch.write("in/native.sldprt", [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1]);
    let summary =
        batch(&scratch, &["--quiet"]).exits(2).says("error: cannot read in/cut.step").json();
    let status = |name| &record(&summary, &format!("in/{name}"))["status"];
    let statuses = ["cone.step", "holed.step", "cut.step", "native.sldprt"].map(status);
    assert_eq!(statuses, ["converted", "incomplete", "failed", "skipped"]);
    let index = fs::read_to_string(scratch.path("out/index.html")).unwrap();
    for words in ["href=\"cone.hbr\"", "1 lost", "<td>in/cut.step", "SolidWorks"] {
        assert!(index.contains(words), "{words}");
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_the_index_and_on_a_workers_command_line() {
    let (scratch, cone) = (Scratch::new(), fs::read(fixture("step/cone.step")).unwrap());
    scratch.write("-in/<b>\"/javascript:a<script>#?.step", &cone);
    scratch.write("-in/<script>.step", "<script>");
    let mut batch = command(&["batch", "--out=-out", "--", "-in"]);
    Run::from(batch.current_dir(scratch.path("")).output().unwrap()).exits(2);
    let index = fs::read_to_string(scratch.path("-out/index.html")).unwrap();
    assert!(index.contains("href=\"%3Cb%3E%22/javascript%3Aa%3Cscript%3E%23%3F.hbr\""), "{index}");
    assert!(!index.contains("<script") && !index.contains("<b>"));
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_circles() {
    let scratch = catalogue(&["a/cone.step"]);
    for (link, to) in [("in/a/up", ".."), ("in/b", "a"), ("in/gone.step", "nowhere")] {
        std::os::unix::fs::symlink(to, scratch.path(link)).unwrap();
    }
    batch(&scratch, &[]).exits(2).says("in/gone.step: cannot open it");
    assert_eq!(column(&log(&scratch), "output"), ["a/cone.hbr", "b/cone.hbr"]);
}

#[test]
fn an_output_folder_among_the_inputs_is_not_read() {
    let scratch = catalogue(&["cone.step"]);
    let (inputs, out) = (scratch.path("in"), scratch.path("in/light"));
    for reused in [0, 1] {
        let summary = hybrep(&["batch", &inputs, "--out", &out, "--json"]).exits(0).json();
        assert_eq!(
            (summary["files"].as_array().unwrap().len(), &summary["reused"]),
            (1, &reused.into())
        );
    }
    hybrep(&["batch", &inputs, "--out", &inputs]).exits(2).says("it is one of the inputs");
}

#[test]
fn what_would_fail_for_every_file_is_refused_before_any_work() {
    let scratch = catalogue(&["cone.step"]);
    for (flags, cause) in [
        (&["--angle", "0"][..], "angle"),
        (&["--to", "glb", "--lod", "100,50"], "several levels"),
        (&["--ports", "absent.txt"], "absent.txt"),
        (&["absent"], "cannot open absent"),
    ] {
        batch(&scratch, flags).exits(2).says(cause);
    }
    assert_eq!(scratch.listing(), ["in"]);
    fs::remove_file(scratch.path("in/cone.step")).unwrap();
    batch(&scratch, &[]).exits(2).says("no model");
}

#[test]
fn files_of_the_users_own_in_the_output_folder_stay_whole() {
    for name in ["out", "out/index.html", "out/batch.jsonl"] {
        let scratch = catalogue(&["cone.step"]);
        let own = scratch.write(name, "mine");
        batch(&scratch, &[]).exits(2).says("cannot write into out: ");
        assert_eq!(fs::read(own).unwrap(), b"mine");
    }
}
