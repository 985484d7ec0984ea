//! What the readers of meshes share: from loose polygons to H-Mesh bodies.

mod builder;
mod outcome;
mod polygon;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use builder::{Corner, FaceKey, Facets};
pub(crate) use outcome::{Outcome, WIREFRAME, add_flat_tree};
pub(crate) use polygon::triangulate;
pub(crate) use words::{is_blank, line_at, number, quoted, trimmed, words};
