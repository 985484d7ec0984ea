//! The mesh of a whole body, and what else each caller needs to know of it.

use glam::DVec3;

use super::extent::body_bounds;
use super::face::{FIRST_OWN, FaceMesh, Flaw};
use super::quality::Limits;
use super::rounds::{Faces, mesh_faces};
use crate::mesh::{Corner, Cracks, Measures, Mesh, Patch};
use crate::topology::{Brep, EdgeUse, Face, FaceGeometry, Loops};

/// A body's mesh, and what went wrong on the way.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshedBody {
    /// Closed wherever the body's edges are shared.
    pub mesh: Mesh,
    /// Where exact faces came out finer than their meshed neighbours; see [`Mesh::heal`].
    pub cracks: Cracks,
    /// The index of each face that fell short, with the reason.
    pub flaws: Vec<(usize, Flaw)>,
}

/// Meshes a body within `limits`. The result is the same on any number of threads.
pub fn mesh_body(brep: &Brep, limits: &Limits) -> MeshedBody {
    join(mesh_faces(brep, limits, None), limits)
}

/// How a mesh follows the body's topology.
pub(crate) struct Layout {
    /// The points of each edge between its ends.
    pub edge_points: Vec<Vec<u32>>,
    /// The parameters of each bent edge's curve at its start, those points and its end.
    pub edge_parameters: Vec<Vec<f64>>,
    /// Each face's sense and loops, as they turned out to be.
    pub boundaries: Vec<(bool, Loops)>,
}

pub(crate) fn mesh_with_layout(brep: &Brep, limits: &Limits) -> (MeshedBody, Layout) {
    let faces = mesh_faces(brep, limits, None);
    let inner = |edge: u32| {
        let all = faces.samples.of(edge);
        all[1..all.len() - 1].iter().map(|sample| sample.point).collect()
    };
    let parameters = |edge: u32| faces.samples.of(edge).iter().map(|sample| sample.t).collect();
    let boundary = |(face, mesh): (&Face, &FaceMesh)| {
        let is_turned = |uses: &[EdgeUse]| {
            uses.iter().any(|pass| !face.loops.is_seam(pass.edge) && mesh.opposes(pass))
        };
        let loops = if mesh.turned.is_empty() {
            face.loops.reversed_where(|_| mesh.is_turned_over)
        } else {
            face.loops.reversed_where(is_turned)
        };
        (face.reversed != mesh.is_turned_over, loops)
    };
    let layout = Layout {
        edge_points: (0..brep.edges.len() as u32).map(inner).collect(),
        edge_parameters: (0..brep.edges.len() as u32).map(parameters).collect(),
        boundaries: brep.faces.iter().zip(&faces.meshes).map(boundary).collect(),
    };
    (join(faces, limits), layout)
}

/// Meshes and heals a body, and measures its true faces rather than their flat triangles.
pub fn measure_body(brep: &Brep, limits: &Limits) -> (MeshedBody, Measures) {
    let first_point = |geometry: &FaceGeometry| match geometry {
        FaceGeometry::Exact(surface) => Some(surface.point(glam::DVec2::ZERO)),
        FaceGeometry::Meshed(set) => set.points.first().copied(),
    };
    let vertex = brep.vertices.first().map(|vertex| vertex.point);
    let apex = vertex.or_else(|| first_point(&brep.faces.first()?.geometry)).unwrap_or_default();
    let faces = mesh_faces(brep, limits, Some(apex));
    let [area, volume] =
        [0, 1].map(|which| faces.meshes.iter().map(|face| face.integrals[which]).sum());
    let mut body = join(faces, limits);
    body.heal();
    let measures = Measures { area, volume, ..body.mesh.measures() };
    (body, measures)
}

/// A body's mesh, with what it takes to draw its edges and measure its faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TracedBody {
    /// Not yet healed. Healing keeps the indices of its points.
    pub body: MeshedBody,
    /// The mesh's points along each edge, both ends included.
    pub edges: Vec<Vec<u32>>,
    /// The area of each true face in mm²; zero unless asked for.
    pub areas: Vec<f64>,
}

