//! Sews meshes that have no edges, by taking each triangle for a face.

mod sew;
mod soup;
mod stitched;

pub(super) use sew::{is_mesh, sew};
