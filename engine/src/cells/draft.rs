//! A mesh while its cells are being listed.

use glam::DVec3;

use super::kind::CellKind;
use super::shape::signed_volume;

/// Facets and corners are numbered in 32 bits.
const MOST_CELLS: usize = 1 << 28;
/// In mm. Past this, products of lengths lose all meaning.
const LARGEST_COORDINATE: f64 = 1e15;

/// Why nodes or cells make no mesh.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CellError {
    /// The node with this id is nowhere.
    #[error("node {0} has a coordinate that is not a number, or is beyond 1e15 mm")]
    Coordinate(u64),
    /// A cell has fewer nodes than its kind has corners.
    #[error("it has too few nodes for a {}", .0.name())]
    TooFewNodes(CellKind),
    /// An index is past the last node.
    #[error("it names a node that the mesh does not have")]
    NoSuchNode,
    /// Indices would overflow.
    #[error("a zone may have {MOST_CELLS} cells or nodes at most")]
    TooLarge,
}

/// The nodes and cells from which a [`CellMesh`](super::CellMesh) is made.
#[derive(Clone, Debug, PartialEq)]
pub struct CellDraft {
    pub(super) nodes: Vec<DVec3>,
    pub(super) node_ids: Vec<u64>,
    pub(super) used: Vec<bool>,
    pub(super) kinds: Vec<CellKind>,
    starts: Vec<u32>,
    corners: Vec<u32>,
    pub(super) ids: Vec<u64>,
    pub(super) blocks: Vec<u32>,
    pub(super) block_names: Vec<String>,
}

impl CellDraft {
    /// Starts with nodes, in mm, and the source's id of each.
    pub fn new(nodes: impl IntoIterator<Item = (u64, DVec3)>) -> Result<Self, CellError> {
        let (node_ids, nodes): (Vec<u64>, Vec<DVec3>) = nodes.into_iter().unzip();
        let limit = DVec3::splat(LARGEST_COORDINATE);
        if let Some(bad) = nodes.iter().position(|node| !node.abs().cmple(limit).all()) {
            return Err(CellError::Coordinate(node_ids[bad]));
        }
        if nodes.len() > MOST_CELLS {
            return Err(CellError::TooLarge);
        }
        Ok(Self {
            used: vec![false; nodes.len()],
            nodes,
            node_ids,
            kinds: Vec::new(),
            starts: vec![0],
            corners: Vec::new(),
            ids: Vec::new(),
            blocks: Vec::new(),
            block_names: Vec::new(),
        })
    }

    /// The nodes' positions.
    pub fn nodes(&self) -> &[DVec3] {
        &self.nodes
    }

    /// Whether it has no cell yet.
    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    /// Puts the cells that follow in the block of this name, which is new unless it is the last.
    pub fn start_block(&mut self, name: &str) {
        if self.block_names.last().is_none_or(|last| last != name) {
            self.block_names.push(name.to_owned());
        }
    }

    /// Adds a cell by the indices of its nodes. Those past its corners are only marked as used.
    pub fn add(&mut self, kind: CellKind, id: u64, nodes: &[u32]) -> Result<(), CellError> {
        let corners = nodes.get(..kind.corner_count()).ok_or(CellError::TooFewNodes(kind))?;
        if self.kinds.len() == MOST_CELLS {
            return Err(CellError::TooLarge);
        }
        self.mark_used(nodes)?;
        if self.block_names.is_empty() {
            self.start_block("");
        }
        self.corners.extend_from_slice(corners);
        self.starts.push(self.corners.len() as u32);
        self.kinds.push(kind);
        self.ids.push(id);
        self.blocks.push(self.block_names.len() as u32 - 1);
        Ok(())
    }

    /// Says that something which is no cell, such as a beam, uses these nodes.
    pub fn mark_used(&mut self, nodes: &[u32]) -> Result<(), CellError> {
        for &node in nodes {
            *self.used.get_mut(node as usize).ok_or(CellError::NoSuchNode)? = true;
        }
        Ok(())
    }

    /// Turns every solid cell of a kind inside out if most of them are, and says whether it did.
    /// It is for sources that may number corners either way round.
    pub fn follow_majority(&mut self, kind: CellKind) -> bool {
        let cells = || (0..self.kinds.len()).filter(|&cell| self.kinds[cell] == kind);
        let inverted = cells().filter(|&cell| signed_volume(kind, &self.points(cell)) < 0.0);
        if 2 * inverted.count() <= cells().count() {
            return false;
        }
        for cell in (0..self.kinds.len()).filter(|&cell| self.kinds[cell] == kind) {
            let corners = &mut self.corners[self.starts[cell] as usize..];
            let pairs = kind.mirror().iter().enumerate().filter(|&(from, &to)| from < to);
            pairs.for_each(|(from, &to)| corners.swap(from, to));
        }
        true
    }

    #[inline]
    pub(super) fn corners(&self, cell: usize) -> &[u32] {
        &self.corners[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    /// The positions of a cell's corners, and zeros after them.
    #[inline]
    pub(super) fn points(&self, cell: usize) -> [DVec3; 8] {
        let mut points = [DVec3::ZERO; 8];
        for (point, &node) in points.iter_mut().zip(self.corners(cell)) {
            *point = self.nodes[node as usize];
        }
        points
    }
}
