use std::fs;

use super::{Simplified, attempt, gearbox};
use crate::levels::history::bracket;
use crate::support::{Scratch, fixture, sample};

#[test]
fn the_full_level_is_what_convert_writes() {
    let scratch = Scratch::new();
    for input in [gearbox(), bracket(), fixture("step/tube-sheet.step")] {
        for output in ["a.glb", "a.hbr", "a.step"] {
            let converted = fs::read(scratch.convert(&input, output, &[])).unwrap();
            let simplified = Simplified::new(&input, output, &["--lod", "100"]).bytes();
            assert!(simplified == converted, "{input} as {output}");
        }
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let cases = [
        (sample(), "a.hbr", ["--lod", "80,40"]),
        (gearbox(), "a.glb", ["--max-triangles", "700"]),
        (bracket(), "a.step", ["--lod", "60"]),
    ];
    for (input, output, [flag, value]) in cases {
        let [one, many] =
            ["1", "5"].map(|it| Simplified::new(&input, output, &[flag, value, "--threads", it]));
        assert!(one.bytes() == many.bytes() && one.features() == many.features(), "{input}");
    }
}

#[test]
fn a_bad_request_is_refused_and_writes_nothing() {
    let (scratch, inputs) = (Scratch::new(), Scratch::new());
    let (ports, gone) = (inputs.write("ports.csv", "Inlet\n1 2\n"), inputs.path("gone/a.csv"));
    let cases: [(&str, &[&str], &str); 16] = [
        ("a.glb", &["--lod", "101"], "\"101\" is not a percentage from 0 to 100"),
        ("a.glb", &["--lod", "-5"], "is not a percentage"),
        ("a.hbr", &["--lod", "50,nan"], "\"nan\" is not a percentage"),
        ("a.glb", &["--lod", "50,20"], "only a .hbr file holds several levels"),
        ("a.glb", &["--rank", "area"], "fsc, volume"),
        ("a.glb", &["--component", "Lid"], "a name, = and a percentage"),
        ("a.glb", &["--max-triangles", "0"], "a whole number above zero"),
        ("a.glb", &["--max-triangles", "-3"], "a whole number above zero"),
        ("a.glb", &["--max-triangles", "10"], "cannot get down to 10 triangles"),
        ("a.step", &["--max-triangles", "5000"], "--max-triangles is for meshes"),
        ("a.glb", &["--max-memory", "1GB"], "simplify has no --max-memory"),
        ("a.glb", &["--report", "a.pdf"], "must end in .html, .csv or .json"),
        ("a.glb", &["--report", &gone], "cannot write"),
        ("a.glb", &["--ports", &gone], "cannot read the ports"),
        ("a.glb", &["--ports", &ports], "line 2: a position needs x, y and z"),
        (
            "a.glb",
            &["--ports", &inputs.write("b.csv", "Inlet"), "--report", &inputs.path("b.csv")],
            "it is the input",
        ),
    ];
    for (output, flags, words) in cases {
        let run = attempt(&gearbox(), &scratch.path(output), flags).exits(2).says(words);
        assert_eq!((run.stdout.len(), scratch.listing().len()), (0, 0), "{flags:?}");
    }
}
