use std::fs;
use std::process::Command;

use hybrep::glam::DVec3;

use crate::support::{Glb, Scratch, fixture, hybrep, read_obj, sample};

fn sphere_bytes(flags: &[&str]) -> Vec<u8> {
    fs::read(Scratch::new().convert(&fixture("step/sphere.step"), "a.stl", flags)).unwrap()
}

#[test]
fn help_and_version_succeed() {
    assert!(hybrep(&["--help"]).exits(0).stdout.contains("Exit codes"));
    assert!(hybrep(&["--version"]).exits(0).stdout.starts_with("hybrep "));
}

#[test]
fn bash_completes_commands_flags_and_their_values() {
    let script = hybrep(&["completions", "bash"]).exits(0).stdout;
    for (typed, completed) in
        [("ba", "batch"), ("convert --sha", "--shard"), ("batch --to gl", "glb")]
    {
        let ask = format!(
            "{script}\nCOMP_WORDS=(hybrep {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _hybrep hybrep ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD-1]}}
            echo ${{COMPREPLY[*]}}"
        );
        let answer = Command::new("bash").args(["-c", &ask]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&answer.stdout).trim(), completed);
    }
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(hybrep(&["completions", shell]).exits(0).stdout.contains("allow-folder"));
    }
}

#[test]
fn bad_usage_exits_2_and_names_the_fault() {
    let (scratch, input) = (Scratch::new(), fixture("step/cone.step"));
    hybrep(&[]).exits(2).says("Usage");
    hybrep(&["convert", &input]).exits(2).says("--output");
    for (flag, value) in [
        ("tolerance", "0"),
        ("tolerance", "-1mm"),
        ("tolerance", "nan"),
        ("tolerance", "3 furlongs"),
        ("angle", "0"),
        ("angle", "400"),
        ("quality", "best"),
        ("classify", "best"),
        ("precision", "0"),
        ("precision", "0.5"),
        ("precision", "1mm"),
        ("up", "w"),
        ("encoding", "morse"),
        ("threads", "0"),
    ] {
        let (output, option) = (scratch.path("a.glb"), format!("--{flag}"));
        hybrep(&["convert", &input, "-o", &output, &option, value]).exits(2).says(flag);
    }
    assert!(scratch.listing().is_empty());
}

#[test]
fn the_tolerance_bounds_the_chord_error_as_a_length_or_a_share() {
    let (scratch, diagonal) = (Scratch::new(), 20.0 * 3f64.sqrt());
    for (tolerance, bound) in [("0.05mm", 0.05), ("20um", 0.02), ("0.001", 0.001 * diagonal)] {
        let flags = ["--tolerance", tolerance];
        let soup =
            Glb::read(&scratch.convert(&fixture("step/sphere.step"), "a.glb", &flags)).soup();
        let depth = |&[a, b, c]: &[DVec3; 3]| 10.0 - ((a + b + c) / 3.0).length();
        let deepest = soup.0.iter().map(depth).fold(0.0, f64::max);
        assert!(deepest <= bound && deepest > bound / 4.0, "{tolerance}: {deepest}");
    }
}

#[test]
fn the_angle_bounds_the_turn_of_the_normal_along_each_side() {
    let scratch = Scratch::new();
    let path = scratch.convert(&fixture("step/torus.step"), "a.obj", &["--angle", "5"]);
    let normals = read_obj(&path).remove(0).normals;
    let sides = normals.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let widest = sides.map(|(from, to)| from.angle_between(to).to_degrees()).fold(0.0, f64::max);
    assert!((2.5..5.001).contains(&widest), "{widest}°");
}

#[test]
fn each_preset_is_finer_than_the_last() {
    let presets = ["draft", "standard", "fine", "finest"];
    let sizes = presets.map(|preset| sphere_bytes(&["--quality", preset]).len());
    assert!(sizes.is_sorted_by(|a, b| a < b), "{sizes:?}");
}

#[test]
fn tolerance_and_angle_override_a_preset() {
    let overridden = ["--quality", "finest", "--tolerance", "0.004", "--angle", "40"];
    assert!(sphere_bytes(&overridden) == sphere_bytes(&[]));
}

#[test]
fn a_tolerance_that_would_exhaust_memory_is_refused_with_the_estimate() {
    let scratch = Scratch::new();
    let (input, output) = (fixture("step/sphere.step"), scratch.path("a.glb"));
    let run = hybrep(&["convert", &input, "-o", &output, "--tolerance", "0.000000001mm"]);
    run.exits(2).says("triangles").says(" GB");
    assert!(scratch.listing().is_empty());
}

#[test]
fn up_chooses_the_axis_that_becomes_y() {
    let scratch = Scratch::new();
    for (up, heights) in [("x", [0.0, 100.0]), ("y", [0.0, 60.0]), ("-z", [-55.0, 0.0])] {
        let path = scratch.convert(&fixture("step/table.step"), "a.glb", &["--up", up]);
        let soup = Glb::read(&path).soup();
        assert_eq!(soup.bounds().map(|corner| corner.y.round()), heights, "{up}");
        assert!(soup.volume() > 0.0);
    }
}

#[test]
fn one_thread_and_several_give_the_same_bytes() {
    let scratch = Scratch::new();
    for name in ["a.glb", "a.stl", "a.obj"] {
        let bytes = |threads| fs::read(scratch.convert(&sample(), name, &["--threads", threads]));
        let [one, two, five] = ["1", "2", "5"].map(|threads| bytes(threads).unwrap());
        assert!(one == two && one == five, "{name}");
    }
    let info = |threads| hybrep(&["info", &sample(), "--json", "--threads", threads]).exits(0);
    assert!(info("1").stdout == info("2").stdout);
}

#[test]
fn convert_says_one_line_on_stderr_and_nothing_when_quiet() {
    let scratch = Scratch::new();
    let arguments = ["convert", &fixture("step/table.step"), "-o", &scratch.path("a.glb")];
    let run = hybrep(&arguments).exits(0).says("4 parts, 8 instances, 24 distinct triangles");
    assert_eq!((run.stdout.as_str(), run.stderr.lines().count()), ("", 1));
    let run = hybrep(&[&arguments[..], &["--quiet"]].concat()).exits(0);
    assert_eq!(run.stdout + &run.stderr, "");
}

#[test]
fn convert_reports_in_json() {
    let scratch = Scratch::new();
    let (input, output) = (fixture("step/table.step"), scratch.path("a.glb"));
    let result = hybrep(&["--json", "convert", &input, "-o", &output]).exits(0).json();
    assert_eq!(result["bytes"], fs::metadata(&output).unwrap().len());
    assert_eq!(result["counts"]["placed"]["triangles"], 60);
    assert!(result["findings"].as_array().unwrap().is_empty() && result.get("timings").is_none());
}

#[test]
fn timings_run_from_read_to_write() {
    let scratch = Scratch::new();
    let input = fixture("step/cone.step");
    let arguments = ["convert", &input, "-o", &scratch.path("a.glb"), "--timings"];
    hybrep(&arguments).exits(0).says("read").says("tessellate").says("write").says("bytes/s");
    let result = hybrep(&[&arguments[..], &["--json"]].concat()).exits(0).json();
    let [first, .., last] = &result["timings"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!([&first["name"], &last["name"]], ["read", "write"]);
    assert_eq!(first["items"], fs::metadata(&input).unwrap().len());
}
