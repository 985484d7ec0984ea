//! The findings, names and flags of a PDF.

use super::reader::Pdf;
use crate::support::{Scratch, fixture, hybrep, sample};

const PLATE: &str = "step/plate.step";
const RED: [u8; 3] = [204, 37, 41];

fn report(scratch: &Scratch, input: &str, flags: &[&str], code: i32) -> (Pdf, serde_json::Value) {
    let output = scratch.path("report.pdf");
    let run = hybrep(&[&["check", input, "--json", "--report", &output], flags].concat());
    let json = run.exits(code).json();
    (Pdf::read(&output), json)
}

/// The numbers in the array after each `key`.
fn arrays(text: &str, key: &str) -> Vec<Vec<f64>> {
    let numbers = |after: &str| {
        after.split(']').next().unwrap().split(' ').map(|it| it.parse().unwrap()).collect()
    };
    text.split(&format!("/{key} [")).skip(1).map(numbers).collect()
}

#[test]
fn a_finding_has_a_row_a_marker_and_a_view_that_looks_at_it() {
    let scratch = Scratch::new();
    let input =
        scratch.edited(PLATE, "#23 = CARTESIAN_POINT('',(0.,", "#23 = CARTESIAN_POINT('',(-0.3,");
    let (pdf, json) = report(&scratch, &input, &[], 1);
    assert_eq!(json["defects"], hybrep(&["check", &input, "--json"]).json()["defects"]);
    let label = "1 error: vertex-co-vertex, vertex #22 (face #17): 0.3 mm, over 0.05";
    let shown = pdf.shown();
    let marker = shown.iter().find(|it| it.path.ends_with(&format!("Findings/{label}"))).unwrap();
    let [min, max] = marker.soup.bounds();
    assert!(min.midpoint(max).distance([-0.3, 0.0, 0.0].into()) < 1e-4 && marker.colour == RED);
    assert!(marker.soup.is_closed() && marker.soup.volume() > 0.0);
    assert!(pdf.text.contains(&format!("/XN ({label})")));
    assert!(pdf.text.contains("(0.3 mm, over 0.05) Tj"));

    let cameras = arrays(&pdf.text, "C2W");
    assert_eq!(cameras.len(), 1 + json["defects"].as_array().unwrap().len());
    let [ahead, eye] = [6, 9].map(|at| hybrep::glam::DVec3::from_slice(&cameras[1][at..]));
    assert!((min.midpoint(max) - eye).normalize().distance(ahead) < 1e-4);
}

#[test]
fn only_the_faulty_face_is_highlighted_and_a_clean_model_has_no_marks() {
    let scratch = Scratch::new();
    let (clean, _) = report(&scratch, &fixture(PLATE), &[], 0);
    assert!(clean.text.contains("(0 errors, 0 warnings in") && clean.shown().len() == 8);
    let input = scratch.edited(PLATE, "(#18),#52,.F.", "(#18),#52,.T.");
    let output = scratch.path("a.pdf");
    hybrep(&["check", &input, "--report", &output]);
    let mut faces = Pdf::read(&output).shown();
    faces.retain(|it| !it.path.contains("Findings") && it.colour != clean.shown()[0].colour);
    assert!(faces.len() == 1 && (faces[0].soup.area() - 300.0).abs() < 1e-3);
}

#[test]
fn a_long_table_runs_over_pages_and_says_what_it_leaves_out() {
    let flags = ["--set", "tiny-edge.low.warning=1000", "--quality", "draft"];
    let (pdf, json) = report(&Scratch::new(), &sample(), &flags, 0);
    assert!(json["warnings"].as_u64().unwrap() > 500);
    assert!(pdf.text.contains("the worst 200 are listed") && pdf.text.contains("(200) Tj"));
    let pages = pdf.text.matches("/Type /Page\n").count();
    assert!(pages > 4 && pdf.text.matches("(Measured) Tj").count() == pages);
}

#[test]
fn a_report_of_a_mesh_has_its_shell_and_the_outline_of_a_bad_cell() {
    let scratch = Scratch::new();
    let flat = "# vtk DataFile Version 2.0\nflat\nASCII\nDATASET UNSTRUCTURED_GRID\n\
        POINTS 4 double\n0 0 0 9 0 0 0 9 0 3 3 0.001\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n";
    let (pdf, json) = report(&scratch, &scratch.write("flat.vtk", flat), &[], 0);
    let shell = pdf.shown().into_iter().filter(|it| !it.path.contains("Findings"));
    assert_eq!(shell.map(|it| it.soup.0.len()).sum::<usize>(), 4);
    let wires = pdf.meshes.iter().filter(|faces| faces.is_empty()).count();
    assert!(wires > 0 && wires == 6 * json["defects"].as_array().unwrap().len());
}

#[test]
fn names_stay_text() {
    let (scratch, name) = (Scratch::new(), "Łoż ) Tj (泵 😀");
    let input = scratch.edited(PLATE, "'plate','plate'", format!("'a','{name}'"));
    let pdf = Pdf::read(&scratch.convert(&input, "a.pdf", &[]));
    assert!(pdf.nodes.iter().any(|node| node.name == name));
    let units: Vec<String> = name.encode_utf16().map(|unit| format!("{unit:04X}")).collect();
    assert!(pdf.text.contains(&format!("/ActualText <FEFF{}>", units.concat())));
    assert!(pdf.text.contains(r"( \) Tj \() Tj") && pdf.text.contains("/UniGB-UCS2-H"));
}

#[test]
fn only_keeps_what_is_named_where_it_is() {
    let (scratch, table) = (Scratch::new(), fixture("step/table.step"));
    let kept = |flags: &[&str]| Pdf::read(&scratch.convert(&table, "a.pdf", flags)).soup();
    let top = kept(&["--only", "t?P"]);
    assert_eq!(top.bounds(), [[0.0, 0.0, 50.0].into(), [100.0, 60.0, 55.0].into()]);
    // `T*` is not meant for the table that holds everything.
    assert_eq!(kept(&["--only", "T*"]).0, top.0);
    assert_eq!(kept(&["--only", "frame"]).0.len(), 4 * 12);
    assert_eq!(kept(&["--only", "leg", "--only", "top"]).0.len(), 5 * 12);
    let (pdf, _) = report(&scratch, &sample(), &["--only", "impeller"], 0);
    assert!(pdf.bodies.len() == 1 && pdf.text.contains("(Only impeller) Tj"));
}

#[test]
fn bad_flags_are_refused_and_nothing_is_written() {
    let (scratch, plate) = (Scratch::new(), fixture(PLATE));
    let output = scratch.path("a.pdf");
    hybrep(&["check", &plate, "--report", &scratch.path("a.doc")]).exits(2).says(".pdf");
    hybrep(&["check", &plate, "--report", &scratch.path("no/a.pdf")]).exits(2).says("cannot write");
    hybrep(&["convert", &plate, "-o", &output, "--only", "lid*"]).exits(2).says("\"lid*\"");
    assert!(scratch.listing().is_empty());
}
