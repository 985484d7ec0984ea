//! The readers and writers of analysis meshes.

use std::fs;

use hybrep::OpenOptions;
use serde_json::{Value, json};

use super::sketch::{HEXAHEDRON, Sketch, assert_near, check, measure};
use crate::support::{Scratch, fixture, hybrep};

/// One mesh, in every form.
fn forms() -> Vec<String> {
    let entries = fs::read_dir(fixture("cells")).unwrap();
    let paths: Vec<String> =
        entries.map(|it| it.unwrap().path().to_str().unwrap().into()).collect();
    assert_eq!(paths.len(), 17);
    paths
}

#[track_caller]
fn assert_is_the_house(report: &Value) {
    let kinds = json!({"hexahedron": 1, "pyramid": 1, "prism": 1, "tetrahedron": 1});
    let found = (&report["cells"]["kinds"], &report["cells"]["nodes"], &report["defects"]);
    assert_eq!(found, (&kinds, &json!(12), &json!([])), "{}", report["input"]);
    assert_near(&measure(report, "volume")["sum"], 216.0 + 36.0 + 54.0 + 9.0);
    assert_near(&measure(report, "size_jump")["most"]["value"], 6.0);
}

#[test]
fn every_form_gives_the_same_mesh_whatever_its_name() {
    let scratch = Scratch::new();
    for path in forms() {
        assert_is_the_house(&check(&scratch.write("mesh", fs::read(&path).unwrap()), &[]));
    }
}

#[test]
fn what_is_written_reads_back() {
    let scratch = Scratch::new();
    for name in ["a.vtu", "a.cgns"] {
        let path = scratch.convert(&fixture("cells/4.1-binary.msh"), name, &[]);
        assert_is_the_house(&check(&path, &[]));
        assert!(String::from_utf8_lossy(&fs::read(path).unwrap()).contains("aspect_ratio"));
        // Every instance is placed.
        let table = fixture("step/table.step");
        let read = |path: &str| hybrep(&["info", path, "--json"]).json();
        let cells = scratch.convert(&table, name, &[]);
        let stl = read(&scratch.convert(&table, "a.stl", &[]));
        assert_near(&measure(&check(&cells, &[]), "area")["sum"], stl["area"].as_f64().unwrap());
    }
}

#[test]
fn the_model_shows_the_outer_shell() {
    let info = hybrep(&["info", &fixture("cells/2.2-ascii.msh"), "--json", "--units", "cm"]).json();
    assert_eq!((&info["closed"], &info["cells"]["cells"]), (&json!(true), &json!(4)));
    assert_near(&info["volume"], 315_000.0);
}

#[test]
fn a_structured_block_is_read_whichever_hand_it_has() {
    for x in [2, -2] {
        let points: String =
            (0..12).map(|at| format!("{} {} {}\n", at % 3 * x, at / 3 % 2, at / 6)).collect();
        let head =
            "# vtk DataFile Version 2.0\na\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 3 2 2";
        let report = check(
            &Scratch::new().write("a.vtk", format!("{head}\nPOINTS 12 float\n{points}")),
            &[],
        );
        assert_eq!(
            (&report["cells"]["kinds"], &report["errors"]),
            (&json!({"hexahedron": 2}), &json!(0))
        );
        assert_near(&measure(&report, "volume")["sum"], 4.0);
        assert_eq!(report["findings"].as_array().unwrap().len(), usize::from(x < 0));
    }
}

#[test]
fn higher_orders_and_padded_polygons_go_by_their_corners() {
    let nodes =
        [[0, 0], [2, 0], [0, 2], [1, 0], [1, 1], [0, 1]].map(|[x, y]| [x.into(), y.into(), 0.0]);
    let report = Sketch::of(22, &nodes, &[&[0, 1, 2, 3, 4, 5]]).check(&[]);
    assert_eq!(
        (&report["cells"]["kinds"], &report["defects"]),
        (&json!({"triangle": 1}), &json!([]))
    );
    assert!(report["findings"][0]["cause"].as_str().unwrap().contains("by their corners"));
    let padded = Sketch::of(7, &nodes, &[&[0, 3, 4, 5, 0, 0]]).check(&[]);
    assert_eq!(padded["cells"]["kinds"], json!({"quad": 1}));
}

#[test]
fn a_bad_count_or_index_is_named() {
    let (scratch, vtk) = (Scratch::new(), Sketch::row(HEXAHEDRON, &[0.0, 1.0]).text());
    let read = |name: &str| fs::read_to_string(fixture(name)).unwrap();
    for (text, words) in [
        (
            vtk.replace("POINTS 8", "POINTS 99999999999999"),
            "line 5: the rest of the file cannot hold",
        ),
        (vtk.replace(" 6 7", " 6 8"), "cell 0: it names a node that the mesh does not have"),
        (vtk.replace("1 1 1", "1 nan 1"), "node 6 has a coordinate that is not a number"),
        (read("cells/4.1-ascii.msh").replace("4.1 0", "4 0"), "version 4 is not read"),
        (read("cells/2.2-ascii.msh").replace("$Nodes\n12", "$Nodes\n11"), "does not end where"),
        (read("cells/ascii.vtu").replace("Cells=\"4\"", "Cells=\"5\""), "is 5, but there are 4"),
    ] {
        hybrep(&["check", &scratch.write("mesh", text)]).exits(2).says(words);
    }
}

#[test]
fn damage_gives_an_error_or_a_mesh_and_never_a_panic() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    for path in forms() {
        let mut whole = fs::read(&path).unwrap();
        if path.ends_with(".gz") {
            let mut plain = Vec::new();
            std::io::copy(&mut flate2::read::GzDecoder::new(&whole[..]), &mut plain).unwrap();
            whole = plain;
        }
        let open =
            |bytes: &[u8]| hybrep::open(scratch.write("mesh", bytes), &OpenOptions::default());
        assert!(open(&whole[..whole.len() / 4]).is_err(), "{path}");
        for _ in 0..200 {
            let mut bytes = whole.clone();
            for _ in 0..=whole.len() / 4000 {
                bytes[random.usize(..whole.len())] =
                    random.choice([0, 1, b'9', b'F', 0x7f, 0xff]).unwrap();
            }
            _ = (open(&bytes), open(&whole[..random.usize(..whole.len())]));
        }
    }
}
