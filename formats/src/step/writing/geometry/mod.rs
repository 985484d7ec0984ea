//! Curves and surfaces, in the forms that an advanced face may have.

mod curves;
mod splines;
mod surfaces;

pub use curves::edge_curve;
pub use surfaces::{face_surface, is_advanced};
