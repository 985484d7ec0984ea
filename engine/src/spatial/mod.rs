//! Nearest points, rays and contact on meshes, and on assemblies of placed meshes.

mod box_tree;
mod scene;
mod triangle_tree;
mod triangles;

pub(crate) use box_tree::BoxTree;
pub use scene::{Occupant, Scene};
pub(crate) use triangle_tree::Aim;
pub use triangle_tree::{Nearest, TriangleTree};
pub(crate) use triangles::crossing;
