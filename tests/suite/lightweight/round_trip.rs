use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};
use std::fs;

use hybrep::Model;
use hybrep::glam::{DAffine3, DVec3};
use hybrep_engine::geometry::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Surface};
use hybrep_engine::model::{CopyIds, NewBody, NewPart};
use hybrep_engine::topology::{BodyKind, Brep, Edge, Face, Loops, Vertex};
use serde_json::{Value, json};

use super::models::{open, place, shown_faces, stored};
use crate::support::{Glb, Scratch, assert_near, fixture, hybrep, read_table, sample};

const RULES: [&str; 4] = ["paper", "auto", "exact", "mesh"];
const FILES: [&str; 2] = ["a.hbr", "a.hbx"];

fn info(path: &str) -> Value {
    hybrep(&["info", path, "--json"]).exits(0).json()
}

/// The path of names, the part and the place of each of the source's instances.
fn tree(model: &Model) -> Vec<(String, DAffine3)> {
    let mut rows: Vec<(String, DAffine3)> = Vec::new();
    for placed in model.placed() {
        let above = placed.parent.map_or("", |parent| &rows[parent].0);
        let path = format!("{above}/{} ({})", model.name(placed.instance), model.name(placed.part));
        if model.get::<CopyIds>(placed.instance).is_none() {
            rows.push((path, placed.transform));
        }
    }
    rows
}

#[test]
fn every_rule_and_encoding_keeps_tree_names_colours_face_ids_and_closedness() {
    let scratch = Scratch::new();
    for input in [sample(), fixture("step/table.step")] {
        let source = open(&input);
        for (rule, file) in RULES.into_iter().flat_map(|rule| FILES.map(|file| (rule, file))) {
            let output = scratch.convert(&input, file, &["--classify", rule]);
            let model = open(&output);
            let (before, after) = (tree(&source), tree(&model));
            assert_eq!(before.len(), after.len(), "{rule}, {file}");
            for (before, after) in before.iter().zip(after) {
                assert!(before.0 == after.0 && before.1.abs_diff_eq(after.1, 1e-3), "{after:?}");
            }
            assert_eq!(shown_faces(&model), shown_faces(&source), "{rule}, {file}");
            for object in Glb::read(&scratch.convert(&output, "a.glb", &[])).objects() {
                let is_sound = object.soup.is_closed() && object.soup.volume() > 0.0;
                assert!(is_sound, "{rule}, {file}: {}", object.name);
            }
        }
    }
}

#[test]
fn every_fixture_stays_within_the_tolerance_of_its_source() {
    let scratch = Scratch::new();
    for row in read_table(&fixture("answers.tsv")) {
        let input = fixture(&row["file"]);
        for rule in RULES {
            let output = scratch.convert(&input, "a.hbr", &["--classify", rule]);
            let run = hybrep(&["compare", &input, &output]);
            assert_eq!(run.code, Some(0), "{rule}: {}{}", run.stdout, run.stderr);
        }
    }
}

/// A tube of 12 mm, whose wall and rims are all splines.
fn spline_bore() -> Model {
    let knots =
        Knots::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec()).unwrap();
    let weights: Vec<f64> = (0..9).map(|i| [1.0, FRAC_1_SQRT_2][i % 2]).collect();
    let axis = Frame::new(DVec3::new(31.7, -8.3, 140.9), DVec3::new(1.0, 2.0, 3.0), DVec3::X);
    let rims = [0.0, 40.0].map(|height| {
        let arm = |i: usize| axis.radial(i as f64 * FRAC_PI_4) * 6.0 / weights[i];
        Vec::from_iter((0..9).map(|i| axis.origin + axis.z * height + arm(i)))
    });
    let mut brep = Brep { kind: BodyKind::Sheet, ..Brep::default() };
    let mut loops = Loops::default();
    for (rim, index) in rims.iter().zip(0..) {
        let curve = NurbsCurve::new(knots.clone(), rim, Some(&weights)).unwrap();
        brep.vertices.push(Vertex { source: 1, point: rim[0] });
        brep.edges.push(Edge::exact(2, [index; 2], Curve::Nurbs(curve)));
        loops.push([(index, index == 1)]);
    }
    let net = [Knots::clamped(1, 2).unwrap(), knots];
    let wall = NurbsSurface::new(net, &rims.concat(), Some(&weights.repeat(2))).unwrap();
    brep.faces.push(Face::exact(3, Surface::Nurbs(Box::new(wall)), true, loops));
    let (mut model, bodies) = (Model::default(), vec![NewBody { brep, ..NewBody::default() }]);
    place(&mut model, NewPart { bodies, ..NewPart::default() }, &[DAffine3::IDENTITY]);
    model
}

#[test]
fn a_12_mm_bore_written_as_splines_measures_12_000() {
    for file in FILES {
        let model = open(&stored(spline_bore(), &Scratch::new(), file));
        let brep = model.brep(model.bodies(model.parts()[0])[0]).unwrap();
        let found = (brep.faces[0].surface(), brep.edges[0].curve.as_deref());
        let (Some(Surface::Cylinder { radius, .. }), Some(Curve::Circle { radius: rim, .. })) =
            found
        else {
            panic!("{file}: {found:?}")
        };
        assert_eq!(format!("{:.3} {:.3}", 2.0 * radius, 2.0 * rim), "12.000 12.000", "{file}");
    }
}

