//! Meshes the faces of a body, round after round, until they agree on its edges.

use glam::DVec3;
use rayon::prelude::*;

use super::edges::EdgeSamples;
use super::face::{FaceMesh, FaceMesher, Outcome};
use super::orientation::orient;
use super::quality::Limits;
use super::stored::{adopt_meshed_faces, blend_normals, find_cracks};
use crate::geometry::Surface;
use crate::mesh::Lip;
use crate::topology::Brep;
use crate::triangulation::Triangulation;

/// How often one face may ask for samples. Each time halves the chords that tangle it, and twelve
/// reach the grain from any length that the angle allows.
const REQUESTS: u32 = 12;
/// How often it may ask for samples that only right its triangles.
const ALIGNING_REQUESTS: u32 = 4;
/// Requests spread by one face a round. After this many, every face makes do.
const ROUNDS: u32 = 64;

/// Each face's mesh, facing outward, over the points that they share.
pub(super) struct Faces<'a> {
    pub samples: EdgeSamples<'a>,
    pub meshes: Vec<FaceMesh>,
    pub cracks: Vec<Vec<Lip>>,
}

pub(super) fn mesh_faces<'a>(brep: &'a Brep, limits: &Limits, apex: Option<DVec3>) -> Faces<'a> {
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
