//! Meshes the faces of a body until they agree on its edges, and joins them.

use glam::DVec3;
use rayon::prelude::*;

use super::edges::EdgeSamples;
use super::extent::body_bounds;
use super::face::{FIRST_OWN, FaceMesh, FaceMesher, Flaw, Outcome};
use super::orientation::orient;
use super::quality::Limits;
use super::stored::{adopt_meshed_faces, blend_normals, find_cracks};
use crate::geometry::Surface;
use crate::mesh::{Corner, Cracks, Lip, Measures, Mesh, Patch};
use crate::topology::{Brep, EdgeUse, Face, FaceGeometry, Loops};
use crate::triangulation::Triangulation;

/// How often one face may ask for samples. Each time halves the chords that tangle it, and twelve
/// reach the grain from any length that the angle allows.
const REQUESTS: u32 = 12;
/// How often it may ask for samples that only right its triangles.
const ALIGNING_REQUESTS: u32 = 4;
/// Requests spread by one face a round. After this many, every face makes do.
const ROUNDS: u32 = 64;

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

impl MeshedBody {
    /// Closes the cracks.
    pub fn heal(&mut self) {
        if !self.cracks.edges.is_empty() {
            self.mesh.heal(&std::mem::take(&mut self.cracks));
        }
    }
}

/// Each face's mesh, facing outward, over the points that they share.
struct Faces<'a> {
    samples: EdgeSamples<'a>,
    meshes: Vec<FaceMesh>,
    cracks: Vec<Vec<Lip>>,
}

fn mesh_faces<'a>(brep: &'a Brep, limits: &Limits, apex: Option<DVec3>) -> Faces<'a> {
    let mut samples = EdgeSamples::new(brep, limits);
    let mut meshes: Vec<FaceMesh> = brep.faces.iter().map(|_| FaceMesh::default()).collect();
    let mut is_pending: Vec<bool> =
        brep.faces.iter().map(|face| face.surface().is_some()).collect();
    let mut asked = vec![0; brep.faces.len()];
    for round in 0.. {
        // Curved faces ask for most samples and planes have most edges, so planes go last.
        let is_plane =
            |index: &usize| matches!(brep.faces[*index].surface(), Some(Surface::Plane(_)));
        let (planes, curved): (Vec<usize>, Vec<usize>) =
            (0..brep.faces.len()).filter(|&index| is_pending[index]).partition(is_plane);
        let batch = if curved.is_empty() { planes } else { curved };
        if batch.is_empty() {
            break;
        }
        let mesh = |scratch: &mut Triangulation, &index: &usize| {
            let may_ask = round < ROUNDS && asked[index] < REQUESTS;
            let may_align =
                !limits.is_rough && round < ROUNDS / 2 && asked[index] < ALIGNING_REQUESTS;
            let mesher = FaceMesher { samples: &samples, limits, may_ask, may_align, apex };
            let face = &brep.faces[index];
            face.surface().map(|surface| mesher.mesh(face, surface, scratch))
        };
        let tasks = batch.par_iter().with_max_len(faces_a_task(brep, &batch));
        let outcomes: Vec<_> = tasks.map_init(Triangulation::default, mesh).collect();
        let mut splits = Vec::new();
        for (index, outcome) in batch.into_iter().zip(outcomes) {
            is_pending[index] = false;
            match outcome {
                Some(Outcome::Done(mesh)) => meshes[index] = mesh,
                Some(Outcome::Needs(more)) => {
                    asked[index] += 1;
                    splits.extend(more);
                }
                None => {}
            }
        }
        if !splits.is_empty() {
            samples.split(&mut splits);
            let mut changed = vec![false; brep.edges.len()];
            splits.iter().for_each(|split| changed[split.chord.edge as usize] = true);
            for (face, is_pending) in
                brep.faces.iter().zip(&mut is_pending).filter(|(face, _)| face.surface().is_some())
            {
                *is_pending =
                    *is_pending || face.loops.uses().iter().any(|pass| changed[pass.edge as usize]);
            }
        }
    }
    let on_edges = samples.points.len();
    adopt_meshed_faces(brep, &mut samples.points, &mut meshes, apex);
    orient(brep, &samples.points, &mut meshes);
    blend_normals(brep, on_edges, &mut meshes);
    Faces { cracks: find_cracks(brep, &samples, &meshes), samples, meshes }
}

/// The faces of a task share their working arrays. But one freeform face can take as long as all the
/// others, and nothing that follows it in its task can go to an idle thread.
fn faces_a_task(brep: &Brep, batch: &[usize]) -> usize {
    let is_freeform =
        |index: &&usize| brep.faces[**index].surface().is_some_and(|it| !it.is_analytic());
    (batch.len() / batch.iter().filter(is_freeform).count().max(1)).min(64)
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