#[test]
fn only_auto_recognises_a_spline_torus() {
    let (scratch, input) = (Scratch::new(), fixture("step/nurbs-torus.step"));
    for (rule, is_torus) in [("auto", true), ("exact", false), ("paper", false)] {
        let model = open(&scratch.convert(&input, "a.hbr", &["--classify", rule]));
        let body = model.parts().iter().find_map(|&part| model.bodies(part).first()).unwrap();
        let brep = model.brep(*body).unwrap();
        assert_eq!(
            matches!(brep.faces[0].surface(), Some(Surface::Torus { .. })),
            is_torus,
            "{rule}"
        );
    }
}

#[test]
fn a_finer_mesh_of_a_stored_model_is_closed_by_healing_alone() {
    let scratch = Scratch::new();
    let output = scratch.convert(&sample(), "a.hbr", &["--classify", "paper"]);
    let mesh = |flags: &[&str]| {
        let objects = Glb::read(&scratch.convert(&output, "a.glb", flags)).objects();
        let open = objects.iter().filter(|object| !object.soup.is_closed()).count();
        (objects.iter().map(|object| object.soup.0.len()).sum::<usize>(), open)
    };
    let (coarse, fine) = (mesh(&[]), mesh(&["--tolerance", "0.0005"]));
    assert!(coarse.1 == 0 && fine.1 == 0 && fine.0 > coarse.0, "{coarse:?}, {fine:?}");
    assert!(mesh(&["--tolerance", "0.0005", "--no-heal"]).1 > 0);
}

#[test]
fn info_counts_faces_and_edges_by_kind() {
    let scratch = Scratch::new();
    let kinds = |name: &str, rule: &str| {
        info(&scratch.convert(&fixture(name), "a.hbr", &["--classify", rule]))["kinds"].take()
    };
    let expected = |[h_brep, h_mesh]: [u32; 2], [brep, mesh, hybrid, free]: [u32; 4]| {
        json!({
            "faces": {"h_brep": h_brep, "h_mesh": h_mesh, "predicted": {"plane": 0, "interpolated": 0, "fitted": 0}},
            "edges": {"brep": brep, "mesh": mesh, "hybrid": hybrid, "free": free},
        })
    };
    assert_eq!(kinds("step/plate.step", "auto"), expected([8, 0], [18, 0, 0, 0]));
    assert_eq!(kinds("step/plate.step", "mesh"), expected([0, 8], [0, 18, 0, 0]));
    assert_eq!(kinds("step/plate.step", "paper"), expected([6, 2], [6, 0, 12, 0]));
    assert_eq!(kinds("step/tube-sheet.step", "auto"), expected([1, 0], [1, 0, 0, 2]));
    let text =
        hybrep(&["info", &fixture("step/plate.step"), "--classify", "paper"]).exits(0).stdout;
    assert!(
        text.contains("6 H-Brep, 2 H-Mesh") && text.contains("6 B-rep, 0 mesh, 12 hybrid, 0 free")
    );
}

#[test]
fn info_gives_the_bytes_of_each_block() {
    let scratch = Scratch::new();
    for file in FILES {
        let output = scratch.convert(&sample(), file, &[]);
        let blocks = info(&output)["blocks"].take();
        let blocks = blocks.as_array().unwrap();
        assert!(blocks.iter().any(|block| block["name"] == "geometry"), "{blocks:?}");
        let total: u64 = blocks.iter().map(|block| block["bytes"].as_u64().unwrap()).sum();
        assert_near(total as f64, fs::metadata(&output).unwrap().len() as f64, 0.05, file);
        assert!(hybrep(&["info", &output]).exits(0).stdout.contains(" geometry"));
    }
    assert_eq!(info(&sample())["blocks"], json!([]));
}

#[test]
fn a_lightweight_file_is_known_by_its_content_and_converts_to_the_other_encoding() {
    let (scratch, input) = (Scratch::new(), fixture("step/plate.step"));
    for [from, to] in [FILES, ["a.hbx", "a.hbr"]] {
        let disguised =
            scratch.write("a.step", fs::read(scratch.convert(&input, from, &[])).unwrap());
        let volume = info(&scratch.convert(&disguised, to, &[]))["volume"].as_f64().unwrap();
        assert_near(volume, 16_429.2, 1e-3, to);
    }
}

#[test]
fn a_truncated_lightweight_file_is_refused_by_name() {
    let scratch = Scratch::new();
    for file in FILES {
        let whole = fs::read(scratch.convert(&fixture("step/plate.step"), file, &[])).unwrap();
        for length in [3, whole.len() / 2, whole.len() - 1] {
            let input = scratch.write("cut", &whole[..length]);
            hybrep(&["info", &input]).exits(2).says("cannot read").says(&input);
        }
    }
}

#[test]
fn a_finer_precision_costs_bytes_and_threads_change_none() {
    let scratch = Scratch::new();
    for file in FILES {
        let bytes = |flags: &[&str]| fs::read(scratch.convert(&sample(), file, flags)).unwrap();
        let usual = bytes(&["--threads", "1"]);
        assert!(usual == bytes(&["--threads", "5"]), "{file}");
        assert!(usual.len() < bytes(&["--precision", "1e-9"]).len(), "{file}");
    }
}
