//! What is known of a graph's faces and edges, kept up to date as it is edited.

use std::sync::OnceLock;

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::strips::Strip;
use crate::features::graph::{Crease, Edit, Fold, Graph, Winding, winding};
use crate::mesh::Mesh;

pub(in crate::features) struct Survey {
    pub graph: Graph,
    creases: Vec<OnceLock<Crease>>,
    faces: Vec<Facts>,
}

#[derive(Clone, Default)]
struct Facts {
    area: f64,
    /// Counts the edits that have touched it.
    version: u32,
    strip: OnceLock<Option<Strip>>,
    holes: OnceLock<SmallVec<[u32; 2]>>,
}

impl Survey {
    /// `mesh` is that of the body which the graph was made from.
    pub fn new(graph: Graph, mesh: &Mesh) -> Self {
        let mut faces = vec![Facts::default(); graph.stock.faces.len()];
        for (face, patch) in (0..).zip(&mesh.patches) {
            faces[graph.root(face) as usize].area +=
                area(mesh, &mesh.triangles[patch.triangles.clone()]);
        }
        let survey =
            Self { creases: vec![OnceLock::new(); graph.stock.halves.len()], faces, graph };
        // Peeling is serial, so the first look at each face is taken now.
        let present: Vec<u32> = survey.graph.faces().collect();
        present.par_iter().with_min_len(64).for_each(|&face| {
            survey.strip(face);
            survey.holes(face);
        });
        survey
    }

    /// Forgets what an edit, made already, has outdated. `gains` are the areas of its patches.
    pub fn update(&mut self, edit: &Edit, hosts: &[u32], gains: impl Iterator<Item = (u32, f64)>) {
        self.creases.resize(self.graph.stock.halves.len(), OnceLock::new());
        for &[half, _] in &edit.origins {
            for half in [Some(half), self.graph.twin(half)].into_iter().flatten() {
                self.creases[half as usize].take();
            }
        }
        for (face, gain) in gains {
            self.faces[face as usize].area += gain;
        }
        for &host in hosts {
            let Facts { area, version, .. } = std::mem::take(&mut self.faces[host as usize]);
            self.faces[host as usize].version = version + 1;
            self.faces[self.graph.root(host) as usize].area += area;
        }
    }

    pub fn crease(&self, half: u32) -> Crease {
        match self.graph.twin(half) {
            Some(twin) if twin < half => self.crease(twin).opposite(),
            _ => *self.creases[half as usize].get_or_init(|| self.graph.crease(half)),
        }
    }

    pub fn fold(&self, half: u32) -> Fold {
        self.crease(half).fold()
    }

    pub fn area(&self, face: u32) -> f64 {
        self.faces[face as usize].area
    }

    pub fn area_of(&self, faces: &[u32]) -> f64 {
        faces.iter().map(|&face| self.area(face)).sum()
    }

    pub fn version(&self, face: u32) -> u32 {
        self.faces[face as usize].version
    }

    pub(super) fn strip(&self, face: u32) -> Option<&Strip> {
        self.faces[face as usize].strip.get_or_init(|| Strip::of(self, face)).as_ref()
    }

    /// The first half-edge of each loop that is a hole in the face.
    pub fn holes(&self, face: u32) -> &[u32] {
        self.faces[face as usize].holes.get_or_init(|| {
            let graph = &self.graph;
            let mut loops = graph.loops_of(face);
            if loops.len() < 2 {
                loops.clear();
            }
            loops.retain(|&mut first| {
                winding(graph.face(face), &self.outline(first), graph.tolerance) == Winding::Hole
            });
            loops
        })
    }

    /// Points round the loop that `first` is on.
    pub fn outline(&self, first: u32) -> Vec<DVec3> {
        self.graph.around(first).flat_map(|half| self.graph.samples(half)).collect()
    }
}

pub(in crate::features) fn area(mesh: &Mesh, triangles: &[[u32; 3]]) -> f64 {
    let corners = triangles.iter().map(|&triangle| mesh.positions(triangle));
    corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}