/// As [`mesh_body`], and tells where the edges run and, `with_areas`, how large the faces are.
pub fn trace_body(brep: &Brep, limits: &Limits, with_areas: bool) -> TracedBody {
    let apex = brep.vertices.first().map(|vertex| vertex.point).unwrap_or_default();
    let faces = mesh_faces(brep, limits, with_areas.then_some(apex));
    let points = |edge: u32| faces.samples.of(edge).iter().map(|sample| sample.point).collect();
    let edges = (0..brep.edges.len() as u32).map(points).collect();
    let areas = faces.meshes.iter().map(|face| face.integrals[0]).collect();
    TracedBody { body: join(faces, limits), edges, areas }
}

/// Whether a closed shell whose faces agree has them facing inward, and a coarse mesh of it.
pub(crate) fn rough_shell(brep: &Brep) -> (bool, Vec<[DVec3; 3]>) {
    /// In degrees.
    const ROUGH_ANGLE: f64 = 60.0;
    let bounds = body_bounds(brep);
    let limits = Limits::by_angle(ROUGH_ANGLE, bounds.diagonal());
    // The true faces tell the volume of a wall that is thinner than the mesh is coarse.
    let faces = mesh_faces(brep, &limits, Some(bounds.centre()));
    let volume: f64 = faces.meshes.iter().map(|face| face.integrals[1]).sum();
    let turned = faces.meshes.iter().filter(|face| face.is_turned_over).count();
    let mesh = join(faces, &limits).mesh;
    let triangles = mesh.triangles.iter().map(|&triangle| mesh.positions(triangle)).collect();
    ((volume < 0.0) != (2 * turned > brep.faces.len()), triangles)
}

/// A closed body's mesh, and how it had to be turned to face outward.
pub(crate) struct Inspection {
    pub body: MeshedBody,
    /// Of its true faces.
    pub volume: f64,
    /// For each face, whether it or one of its loops was turned.
    pub turned: Vec<bool>,
}

pub(crate) fn inspect_body(brep: &Brep, limits: &Limits) -> Inspection {
    let apex = brep.vertices.first().map(|vertex| vertex.point).unwrap_or_default();
    let faces = mesh_faces(brep, limits, Some(apex));
    let volume = faces.meshes.iter().map(|face| face.integrals[1]).sum();
    let is_turned = |face: &FaceMesh| face.is_turned_over == face.turned.is_empty();
    let turned = faces.meshes.iter().map(is_turned).collect();
    Inspection { body: join(faces, limits), volume, turned }
}

/// A closed mesh that still has every point of its layout.
pub(crate) fn healed_with_layout(brep: &Brep, limits: &Limits) -> (MeshedBody, Layout) {
    let (mut meshed, layout) = mesh_with_layout(brep, limits);
    // Collapsing would take samples away from the layout's edges.
    meshed.cracks.threshold = 0.0;
    meshed.heal();
    (meshed, layout)
}

impl MeshedBody {
    /// Closes the cracks.
    pub fn heal(&mut self) {
        if !self.cracks.edges.is_empty() {
            self.mesh.heal(&std::mem::take(&mut self.cracks));
        }
    }
}

fn join(Faces { samples, meshes: faces, cracks }: Faces, limits: &Limits) -> MeshedBody {
    let mut mesh = Mesh {
        points: samples.points,
        corners: Vec::with_capacity(faces.iter().map(|face| face.corners.len()).sum()),
        triangles: Vec::with_capacity(faces.iter().map(|face| face.triangles.len()).sum()),
        patches: Vec::with_capacity(faces.len()),
    };
    mesh.points.reserve_exact(faces.iter().map(|face| face.own.len()).sum());
    let mut flaws = Vec::new();
    for (index, face) in faces.into_iter().enumerate() {
        let (first_own, first_corner, first_triangle) =
            (mesh.points.len() as u32, mesh.corners.len(), mesh.triangles.len());
        mesh.points.extend(face.own);
        mesh.corners.extend(face.corners.into_iter().map(|corner| {
            let point =
                corner.point.checked_sub(FIRST_OWN).map_or(corner.point, |own| first_own + own);
            Corner { point, ..corner }
        }));
        mesh.triangles.extend(
            face.triangles
                .into_iter()
                .map(|triangle| triangle.map(|corner| corner + first_corner as u32)),
        );
        mesh.patches.push(Patch {
            corners: first_corner..mesh.corners.len(),
            triangles: first_triangle..mesh.triangles.len(),
        });
        flaws.extend(face.flaw.map(|flaw| (index, flaw)));
    }
    MeshedBody {
        mesh,
        cracks: Cracks { edges: cracks, threshold: limits.grain.min(0.01 * limits.distance) },
        flaws,
    }
}
