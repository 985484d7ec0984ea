use bevy_ecs::component::Component;

/// The edges of a body whose faces hold different samples of them, until it is healed.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct Cracks {
    /// For each such edge, how each of its faces has it.
    pub edges: Vec<Vec<Lip>>,
    /// Samples closer than this, in mm, become one.
    pub(crate) threshold: f64,
}

/// One face's samples of an edge.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Lip {
    /// An index of the mesh's patches.
    pub(crate) face: usize,
    /// Indices of the mesh's points from the edge's start to its end, both included.
    pub(crate) points: Vec<u32>,
    /// Whether the face's triangles run along it from end to start.
    pub(crate) reversed: bool,
}
