//! The triangles and lines of a shape, as small whole numbers that compress well.

use hybrep_engine::geometry::Aabb;
use hybrep_engine::glam::{DVec3, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};
use hybrep_engine::meshing::TracedBody;
use hybrep_engine::topology::{Brep, Colour, Edge, Face};
use serde::Serialize;

use super::creases::creases_and_rims;
use crate::viewer::record::packed;

/// Points lie on a grid with so many steps to the shape's diagonal.
const STEPS: f64 = (1 << 20) as f64;
/// Normals are within about half a degree.
const NORMAL_STEPS: f32 = 255.0;

/// What a body's geometry does not say of it.
pub struct Look {
    /// For faces that have none.
    pub colour: Option<Colour>,
    /// Whether a section through it has a cap.
    pub is_closed: bool,
    /// The rising places of its predicted faces.
    pub predicted: Vec<u32>,
}

/// `viewer/scene/mesh.js` has the same numbers.
#[derive(Clone, Copy)]
enum FaceKind {
    Exact,
    Meshed,
    Predicted,
}

#[derive(Clone, Copy)]
enum EdgeKind {
    Exact,
    Meshed,
    Hybrid,
    Free,
    /// Within one face, and so not drawn.
    Seam,
}

/// A column that holds each number as its difference from the one before.
#[derive(Default, Serialize)]
#[serde(transparent)]
struct Steps {
    steps: Vec<i32>,
    #[serde(skip)]
    last: i32,
}

impl Extend<i32> for Steps {
    fn extend<I: IntoIterator<Item = i32>>(&mut self, values: I) {
        let step = |value: i32| value.wrapping_sub(std::mem::replace(&mut self.last, value));
        self.steps.extend(values.into_iter().map(step));
    }
}

#[derive(Default, Serialize)]
pub struct Drawing {
    /// The centre of the shape's box, which the tree has given.
    #[serde(skip)]
    origin: DVec3,
    step: f64,
    points: [Steps; 3],
    /// The point of each corner.
    corners: Steps,
    /// On the unfolded octahedron.
    normals: [Steps; 2],
    /// Corners, face after face.
    triangles: Steps,
    /// How many corners and triangles each has, its colour, its kind and whether its body is closed.
    faces: [Vec<i64>; 5],
    /// How many points each has, and its kind.
    edges: [Vec<usize>; 2],
    /// Points, edge after edge.
    lines: Steps,
    /// Pairs of points, in faces with no edges.
    creases: Steps,
    rims: Steps,
}

impl Drawing {
    pub fn new(bounds: Aabb) -> Self {
        let step = (bounds.diagonal() / STEPS).max(f64::MIN_POSITIVE);
        Self { origin: bounds.centre(), step, ..Self::default() }
    }

    pub fn add(&mut self, brep: &Brep, traced: &TracedBody, look: &Look) {
        let mesh = &traced.body.mesh;
        let [first_point, first_corner] = [&self.points[0], &self.corners].map(|it| it.steps.len());
        let point = |&index: &u32| (first_point + index as usize) as i32;
        let (origin, step) = (self.origin, self.step);
        for (axis, column) in self.points.iter_mut().enumerate() {
            column
                .extend(mesh.points.iter().map(|&at| ((at - origin)[axis] / step).round() as i32));
        }
        self.corners.extend(mesh.corners.iter().map(|corner| point(&corner.point)));
        for corner in &mesh.corners {
            let flat = (unfolded(corner.normal) * NORMAL_STEPS).round();
            (0..2).for_each(|axis| self.normals[axis].extend([flat[axis] as i32]));
        }
        let corners = mesh.triangles.as_flattened().iter();
        self.triangles.extend(corners.map(|&corner| (first_corner + corner as usize) as i32));

        for (place, (face, patch)) in (0..).zip(brep.faces.iter().zip(&mesh.patches)) {
            let row = [
                patch.corners.len() as i64,
                patch.triangles.len() as i64,
                packed(face.colour.or(look.colour)),
                face_kind(face, look.predicted.binary_search(&place).is_ok()) as i64,
                look.is_closed.into(),
            ];
            self.faces.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
        }
        for (points, kind) in traced.edges.iter().zip(edge_kinds(brep)) {
            self.edges[0].push(points.len());
            self.edges[1].push(kind as usize);
            self.lines.extend(points.iter().map(point));
        }
        let is_bare = |face: &Face| face.surface().is_none() && face.loops.is_empty();
        let bare = brep.faces.iter().zip(&mesh.patches).filter(|(face, _)| is_bare(face));
        let [creases, rims] = creases_and_rims(mesh, bare.map(|(_, patch)| patch));
        self.creases.extend(creases.as_flattened().iter().map(point));
        self.rims.extend(rims.as_flattened().iter().map(point));
    }
}

fn face_kind(face: &Face, is_predicted: bool) -> FaceKind {
    match face.surface() {
        None => FaceKind::Meshed,
        Some(_) if is_predicted => FaceKind::Predicted,
        Some(_) => FaceKind::Exact,
    }
}

fn edge_kinds(brep: &Brep) -> Vec<EdgeKind> {
    // How often each edge is passed, by which face first, and whether by another too.
    let mut passes = vec![(0_usize, 0, false); brep.edges.len()];
    for (index, face) in brep.faces.iter().enumerate() {
        for pass in face.loops.uses() {
            let (count, first, is_shared) = &mut passes[pass.edge as usize];
            *first = if *count == 0 { index } else { *first };
            *is_shared |= *first != index;
            *count += 1;
        }
    }
    let kind = |(edge, (count, _, is_shared)): (&Edge, (usize, _, bool))| match (
        &edge.curve,
        &edge.polyline,
    ) {
        _ if count < 2 => EdgeKind::Free,
        _ if !is_shared => EdgeKind::Seam,
        (_, None) => EdgeKind::Exact,
        (None, Some(_)) => EdgeKind::Meshed,
        (Some(_), Some(_)) => EdgeKind::Hybrid,
    };
    brep.edges.iter().zip(passes).map(kind).collect()
}

fn unfolded(normal: Vec3) -> Vec2 {
    let normal = normal.normalize_or(Vec3::Z);
    let on_octahedron = normal / normal.abs().element_sum();
    let flat = on_octahedron.xy();
    if on_octahedron.z < 0.0 { (1.0 - flat.yx().abs()) * flat.signum() } else { flat }
}
