use std::sync::Arc;

use bevy_ecs::component::Component;
use bevy_ecs::entity::Entity;
use glam::{DAffine3, DVec3};
use smallvec::SmallVec;

use super::shelf::{MemberCounts, Shelved};
use crate::geometry::Aabb;
use crate::topology::{BodyKind, Colour, Loops};

/// A node of the product tree. It also has a [`Name`] and a [`Paint`].
#[derive(Clone, Component, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The instance that holds this one; none for a root.
    pub parent: Option<Entity>,
    /// From this instance's frame to its parent's. It may mirror or scale.
    pub placement: DAffine3,
    /// The part that it shows. An assembly is a part too, usually with no bodies.
    pub part: Entity,
}

/// Geometry that exists once, however often it is placed. It also has a [`Name`], [`Metadata`] and
/// a [`Paint`].
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct Part {
    /// Its bodies.
    pub bodies: Vec<Entity>,
}

/// A solid or sheet. It also has a [`Name`], [`SourceId`], [`Paint`] and [`Bounds`], and a
/// [`Mesh`](crate::mesh::Mesh) once tessellated.
///
/// Under a memory budget its lists are empty and its mesh is no component.
/// [`Model::brep`](super::Model::brep) and [`Model::mesh`](super::Model::mesh) work either way.
#[derive(Clone, Component, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Solid or sheet.
    pub kind: BodyKind,
    /// Its faces.
    pub faces: Vec<Entity>,
    /// Its edges.
    pub edges: Vec<Entity>,
    /// Its vertices.
    pub vertices: Vec<Entity>,
    /// Its members, if they are on the world's [`Shelf`](super::Shelf). The lists are then empty.
    #[doc(hidden)]
    pub shelved: Option<Shelved>,
}

impl Body {
    /// How many members it has, wherever they are kept.
    #[doc(hidden)]
    pub fn counts(&self) -> MemberCounts {
        let [faces, edges, vertices] = [&self.faces, &self.edges, &self.vertices].map(Vec::len);
        self.shelved.map_or(MemberCounts { faces, edges, vertices }, |shelved| shelved.counts)
    }
}

/// A body's box in its part's frame; empty until it is measured.
#[derive(Clone, Component, Copy, Debug, Default, PartialEq)]
pub struct Bounds(pub Aabb);

/// The distance τ, in mm, within which two edges of a body count as one. A body gets it when it
/// needs sewing.
#[derive(Clone, Component, Copy, Debug, PartialEq)]
pub struct SewTolerance(pub f64);

/// What a body's H-Mesh faces and polylines were sampled for. A body with none has only exact
/// geometry, or meshes that came as such.
#[derive(Clone, Component, Copy, Debug, PartialEq)]
pub struct Accuracy {
    /// The most, in mm, that they lie from the true shape once stored.
    pub tolerance: f64,
    /// The share of that, in mm, which sampling left unused, and by which a file may move a point.
    pub slack: f64,
    /// The most, in degrees, that the true normal turns along a side of a triangle.
    pub angle: f64,
}

/// On an instance that stands for a repeated body: the source's ids for that copy, since the part
/// holds those of the first.
#[derive(Clone, Component, Debug, Eq, PartialEq)]
pub struct CopyIds {
    /// The body's id.
    pub body: u64,
    /// The id of each face, in the order of the shared body's faces.
    pub faces: Arc<[u64]>,
}

/// Makes an entity a face. It also has a [`SourceId`], a [`Paint`], and a
/// [`Surface`](crate::geometry::Surface) or a [`TriangleSet`](crate::topology::TriangleSet).
#[derive(Clone, Component, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boundary {
    /// Its edges.
    pub loops: Loops<Entity>,
    /// Whether the outside is opposite to the surface's normal.
    pub reversed: bool,
}

/// Makes an entity an edge: its first and last vertex. It also has a [`SourceId`], [`Owners`], and
/// a [`Curve`](crate::geometry::Curve), a [`Polyline`](crate::topology::Polyline) or both.
#[derive(Clone, Component, Copy, Debug, PartialEq)]
pub struct Ends(pub [Entity; 2]);

/// The faces along an edge, once for each pass. More than two is legal.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct Owners(pub SmallVec<[Entity; 2]>);

/// Makes an entity a vertex. It also has a [`SourceId`].
#[derive(Clone, Component, Copy, Debug, PartialEq)]
pub struct Point(pub DVec3);

/// The id that the source file gives a body, face, edge or vertex.
#[derive(Clone, Component, Copy, Debug, Eq, Hash, PartialEq)]
pub struct SourceId(pub u64);

/// What the source calls it; may be empty.
#[derive(Clone, Component, Debug, Default, Eq, PartialEq)]
pub struct Name(pub String);

/// Named facts about a part, such as its number and description.
#[derive(Clone, Component, Debug, Default, Eq, PartialEq)]
pub struct Metadata(pub Vec<(String, String)>);

/// An entity's own colour. A face shows that of its outermost instance with one, else its own, else
/// its body's, else its part's.
#[derive(Clone, Component, Copy, Debug, Default, Eq, PartialEq)]
pub struct Paint(pub Option<Colour>);
