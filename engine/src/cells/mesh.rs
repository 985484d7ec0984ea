use bevy_ecs::component::Component;
use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::draft::{CellDraft, CellError};
use super::kind::CellKind;
use super::neighbours::{Across, Neighbours};
use crate::geometry::point_key;

/// The indices of the nodes round a face, or at the ends of a side.
pub type Ring = SmallVec<[u32; 4]>;

/// One zone of an analysis mesh, on the part that shows it. Cells and nodes go by their indices.
#[derive(Clone, Component, Debug, PartialEq)]
pub struct CellMesh {
    pub(super) draft: CellDraft,
    pub(super) neighbours: Neighbours,
}

impl From<CellDraft> for CellMesh {
    /// Finds each cell's neighbours.
    fn from(draft: CellDraft) -> Self {
        Self { neighbours: Neighbours::of(&draft), draft }
    }
}

impl CellMesh {
    /// The triangles of named blocks as cells, with the equal points of a block as one node. Nodes
    /// and cells are numbered from 1.
    pub fn of_triangles(blocks: &[(&str, Vec<[DVec3; 3]>)]) -> Result<Self, CellError> {
        let (mut nodes, mut known) = (Vec::new(), FxHashMap::default());
        let mut index_all = |(_, triangles): &(&str, Vec<[DVec3; 3]>)| -> Vec<[u32; 3]> {
            known.clear();
            let mut index = |point: DVec3| {
                *known.entry(point_key(point)).or_insert_with(|| {
                    nodes.push(point);
                    nodes.len() as u32 - 1
                })
            };
            triangles.iter().map(|triangle| triangle.map(&mut index)).collect()
        };
        let indexed: Vec<Vec<[u32; 3]>> = blocks.iter().map(&mut index_all).collect();
        let (mut draft, mut ids) = (CellDraft::new((1..).zip(nodes))?, 1..);
        for ((name, _), triangles) in blocks.iter().zip(indexed) {
            draft.start_block(name);
            for (triangle, id) in triangles.iter().zip(&mut ids) {
                draft.add(CellKind::Triangle, id, triangle)?;
            }
        }
        Ok(draft.into())
    }

    /// The nodes' positions, in the part's frame.
    pub fn nodes(&self) -> &[DVec3] {
        &self.draft.nodes
    }

    /// The source's id of a node.
    pub fn node_id(&self, node: usize) -> u64 {
        self.draft.node_ids[node]
    }

    /// Whether any element of the source uses a node, be it no cell or not at a corner.
    pub(crate) fn is_used(&self, node: usize) -> bool {
        self.draft.used[node]
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.draft.kinds.len()
    }

    /// Whether it has no cell.
    pub fn is_empty(&self) -> bool {
        self.draft.is_empty()
    }

    /// A cell's shape.
    #[inline]
    pub fn kind(&self, cell: usize) -> CellKind {
        self.draft.kinds[cell]
    }

    /// The nodes at a cell's corners.
    #[inline]
    pub fn corners(&self, cell: usize) -> &[u32] {
        self.draft.corners(cell)
    }

    /// The source's id of a cell.
    pub fn id(&self, cell: usize) -> u64 {
        self.draft.ids[cell]
    }

    /// The index of a cell's block among [`Self::block_names`].
    pub fn block(&self, cell: usize) -> usize {
        self.draft.blocks[cell] as usize
    }

    /// The names of the source's sections or groups. They may be empty, and may repeat.
    pub fn block_names(&self) -> &[String] {
        &self.draft.block_names
    }

    /// The mean of a cell's corners.
    pub(crate) fn centre(&self, cell: usize) -> DVec3 {
        self.mean(self.corners(cell))
    }

    /// A cell's faces, counter-clockwise from outside. A flat cell is its one face.
    pub fn faces_of(&self, cell: usize) -> impl Iterator<Item = Ring> {
        let corners = self.corners(cell);
        self.kind(cell).faces().iter().map(|face| face.iter().map(|&at| corners[at]).collect())
    }

    /// What is seen from outside, with the cell of each face: the faces that no two solid cells
    /// share, and the flat cells that are no patches.
    pub fn shell(&self) -> impl Iterator<Item = (usize, Ring)> {
        (0..self.len()).flat_map(move |cell| {
            let shows = move |&face: &usize| match self.kind(cell).is_solid() {
                true => self.neighbours.across(cell, face) == Across::Nothing,
                false => !self.neighbours.is_patch(cell),
            };
            let faces = self.kind(cell).faces();
            let ring = move |face: usize| faces[face].iter().map(move |&at| self.corners(cell)[at]);
            (0..faces.len()).filter(shows).map(move |face| (cell, ring(face).collect()))
        })
    }

    /// The facets with no neighbour, and the cell of each.
    pub(super) fn free_facets(&self) -> impl Iterator<Item = (usize, Ring)> {
        (0..self.len()).flat_map(move |cell| {
            let kind = self.kind(cell);
            let is_free = move |&at: &usize| self.neighbours.across(cell, at) == Across::Nothing;
            let ring =
                move |at: usize| kind.facet(at).iter().map(move |&it| self.corners(cell)[it]);
            (0..kind.facet_count()).filter(is_free).map(move |at| (cell, ring(at).collect()))
        })
    }

    pub(super) fn mean(&self, nodes: &[u32]) -> DVec3 {
        nodes.iter().map(|&node| self.nodes()[node as usize]).sum::<DVec3>() / nodes.len() as f64
    }
}
