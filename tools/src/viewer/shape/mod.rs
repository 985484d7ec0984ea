//! The record of one shape's mesh.

mod creases;
mod drawing;
mod facts;
mod meshing;

pub use meshing::{Detail, has_exact_faces, shape_record};
