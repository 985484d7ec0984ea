//! The exact geometry of a shape's faces, edges and vertices, as far as measuring needs it.

use hybrep_engine::geometry::{Curve, Frame, Surface};
use hybrep_engine::glam::DVec3;
use hybrep_engine::topology::{Brep, Edge, Face};
use serde::Serialize;

use crate::viewer::record::short;

#[derive(Default, Serialize)]
pub struct Facts {
    faces: Vec<Fact>,
    edges: Vec<Fact>,
    vertices: Vec<(u64, [f64; 3])>,
}

#[derive(Default, Serialize)]
struct Fact {
    /// In the source file.
    id: u64,
    kind: &'static str,
    /// The area or length, unless the mesh has to tell it.
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<f64>,
    /// Whether a face's outline is partly known only as a polyline.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    sampled: bool,
    /// The centre or a point of the axis or plane, and the axis or outward normal.
    #[serde(skip_serializing_if = "Option::is_none")]
    frame: Option<[[f64; 3]; 2]>,
    /// The radii, semi-axes or half angle of its kind.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    numbers: Vec<f64>,
    /// An edge's vertices.
    #[serde(skip_serializing_if = "Option::is_none")]
    ends: Option<[usize; 2]>,
}

impl Facts {
    pub fn of(brep: &Brep, areas: &[f64]) -> Self {
        let faces = brep.faces.iter().zip(areas).map(|(face, &area)| face_fact(brep, face, area));
        Self {
            faces: faces.collect(),
            edges: brep.edges.iter().map(|edge| edge_fact(brep, edge)).collect(),
            vertices: brep.vertices.iter().map(|it| (it.source, shortened(it.point))).collect(),
        }
    }

    /// Adds those of the shape's next body.
    pub fn append(&mut self, mut next: Self) {
        let ends = next.edges.iter_mut().flat_map(|edge| edge.ends.iter_mut().flatten());
        ends.for_each(|vertex| *vertex += self.vertices.len());
        self.faces.extend(next.faces);
        self.edges.extend(next.edges);
        self.vertices.extend(next.vertices);
    }
}

impl Fact {
    fn of_kind(kind: &'static str) -> Self {
        Self { kind, ..Self::default() }
    }

    fn framed(kind: &'static str, frame: &Frame, numbers: &[f64]) -> Self {
        let frame = Some([shortened(frame.origin), frame.z.to_array().map(|it| it + 0.0)]);
        Self { frame, numbers: numbers.iter().copied().map(short).collect(), ..Self::of_kind(kind) }
    }
}

fn shortened(point: DVec3) -> [f64; 3] {
    point.to_array().map(short)
}

fn face_fact(brep: &Brep, face: &Face, area: f64) -> Fact {
    let Some(surface) = face.surface() else {
        return Fact { id: face.source, ..Fact::of_kind("mesh") };
    };
    let mut edges = face.loops.uses().iter().map(|pass| &brep.edges[pass.edge as usize]);
    let sampled = edges.any(|edge| edge.curve.is_none() && edge.polyline.is_some());
    // The integral is good to about six digits.
    let size = format!("{area:.6e}").parse().ok();
    Fact { id: face.source, size, sampled, ..surface_fact(surface, face.reversed) }
}

fn surface_fact(surface: &Surface, reversed: bool) -> Fact {
    if let Some((analytic, flipped)) = surface.as_analytic() {
        return surface_fact(&analytic, reversed != flipped);
    }
    match surface {
        Surface::Plane(frame) => {
            let z = if reversed { -frame.z } else { frame.z };
            Fact::framed("plane", &Frame { z, ..*frame }, &[])
        }
        Surface::Cylinder { frame, radius } => {
            Fact::framed(if reversed { "bore" } else { "cylinder" }, frame, &[*radius])
        }
        Surface::Cone { frame, semi_angle, .. } => Fact::framed("cone", frame, &[semi_angle.abs()]),
        Surface::Sphere { frame, radius } => Fact::framed("sphere", frame, &[*radius]),
        Surface::Torus { frame, major, minor } => {
            Fact::framed("torus", frame, &[major.abs(), *minor])
        }
        Surface::Revolution { frame, .. } => Fact::framed("revolution", frame, &[]),
        Surface::Trimmed { base, .. } => surface_fact(base, reversed),
        _ => Fact::of_kind("freeform"),
    }
}

fn edge_fact(brep: &Brep, edge: &Edge) -> Fact {
    let [start, end] = brep.end_points(edge);
    let fact = match edge.curve.as_deref() {
        // The page takes a line's length from its ends.
        _ if edge.is_straight() => Fact::of_kind("line"),
        None => Fact::of_kind("polyline"),
        Some(curve) => {
            Fact { size: Some(short(curve.length(curve.span(start, end)))), ..curve_fact(curve) }
        }
    };
    Fact { id: edge.source, ends: Some(edge.ends.map(|vertex| vertex as usize)), ..fact }
}

fn curve_fact(curve: &Curve) -> Fact {
    match curve {
        Curve::Line { .. } => Fact::of_kind("line"),
        Curve::Circle { frame, radius } => Fact::framed("circle", frame, &[*radius]),
        Curve::Ellipse { frame, semi_axes } => Fact::framed("ellipse", frame, semi_axes),
        Curve::Composite(pieces) if pieces.len() == 1 => curve_fact(&pieces[0].curve),
        _ => Fact::of_kind("curve"),
    }
}
