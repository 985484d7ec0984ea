//! Public models from many exporters, through VRML and back to STEP, against themselves.

use std::sync::Mutex;
use std::{fs, thread};

use hybrep::OpenOptions;
use hybrep_engine::geometry::Surface;

use crate::support::{Scratch, hybrep};

const VARIABLE: &str = "HYBREP_CORPUS";
const WORKERS: usize = 3;

/// The share of files that must keep their face count, and of analytic faces their shape.
const GOAL: f64 = 0.9;
/// The error allowed in a radius or a cone's angle, as a share.
const BOUND: f64 = 1e-3;
/// Twice the default: once for the mesh and once for the fit.
const TOLERANCE: &str = "0.008";

/// The kind of an analytic face, and its sizes.
type Shape = (&'static str, [f64; 2]);

/// The shape of each face of each placed body; none for a freeform face.
fn shapes(path: &str) -> Vec<Option<Shape>> {
    let model = hybrep::open(path, &OpenOptions::default()).unwrap();
    let mut shapes = Vec::new();
    for placed in model.placed() {
        let scale = placed.transform.matrix3.determinant().abs().cbrt();
        let shape = |surface: &Surface| match *surface {
            Surface::Plane(_) => Some(("plane", [1.0; 2])),
            Surface::Cylinder { radius, .. } => Some(("cylinder", [scale * radius; 2])),
            Surface::Cone { semi_angle, .. } => Some(("cone", [semi_angle.abs(); 2])),
            Surface::Sphere { radius, .. } => Some(("sphere", [scale * radius; 2])),
            Surface::Torus { major, minor, .. } => Some(("torus", [scale * major, scale * minor])),
            _ => None,
        };
        for &body in model.bodies(placed.part) {
            let faces = model.brep(body).unwrap().faces;
            shapes.extend(faces.iter().map(|face| shape(face.surface()?)));
        }
    }
    shapes
}

/// How many of the `original` shapes have one of their own among those `found`. Sewing may join
/// bodies and put their faces in another order, so places in the list say nothing.
fn recovered(original: &[Shape], found: &[Shape]) -> usize {
    let mut free = found.to_vec();
    let mut take = |(kind, sizes): &Shape| {
        let is_same = |other: &Shape| {
            other.0 == *kind
                && (0..2).all(|i| (other.1[i] - sizes[i]).abs() <= BOUND * sizes[i].abs())
        };
        free.iter().rposition(is_same).map(|place| free.remove(place))
    };
    original.iter().rev().filter_map(&mut take).count()
}

/// What became of one file.
struct Outcome {
    path: String,
    /// Before and after.
    faces: [usize; 2],
    /// How many faces were analytic, and how many of those came back the same.
    analytic: [usize; 2],
    is_near: bool,
}

fn round_trip(path: String) -> Outcome {
    let scratch = Scratch::new();
    let sent = scratch.convert(&path, "sent.wrl", &[]);
    let back = scratch.convert(&sent, "back.step", &["--prefer", "topology"]);
    let both = [&path, &back].map(|path| shapes(path));
    let faces = both.each_ref().map(Vec::len);
    let [before, after] = both.map(|all| all.into_iter().flatten().collect::<Vec<_>>());
    let is_near = hybrep(&["compare", &path, &back, "--tolerance", TOLERANCE]).code == Some(0);
    Outcome { path, faces, analytic: [before.len(), recovered(&before, &after)], is_near }
}

#[test]
#[ignore = "needs the corpus, in the folder that HYBREP_CORPUS names"]
fn faces_come_back_from_vrml() {
    let corpus = std::env::var(VARIABLE).unwrap_or_else(|_| panic!("{VARIABLE} is not set"));
    let entries = Mutex::new(fs::read_dir(format!("{corpus}/step")).unwrap());
    // Most files are too small to keep more than one core busy.
    let outcomes: Vec<Outcome> = thread::scope(|scope| {
        let next = || {
            entries.lock().unwrap().next().map(|entry| entry.unwrap().path().display().to_string())
        };
        let work = move || std::iter::from_fn(next).map(round_trip).collect::<Vec<_>>();
        let workers: Vec<_> = (0..WORKERS).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(!outcomes.is_empty(), "the corpus in {corpus} is empty");

    let miscounted: Vec<String> = (outcomes.iter())
        .filter(|outcome| outcome.faces[0] != outcome.faces[1])
        .map(|Outcome { path, faces, .. }| format!("{path}: {} faces, not {}", faces[1], faces[0]))
        .collect();
    let (files, counted) = (outcomes.len(), outcomes.len() - miscounted.len());
    let [analytic, same] =
        [0, 1].map(|which| outcomes.iter().map(|outcome| outcome.analytic[which]).sum::<usize>());
    println!("{counted} of {files} files keep their face count. These do not: {miscounted:#?}");
    println!("{same} of {analytic} analytic faces keep their kind and size");
    assert!(counted as f64 >= GOAL * files as f64);
    assert!(same as f64 >= GOAL * analytic as f64);
    let strayed: Vec<_> =
        outcomes.iter().filter(|outcome| !outcome.is_near).map(|outcome| &outcome.path).collect();
    assert!(strayed.is_empty(), "past twice the tolerance: {strayed:#?}");
}
