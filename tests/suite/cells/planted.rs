//! Each test on a mesh with one defect of known size, and on its clean twin.

use serde_json::{Value, json};

use super::sketch::{
    HEXAHEDRON, QUAD, Sketch, TETRAHEDRON, TRIANGLE, assert_near, check, entry, measure,
};
use crate::support::{Scratch, fixture, hybrep};

const EVEN: [f64; 4] = [0.0, 1.0, 2.0, 3.0];
const CORNER: [[f64; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// `test` finds `value` on the cells or nodes `ids` of the spoilt twin, and nothing finds anything
/// on the clean one.
#[track_caller]
fn assert_finds(
    [clean, spoilt]: [&Sketch; 2],
    flags: &[&str],
    (test, severity): (&str, &str),
    ids: &[u64],
    value: f64,
) -> Value {
    assert_eq!(clean.check(flags)["defects"], json!([]));
    let report = spoilt.check(flags);
    let found: Vec<&Value> =
        report["defects"].as_array().unwrap().iter().filter(|it| it["test"] == test).collect();
    let mut found_ids: Vec<u64> = found.iter().map(|it| it["on"]["id"].as_u64().unwrap()).collect();
    found_ids.sort_unstable();
    assert_eq!(found_ids, ids, "{}", report["defects"]);
    for defect in &found {
        assert_eq!(defect["severity"], severity);
        assert_near(&defect["value"], value);
    }
    found[0].clone()
}

#[test]
fn lengths_and_sizes_are_judged_on_both_sides() {
    for (kind, size) in [(QUAD, "cell-area"), (HEXAHEDRON, "cell-volume")] {
        let clean = Sketch::row(kind, &EVEN);
        for test in ["edge-length", size] {
            let (low, high) = (format!("{test}.low.error=0.5"), format!("{test}.high.warning=2"));
            let flags = ["--set", &low, "--set", &high];
            let short = Sketch::row(kind, &[0.0, 1.0, 1.25, 2.25]);
            let found = assert_finds([&clean, &short], &flags, (test, "error"), &[1], 0.25);
            assert_eq!((&found["position"][0], &found["threshold"]), (&json!(1.125), &json!(0.5)));
            let long = Sketch::row(kind, &[0.0, 1.0, 2.0, 5.0]);
            assert_finds([&clean, &long], &flags, (test, "warning"), &[2], 3.0);
        }
    }
}

#[test]
fn a_thin_cell_has_its_aspect_ratio_and_its_jumps() {
    for (kind, aspect) in [(QUAD, 50_000.5), (HEXAHEDRON, 100_000.0)] {
        let twins = [&Sketch::row(kind, &EVEN), &Sketch::row(kind, &[0.0, 1e-5, 1.00001, 2.0])];
        assert_finds(twins, &[], ("aspect-ratio", "warning"), &[0], aspect);
        assert_finds(twins, &[], ("edge-jump", "warning"), &[0, 1], 1e5);
        assert_finds(twins, &[], ("size-jump", "warning"), &[0, 1], 1e5);
    }
}

#[test]
fn a_boundary_layer_that_grows_evenly_passes() {
    let cuts: Vec<f64> = (0..60).map(|layer| 1e-6 * (1.25_f64.powi(layer) - 1.0)).collect();
    let report = Sketch::row(HEXAHEDRON, &cuts).check(&["--skip", "aspect-ratio"]);
    assert_eq!(report["defects"], json!([]));
    assert_near(&measure(&report, "edge_jump")["most"]["value"], 1.25);
    assert_eq!(Sketch::row(HEXAHEDRON, &cuts).check(&[])["errors"], 0);
}

#[test]
fn sharp_and_blunt_angles_are_found() {
    let clean = Sketch::of(TRIANGLE, &CORNER[..3], &[&[0, 1, 2]]);
    for degrees in [0.05, 179.5] {
        let (sin, cos) = f64::to_radians(degrees).sin_cos();
        let spoilt = clean.clone().moving(2, [cos, sin, 0.0]);
        assert_finds([&clean, &spoilt], &[], ("cell-angle", "warning"), &[0], degrees);
    }
    // A sliver, whose triangles are all well shaped.
    let clean = Sketch::of(TETRAHEDRON, &CORNER, &[&[0, 1, 2, 3]]);
    let sliver = clean.clone().moving(3, [1.0, 1.0, 0.005]);
    let across = 180.0 - (0.005 * 2.0_f64.sqrt()).atan().to_degrees();
    let report = sliver.check(&[]);
    assert_near(&measure(&report, "greatest_angle")["most"]["value"], across);
    assert_eq!(entry(&report["tests"], "test", "cell-angle")["ranges"]["high_warning"], 1);
}

#[test]
fn inverted_cells_are_errors() {
    let inverted = ("inverted-cell", "error");
    for kind in [QUAD, HEXAHEDRON] {
        let (clean, mut spoilt) = (Sketch::row(kind, &EVEN), Sketch::row(kind, &EVEN));
        spoilt.cells[1].1.chunks_mut(4).for_each(<[usize]>::reverse);
        assert_finds([&clean, &spoilt], &[], inverted, &[1], -1.0);
    }
    // One corner of a quad is pushed in, until its sides meet at a sine of 0.8.
    let clean = Sketch::row(QUAD, &[0.0, 1.0]);
    assert_finds([&clean, &clean.clone().moving(3, [0.25, 0.25, 0.0])], &[], inverted, &[0], -0.8);
    let clean = Sketch::of(TETRAHEDRON, &CORNER, &[&[0, 1, 2, 3]]);
    let flat = clean.clone().moving(3, [1.0, 1.0, 0.0]);
    assert_finds([&clean, &flat], &[], ("cell-volume", "error"), &[0], 0.0);
}

#[test]
fn cells_that_lie_on_each_other_are_folded() {
    let clean = Sketch::of(TRIANGLE, &CORNER, &[&[0, 1, 2], &[1, 0, 3]]);
    let (sin, cos) = 2.0_f64.to_radians().sin_cos();
    let creased = clean.clone().moving(3, [0.0, cos, sin]);
    assert_finds([&clean, &creased], &[], ("folded-cell", "warning"), &[0, 1], 178.0);
    let nodes = [&CORNER[..], &[[0.2, 0.2, -1.0]]].concat();
    let clean = Sketch::of(TETRAHEDRON, &nodes, &[&[0, 1, 2, 3], &[0, 2, 1, 4]]);
    let mut inside = clean.clone().moving(4, [0.2, 0.2, 0.5]);
    inside.cells[1].1.swap(1, 2);
    assert_finds([&clean, &inside], &[], ("folded-cell", "error"), &[0, 1], 180.0);
}

#[test]
fn a_node_on_a_neighbours_side_or_face_hangs() {
    let hanging = ("hanging-node", "error");
    let (clean, mut spoilt) =
        (Sketch::row(QUAD, &[0.0, 1.0, 2.0]), Sketch::row(QUAD, &[0.0, 1.0, 2.0]));
    spoilt.nodes.extend([[1.0, 0.25, 0.0], [2.0, 0.25, 0.0]]);
    spoilt.cells.splice(1.., [(QUAD, vec![2, 4, 7, 6]), (QUAD, vec![6, 7, 5, 3])]);
    let found = assert_finds([&clean, &spoilt], &[], hanging, &[6], 0.25);
    assert_eq!(found["other"], json!({"kind": "cell", "id": 0}));

    // Four tetrahedra stand on the end of a cube, about a node in its middle.
    let (clean, mut spoilt) =
        (Sketch::row(HEXAHEDRON, &[0.0, 1.0]), Sketch::row(HEXAHEDRON, &[0.0, 1.0]));
    spoilt.nodes.extend([[1.0, 0.5, 0.5], [2.0, 0.5, 0.5]]);
    spoilt.cells.extend((0..4).map(|at| (TETRAHEDRON, vec![4 + at, 4 + (at + 1) % 4, 8, 9])));
    assert_finds([&clean, &spoilt], &[], hanging, &[8], 0.5_f64.sqrt());
}

#[test]
fn a_node_is_unused_unless_some_element_has_it() {
    let mut spoilt = Sketch::row(QUAD, &EVEN);
    spoilt.nodes.push([7.0, 8.0, 9.0]);
    let mut with_beam = spoilt.clone();
    with_beam.cells.push((3, vec![0, 8]));
    let found = assert_finds([&with_beam, &spoilt], &[], ("unused-node", "warning"), &[8], 1.0);
    assert_eq!(found["position"], json!([7.0, 8.0, 9.0]));
}

#[test]
fn only_boundary_nodes_are_measured_against_the_geometry() {
    // Six pyramids fill a cube, about a node that is far from its surface.
    let (scratch, mut clean) = (Scratch::new(), Sketch::row(HEXAHEDRON, &[0.0, 1.0]));
    let cube = scratch.convert(&scratch.write("cube.vtk", clean.text()), "cube.step", &[]);
    clean.nodes.push([0.5; 3]);
    let bases =
        [[0, 1, 2, 3], [7, 6, 5, 4], [4, 5, 1, 0], [5, 6, 2, 1], [6, 7, 3, 2], [7, 4, 0, 3]];
    clean.cells = bases.map(|base| (14, [&base[..], &[8]].concat())).into();
    let spoilt = clean.clone().moving(6, [1.3, 1.0, 1.0]);
    assert_finds([&clean, &spoilt], &["--against", &cube], ("off-geometry", "error"), &[6], 0.3);
}

#[test]
fn a_hexahedron_collapsed_to_a_prism_is_sound() {
    let mut mesh = Sketch::row(HEXAHEDRON, &[0.0, 1.0]);
    mesh.cells[0].1 = vec![0, 1, 2, 2, 4, 5, 6, 6];
    let report = mesh.check(&["--skip", "unused-node"]);
    assert_eq!(report["defects"], json!([]));
    assert_near(&measure(&report, "volume")["sum"], 0.5);
}

#[test]
fn findings_are_bounded_and_counts_are_not() {
    let cuts: Vec<f64> = (0..=1500).map(|cut| f64::from(cut * cut)).collect();
    let (mesh, limit) = (Sketch::row(QUAD, &cuts), "cell-area.high.error=200");
    let report = mesh.check(&["--set", limit]);
    let ranges = json!({"low_error": 0, "low_warning": 0, "good": 100, "high_warning": 0, "high_error": 1400});
    assert_eq!(entry(&report["tests"], "test", "cell-area")["ranges"], ranges);
    assert_eq!(
        (&report["errors"], report["defects"].as_array().unwrap().len()),
        (&json!(1400), 1000)
    );
    assert_eq!(report["defects"][0]["on"]["id"], 1499);
    let area = measure(&report, "area");
    assert_eq!((&area["least"]["on"]["id"], &area["most"]["value"]), (&json!(0), &json!(2999.0)));
    let edges = area["histogram"]["edges"].as_array().unwrap();
    for (bin, count) in area["histogram"]["counts"].as_array().unwrap().iter().enumerate() {
        let bounds = edges[bin].as_f64().unwrap()..edges[bin + 1].as_f64().unwrap() + 1e-9;
        assert_eq!(
            count,
            (0..1500).filter(|cell| bounds.contains(&f64::from(2 * cell + 1))).count()
        );
    }
    let alone = mesh.check(&["--set", limit, "--threads", "1"]);
    assert_eq!((&alone["cells"], &alone["defects"]), (&report["cells"], &report["defects"]));
}

#[test]
fn facets_are_checked_as_cells_and_cad_models_when_asked() {
    let scratch = Scratch::new();
    let obj = scratch.write("a.obj", "v 0 0 0\nv 9 9 9\nv 2 0 0\nv 2 1 0\nv 0 1 0\nf 1 3 4 5\n");
    let report = check(&obj, &[]);
    assert_eq!(report["cells"]["kinds"], json!({"quad": 1}));
    assert_eq!(entry(&report["defects"], "test", "unused-node")["on"]["id"], 2);
    assert_eq!(entry(&report["tests"], "test", "open-shell")["warnings"], 4);

    let plate = fixture("step/plate.step");
    assert!(check(&plate, &[]).get("cells").is_none());
    let (meshed, stl) =
        (check(&plate, &["--mesh"]), check(&scratch.convert(&plate, "a.stl", &[]), &[]));
    assert_eq!((&meshed["cells"]["kinds"], &meshed["errors"]), (&stl["cells"]["kinds"], &json!(0)));
    assert_near(&measure(&stl, "area")["sum"], measure(&meshed, "area")["sum"].as_f64().unwrap());
    assert!(hybrep(&["check", &obj]).exits(0).stdout.contains("2 (cell #1)"));
}
