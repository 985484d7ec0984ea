//! What is known of a graph's faces and edges, kept up to date as it is edited.

use std::sync::OnceLock;

use glam::DVec3;

use smallvec::SmallVec;

use super::strip::Strip;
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
            faces[graph.root(face) as usize].area += mesh.area(patch);
        }
        Self { creases: vec![OnceLock::new(); graph.stock.halves.len()], faces, graph }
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

    /// Empty until the face has been looked at, and again after an edit.
    pub(super) fn known_strip(&self, face: u32) -> &OnceLock<Option<Strip>> {
        &self.faces[face as usize].strip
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
