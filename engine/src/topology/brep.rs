use std::borrow::Cow;

use glam::DVec3;

use super::colour::Colour;
use super::facets::{Polyline, TriangleSet};
use super::loops::Loops;
use crate::geometry::{Curve, Surface};

/// What a body's source says it is.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub enum BodyKind {
    /// It encloses a volume, perhaps with voids.
    #[default]
    Solid,
    /// Its faces may have free edges.
    Sheet,
}

/// One body, its members linked by index. A reader builds one that owns its geometry; a
/// [`Model`](crate::model::Model) lends one that borrows from its components.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Brep<'a> {
    /// Solid or sheet.
    pub kind: BodyKind,
    /// The ends of the edges.
    pub vertices: Vec<Vertex>,
    /// Each edge once, however many faces it bounds.
    pub edges: Vec<Edge<'a>>,
    /// The faces of all shells.
    pub faces: Vec<Face<'a>>,
}

/// The end of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    /// Its id in the source file.
    pub source: u64,
    /// Its position, which may lie a little off the curves that meet there.
    pub point: DVec3,
}

/// An edge. With neither curve nor polyline it is straight; with both it is a hybrid edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge<'a> {
    /// Its id in the source file.
    pub source: u64,
    /// Its first and last vertex along the curve; the same one for a closed edge.
    pub ends: [u32; 2],
    /// The exact form.
    pub curve: Option<Cow<'a, Curve>>,
    /// The sampled form.
    pub polyline: Option<Cow<'a, Polyline>>,
}

/// A face.
#[derive(Clone, Debug, PartialEq)]
pub struct Face<'a> {
    /// Its id in the source file.
    pub source: u64,
    /// Exact or meshed.
    pub geometry: FaceGeometry<'a>,
    /// Whether the outside is opposite to the surface's normal. Always false for a meshed face.
    pub reversed: bool,
    /// The boundary.
    pub loops: Loops,
    /// Its own colour, if it differs from the body's.
    pub colour: Option<Colour>,
}

/// The shape of a face.
#[derive(Clone, Debug, PartialEq)]
pub enum FaceGeometry<'a> {
    /// An H-Brep face.
    Exact(Cow<'a, Surface>),
    /// An H-Mesh face.
    Meshed(Cow<'a, TriangleSet>),
}

impl Edge<'_> {
    /// An edge along `curve`.
    pub fn exact(source: u64, ends: [u32; 2], curve: Curve) -> Self {
        Self { source, ends, curve: Some(Cow::Owned(curve)), polyline: None }
    }

    /// Whether it is exactly the segment between its ends.
    #[doc(hidden)]
    pub fn is_straight(&self) -> bool {
        matches!(
            (self.curve.as_deref(), &self.polyline),
            (Some(Curve::Line { .. }), _) | (None, None)
        )
    }
}

impl Face<'_> {
    /// An H-Brep face with no colour of its own.
    pub fn exact(source: u64, surface: Surface, reversed: bool, loops: Loops) -> Self {
        let geometry = FaceGeometry::Exact(Cow::Owned(surface));
        Self { source, geometry, reversed, loops, colour: None }
    }

    /// An H-Mesh face with no edges and no colour of its own.
    pub fn meshed(source: u64, triangles: TriangleSet) -> Self {
        let geometry = FaceGeometry::Meshed(Cow::Owned(triangles));
        Self { source, geometry, reversed: false, loops: Loops::default(), colour: None }
    }

    /// The surface of an H-Brep face.
    pub fn surface(&self) -> Option<&Surface> {
        match &self.geometry {
            FaceGeometry::Exact(surface) => Some(surface),
            FaceGeometry::Meshed(_) => None,
        }
    }
}

impl Brep<'_> {
    /// The same body, owning its geometry.
    pub fn into_owned(self) -> Brep<'static> {
        let edge = |Edge { source, ends, curve, polyline }| Edge {
            source,
            ends,
            curve: curve.map(own),
            polyline: polyline.map(own),
        };
        let face = |Face { source, geometry, reversed, loops, colour }| {
            let geometry = match geometry {
                FaceGeometry::Exact(surface) => FaceGeometry::Exact(own(surface)),
                FaceGeometry::Meshed(set) => FaceGeometry::Meshed(own(set)),
            };
            Face { source, geometry, reversed, loops, colour }
        };
        Brep {
            kind: self.kind,
            vertices: self.vertices,
            edges: self.edges.into_iter().map(edge).collect(),
            faces: self.faces.into_iter().map(face).collect(),
        }
    }

    /// The edges that loops pass an odd number of times, so that they lie on a rim.
    #[doc(hidden)]
    pub fn free_edges(&self) -> impl Iterator<Item = &Edge<'_>> {
        let mut is_odd = vec![false; self.edges.len()];
        let passes = self.faces.iter().flat_map(|face| face.loops.uses());
        passes.for_each(|pass| is_odd[pass.edge as usize] ^= true);
        self.edges.iter().zip(is_odd).filter(|(_, is_odd)| *is_odd).map(|(edge, _)| edge)
    }

    /// The positions of an edge's start and end.
    pub fn end_points(&self, edge: &Edge) -> [DVec3; 2] {
        edge.ends.map(|vertex| self.vertices[vertex as usize].point)
    }
}

fn own<T: Clone>(value: Cow<T>) -> Cow<'static, T> {
    Cow::Owned(value.into_owned())
}
