//! Nearest points, rays and contact on meshes, and on assemblies of placed meshes.

mod box_tree;
mod scene;
mod triangle_tree;
mod triangles;

pub(crate) use box_tree::BoxTree;
pub use scene::{Occupant, Scene};
pub use triangle_tree::TriangleTree;
pub(crate) use triangle_tree::{Aim, Nearest};
pub(crate) use triangles::crossing;
