//! Analysis meshes, and the measures of their cells.
//!
//! A *facet* is what a cell shares with a neighbour: a face of a solid cell, or a side of a triangle
//! or quad. A *patch* is a triangle or quad that lies on a face of a solid cell, as those that carry
//! boundary conditions do.

mod draft;
mod kind;
mod mesh;
mod neighbours;
mod nodes;
mod shape;
mod values;

pub use draft::{CellDraft, CellError};
pub use kind::CellKind;
pub use mesh::{CellMesh, Ring};
pub(crate) use nodes::{distances_off, hanging_nodes};
pub use values::{CellValues, Measure};
