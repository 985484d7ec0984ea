use std::fs;
use std::io::Write;
use std::process::Stdio;

use flate2::write::GzEncoder;

use crate::support::{Run, Scratch, assert_near, command, fixture, hybrep, read_stl};

fn convert(scratch: &Scratch, input: &str) -> Run {
    hybrep(&["convert", input, "-o", &scratch.path("a.stl")])
}

/// Copies the split assembly, with its bar under another name or left out.
fn dumbbell(scratch: &Scratch, bar: Option<&str>) -> String {
    let copy = |from, to| scratch.write(to, fs::read(fixture(&format!("split/{from}"))).unwrap());
    copy("Weight.stp", "Weight.stp");
    bar.map(|name| copy("Bar.stp", name));
    copy("dumbbell.step", "dumbbell.step")
}

#[test]
fn a_missing_input_or_a_folder_is_refused_by_name() {
    let scratch = Scratch::new();
    convert(&scratch, &scratch.path("absent.step"))
        .exits(2)
        .says("cannot open")
        .says("absent.step");
    convert(&scratch, &fixture("split")).exits(2).says("cannot open");
}

#[test]
fn an_empty_or_foreign_file_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..4096).map(|_| random.u8(..)).collect();
    for (content, cause) in [(&b""[..], "empty"), (b"<html>", "web page"), (&noise, "not a STEP")] {
        let input = scratch.write("bad.step", content);
        convert(&scratch, &input).exits(2).says("bad.step").says(cause);
        assert_eq!(hybrep(&["info", &input, "--json"]).exits(2).says(cause).stdout, "");
    }
    assert_eq!(scratch.listing(), ["bad.step"]);
}

#[test]
fn a_truncated_file_is_refused_with_the_place() {
    let (scratch, whole) = (Scratch::new(), fs::read(fixture("step/plate.step")).unwrap());
    for length in (5..whole.len() - 40).step_by(211) {
        let input = scratch.write("cut.step", &whole[..length]);
        convert(&scratch, &input).exits(2).says("cut.step").says("line ");
    }
}

#[test]
fn a_damaged_file_never_crashes_the_program() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(2));
    for name in ["table", "rounded-cube", "nurbs-torus", "hollow-cube"] {
        let whole = fs::read(fixture(&format!("step/{name}.step"))).unwrap();
        let digits: Vec<usize> = (0..whole.len()).filter(|&i| whole[i].is_ascii_digit()).collect();
        for round in 0..40 {
            let mut damaged = whole.clone();
            for _ in 0..3 {
                damaged[digits[random.usize(..digits.len())]] = random.u8(b'0'..=b'9');
            }
            let run = convert(&scratch, &scratch.write("damaged.step", damaged));
            let is_calm = matches!(run.code, Some(0 | 2 | 3)) && !run.stderr.contains("panicked");
            assert!(is_calm, "{name}, round {round}: {run:?}");
        }
    }
}

#[test]
fn input_is_recognised_by_content_even_when_compressed() {
    let (scratch, plain) = (Scratch::new(), fs::read(fixture("step/plate.step")).unwrap());
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&plain).unwrap();
    let outputs =
        [("model.txt", plain), ("model", packer.finish().unwrap())].map(|(name, bytes)| {
            fs::read(scratch.convert(&scratch.write(name, bytes), "a.stl", &[])).unwrap()
        });
    assert!(outputs[0].len() > 1000 && outputs[0] == outputs[1]);
}

#[cfg(unix)]
#[test]
fn input_may_be_a_pipe() {
    let mut info = command(&["info", "/dev/stdin", "--json"]);
    let mut child = info.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&fs::read(fixture("step/cone.step")).unwrap()).unwrap();
    let info = Run::from(child.wait_with_output().unwrap()).exits(0).json();
    assert_eq!(info["counts"]["placed"]["solids"], 1);
}

#[test]
fn encoding_settles_how_names_are_read() {
    let scratch = Scratch::new();
    let input = scratch.edited("step/table.step", "Left frame", b"\xb0\xa1");
    for (encoding, name) in [("gb18030", "啊"), ("latin1", "°¡")] {
        let info = hybrep(&["info", &input, "--json", "--encoding", encoding]).exits(0).json();
        assert_eq!(info["tree"][1]["name"], name);
    }
}

#[test]
fn a_lost_face_is_named_and_the_rest_is_written_with_exit_3() {
    let scratch = Scratch::new();
    let input = scratch.edited("step/plate.step", "= PLANE(", "= UNHEARD_OF_SURFACE(");
    let output = scratch.path("a.stl");
    hybrep(&["convert", &input, "-o", &output, "--quiet"]).exits(3).says("lost: face #");
    let soup = read_stl(&output).soup;
    assert!(!soup.is_closed() && soup.area() > 5000.0);
    let info = hybrep(&["info", &input, "--json"]).exits(3).json();
    assert_eq!(info["findings"][0]["severity"], "lost");
    assert_eq!((&info["open_solids"], &info["volume"]), (&1.into(), &0.0.into()));
}

#[test]
fn the_files_of_an_assembly_are_found_in_any_case() {
    for bar in ["Bar.stp", "BAR.STP"] {
        let scratch = Scratch::new();
        let info = hybrep(&["info", &dumbbell(&scratch, Some(bar)), "--json"]).exits(0).json();
        assert_near(info["volume"].as_f64().unwrap(), 10_000.0 * std::f64::consts::PI, 1e-3, bar);
    }
}

#[test]
fn a_missing_file_of_an_assembly_is_a_loss() {
    let scratch = Scratch::new();
    convert(&scratch, &dumbbell(&scratch, None)).exits(3).says("lost: ").says("Bar.stp");
}

#[test]
fn an_assembly_cannot_reach_outside_its_folder_unless_allowed() {
    let scratch = Scratch::new();
    let root = fs::read_to_string(dumbbell(&scratch, Some("Bar.stp"))).unwrap();
    fs::create_dir(scratch.path("inner")).unwrap();
    fs::copy(scratch.path("Weight.stp"), scratch.path("inner/Weight.stp")).unwrap();
    for reference in ["../Bar.stp", &scratch.path("Bar.stp")] {
        let input = scratch.write("inner/root.step", root.replace("Bar.stp", reference));
        let info = hybrep(&["info", &input, "--json"]).exits(3).says("Bar.stp").json();
        assert_eq!(info["counts"]["placed"]["solids"], 2);
        let info = hybrep(&["info", &input, "--json", "--allow-folder", &scratch.path("")]);
        assert_eq!(info.exits(0).json()["counts"]["placed"]["solids"], 3);
    }
}
