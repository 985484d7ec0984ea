//! Small meshes that tests make and spoil.

use std::fmt::Write;

use serde_json::Value;

use crate::support::{Scratch, hybrep};

/// VTK's types.
pub const TRIANGLE: u8 = 5;
pub const QUAD: u8 = 9;
pub const TETRAHEDRON: u8 = 10;
pub const HEXAHEDRON: u8 = 12;

#[derive(Clone, Default)]
pub struct Sketch {
    pub nodes: Vec<[f64; 3]>,
    pub cells: Vec<(u8, Vec<usize>)>,
}

impl Sketch {
    /// Unit squares or cubes in a row, between these values of x.
    pub fn row(kind: u8, cuts: &[f64]) -> Self {
        let section = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let (step, order): (usize, &[usize]) = match kind {
            QUAD => (2, &[0, 2, 3, 1]),
            _ => (4, &[0, 1, 2, 3, 4, 5, 6, 7]),
        };
        let nodes = cuts.iter().flat_map(|&x| section[..step].iter().map(move |&[y, z]| [x, y, z]));
        let cell = |at: usize| (kind, order.iter().map(|corner| step * at + corner).collect());
        Self { nodes: nodes.collect(), cells: (0..cuts.len() - 1).map(cell).collect() }
    }

    pub fn of(kind: u8, nodes: &[[f64; 3]], cells: &[&[usize]]) -> Self {
        Self {
            nodes: nodes.into(),
            cells: cells.iter().map(|cell| (kind, cell.to_vec())).collect(),
        }
    }

    pub fn moving(mut self, node: usize, to: [f64; 3]) -> Self {
        self.nodes[node] = to;
        self
    }

    pub fn text(&self) -> String {
        let mut text =
            "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n".to_owned();
        writeln!(text, "POINTS {} double", self.nodes.len()).unwrap();
        self.nodes.iter().for_each(|[x, y, z]| writeln!(text, "{x} {y} {z}").unwrap());
        let size: usize = self.cells.iter().map(|cell| cell.1.len() + 1).sum();
        writeln!(text, "CELLS {} {size}", self.cells.len()).unwrap();
        for (_, nodes) in &self.cells {
            write!(text, "\n{}", nodes.len()).unwrap();
            nodes.iter().for_each(|node| write!(text, " {node}").unwrap());
        }
        writeln!(text, "\nCELL_TYPES {}", self.cells.len()).unwrap();
        self.cells.iter().for_each(|(kind, _)| writeln!(text, "{kind}").unwrap());
        text
    }

    #[track_caller]
    pub fn check(&self, flags: &[&str]) -> Value {
        check(&Scratch::new().write("mesh.vtk", self.text()), flags)
    }
}

/// The JSON of a check, whose exit code must say whether it has errors.
#[track_caller]
pub fn check(path: &str, flags: &[&str]) -> Value {
    let run = hybrep(&[&["check", path, "--json"], flags].concat());
    assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
    let report = run.json();
    run.exits(i32::from(report["errors"] != 0));
    report
}

/// The entry of a list that has `value` under `key`.
#[track_caller]
pub fn entry<'v>(list: &'v Value, key: &str, value: &str) -> &'v Value {
    let found = list.as_array().unwrap().iter().find(|entry| entry[key] == value);
    found.unwrap_or_else(|| panic!("no {value} in {list}"))
}

#[track_caller]
pub fn measure<'v>(report: &'v Value, name: &str) -> &'v Value {
    entry(&report["cells"]["measures"], "name", name)
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64) {
    let error = found.as_f64().unwrap() - expected;
    assert!(error.abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}
