//! Bodies made of the faces of others.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::brep::{Brep, Edge, Face, FaceGeometry};
use super::loops::Loops;

/// Less than one face in so many is not worth a table of the whole body.
const SMALL_SELECTION: usize = 8;

/// The new places of the members of a selection.
enum Places {
    Table(Vec<u32>),
    Map(FxHashMap<u32, u32>),
}

impl Places {
    const NONE: u32 = u32::MAX;

    fn new(is_much: bool, members: usize) -> Self {
        if is_much {
            Self::Table(vec![Self::NONE; members])
        } else {
            Self::Map(FxHashMap::default())
        }
    }

    fn slot(&mut self, member: u32) -> &mut u32 {
        match self {
            Self::Table(table) => &mut table[member as usize],
            Self::Map(map) => map.entry(member).or_insert(Self::NONE),
        }
    }

    fn get_or(&mut self, member: u32, new: impl FnOnce() -> u32) -> u32 {
        let slot = self.slot(member);
        if *slot == Self::NONE {
            *slot = new();
        }
        *slot
    }
}

impl Edge<'_> {
    pub(crate) fn borrowed(&self) -> Edge<'_> {
        let curve = self.curve.as_deref().map(Cow::Borrowed);
        let polyline = self.polyline.as_deref().map(Cow::Borrowed);
        Edge { source: self.source, ends: self.ends, curve, polyline }
    }
}

impl Face<'_> {
    /// The same face within other `loops`, with no copy of its geometry.
    pub(crate) fn within(&self, loops: Loops) -> Face<'_> {
        let geometry = match &self.geometry {
            FaceGeometry::Exact(surface) => FaceGeometry::Exact(Cow::Borrowed(&**surface)),
            FaceGeometry::Meshed(set) => FaceGeometry::Meshed(Cow::Borrowed(&**set)),
        };
        let Self { source, reversed, colour, .. } = *self;
        Face { source, geometry, reversed, loops, colour }
    }

    /// Makes its other side the outside.
    pub(crate) fn turn_over(&mut self) {
        self.loops = self.loops.reversed_where(|_| true);
        match &mut self.geometry {
            FaceGeometry::Exact(_) => self.reversed ^= true,
            FaceGeometry::Meshed(set) => {
                let set = set.to_mut();
                set.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
                set.normals.iter_mut().for_each(|normal| *normal = -*normal);
            }
        }
    }
}

impl<'a> Brep<'a> {
    /// The same body, with no copy of its geometry.
    pub(crate) fn borrowed(&self) -> Brep<'_> {
        let mut brep = Brep { kind: self.kind, ..Brep::default() };
        brep.append(self);
        brep
    }

    /// Adds the members of `other` after its own.
    pub(crate) fn append(&mut self, other: &'a Brep) {
        let (vertices, edges) = (self.vertices.len() as u32, self.edges.len() as u32);
        self.vertices.extend(&other.vertices);
        let shifted =
            |edge: &'a Edge| Edge { ends: edge.ends.map(|end| end + vertices), ..edge.borrowed() };
        self.edges.extend(other.edges.iter().map(shifted));
        self.faces.extend(
            other.faces.iter().map(|face| face.within(face.loops.map(|edge| edge + edges))),
        );
    }

    /// Some of its faces, with the edges and vertices that they use. Edges keep their order.
    pub(crate) fn select(&self, faces: &[u32]) -> Brep<'_> {
        let face = |&face: &u32| {
            let face = &self.faces[face as usize];
            face.within(face.loops.clone())
        };
        let edge = |edge: u32| self.edges[edge as usize].borrowed();
        self.revised(faces.iter().map(face).collect(), self.edges.len(), edge)
    }

    /// A body of these `faces`, whose loops name some of `edge_count` edges between this body's
    /// vertices. It has only the edges and vertices that they use, and the edges keep their order.
    pub(crate) fn revised<'b>(
        &self,
        mut faces: Vec<Face<'b>>,
        edge_count: usize,
        edge: impl Fn(u32) -> Edge<'b>,
    ) -> Brep<'b> {
        let is_much = faces.len() * SMALL_SELECTION > self.faces.len();
        let (mut used, mut edge_places) = (Vec::new(), Places::new(is_much, edge_count));
        for pass in faces.iter().flat_map(|face| face.loops.uses()) {
            edge_places.get_or(pass.edge, || {
                used.push(pass.edge);
                0
            });
        }
        used.sort_unstable();
        let (mut vertices, mut vertex_places) =
            (Vec::new(), Places::new(is_much, self.vertices.len()));
        let take = |(index, place): (u32, u32)| {
            *edge_places.slot(index) = place;
            let edge = edge(index);
            let ends = edge.ends.map(|end| {
                vertex_places.get_or(end, || {
                    vertices.push(self.vertices[end as usize]);
                    vertices.len() as u32 - 1
                })
            });
            Edge { ends, ..edge }
        };
        let edges = used.into_iter().zip(0..).map(take).collect();
        for face in &mut faces {
            face.loops = face.loops.map(|edge| *edge_places.slot(edge));
        }
        Brep { kind: self.kind, vertices, edges, faces }
    }
}
