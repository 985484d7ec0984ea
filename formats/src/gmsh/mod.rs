//! Gmsh meshes, versions 2 and 4.1, text or binary.

mod elements;
mod reader;

pub use reader::read;
pub(crate) use reader::recognise;
