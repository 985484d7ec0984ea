use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use hybrep_benches::Layout;

use super::{batch, catalogue, column, log, record};
use crate::support::{Run, Scratch, command, fixture, generated, with_room};

/// A small file that takes much memory, and as OBJ a long time.
fn add_giant(scratch: &Scratch, levels: usize, fan: usize) {
    let giant =
        generated(scratch, &fixture("step/rounded-cube.step"), Layout::Nested { levels, fan });
    fs::rename(giant, scratch.path("in/giant.step")).unwrap();
}

/// The largest file goes first, so the cone is padded. Returns once the giant is being written.
fn start_on_a_cone_a_giant_and_a_sphere() -> (Scratch, Child) {
    let scratch = catalogue(&["cone.step", "sphere.step"]);
    let cone = fs::read_to_string(scratch.path("in/cone.step")).unwrap();
    scratch.write("in/cone.step", cone + &" ".repeat(1 << 20));
    add_giant(&scratch, 2, 200);
    let mut batch =
        command(&["batch", "in", "--out", "out", "--to", "obj", "--jobs", "1", "--json"]);
    batch.current_dir(scratch.path("")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = batch.spawn().unwrap();
    let is_logged = || fs::metadata(scratch.path("out/batch.jsonl")).is_ok_and(|log| log.len() > 0);
    while !(is_logged() && is_writing(&scratch)) {
        assert_eq!(child.try_wait().unwrap(), None, "it ended before it was seen to write");
        std::thread::sleep(Duration::from_millis(1));
    }
    (scratch, child)
}

fn is_writing(scratch: &Scratch) -> bool {
    let mut names = fs::read_dir(scratch.path("out")).unwrap().flatten().map(|it| it.file_name());
    names.any(|name| name.to_string_lossy().starts_with(".hybrep-"))
}

fn kill_worker(batch: &Child) {
    let is_worker = |status: &str| status.contains(&format!("\nPPid:\t{}\n", batch.id()));
    let mut processes = fs::read_dir("/proc").unwrap().flatten();
    let worker = processes
        .find(|it| fs::read_to_string(it.path().join("status")).is_ok_and(|it| is_worker(&it)));
    let kill = format!("kill -KILL {}", worker.unwrap().file_name().display());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_worker_that_dies_costs_only_its_own_file() {
    let (scratch, child) = start_on_a_cone_a_giant_and_a_sphere();
    kill_worker(&child);
    let run = Run::from(child.wait_with_output().unwrap()).exits(2);
    let summary = run.says("in/giant.step: its process ended with signal 9").json();
    assert_eq!(summary["converted"], 2);
    assert!(!is_writing(&scratch));
}

#[test]
fn a_killed_batch_takes_its_worker_along_and_resumes_where_it_was() {
    let (scratch, mut child) = start_on_a_cone_a_giant_and_a_sphere();
    batch(&scratch, &[]).exits(2).says("another batch is using it");
    child.kill().unwrap();
    child.wait().unwrap();
    while is_writing(&scratch) {
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(!fs::exists(scratch.path("out/giant.obj")).unwrap());

    let written = || fs::metadata(scratch.path("out/cone.obj")).unwrap().modified().unwrap();
    let before = written();
    add_giant(&scratch, 1, 2);
    assert_eq!(batch(&scratch, &["--to", "obj"]).exits(0).json()["reused"], 1);
    assert_eq!(column(&log(&scratch), "output"), ["cone.obj", "giant.obj", "sphere.obj"]);
    assert_eq!(written(), before);
}

#[test]
fn a_file_is_given_up_at_the_limits_and_tried_again_later() {
    let scratch = catalogue(&["cone.step"]);
    add_giant(&scratch, 3, 100);
    for flags in [&["--max-memory", "80MB"][..], &["--max-memory", "80MB", "--lod", "50"]] {
        let summary = batch(&scratch, flags).exits(2).says("more than 80MB of memory").json();
        assert_eq!(record(&summary, "in/cone.step")["status"], "converted");
    }
    let run = batch(&scratch, &["--timeout", "0.01", "--lod", "50"]).exits(2);
    assert_eq!(run.says("in/giant.step: it takes longer than the --timeout").json()["reused"], 1);
}

#[test]
fn running_out_of_room_leaves_the_outputs_and_the_log_whole() {
    let scratch = catalogue(&["cone.step", "rounded-cube.step"]);
    batch(&scratch, &["--to", "step"]).exits(0);
    let kept = || {
        ["rounded-cube.step", "index.html"]
            .map(|it| fs::read(scratch.path(&format!("out/{it}"))).unwrap())
    };
    let (before, inputs, out) = (kept(), scratch.path("in"), scratch.path("out"));
    let again =
        ["batch", &inputs, "--out", &out, "--to", "step", "--schema", "ap242", "--jobs", "1"];
    let run = with_room(1, &again).exits(2);
    run.says(&format!("cannot write {out}/rounded-cube.step: ")).says("batch.jsonl: ");
    assert!(kept() == before && log(&scratch).len() == 2 && !is_writing(&scratch));
}
