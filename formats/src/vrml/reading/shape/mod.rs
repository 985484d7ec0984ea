//! The geometry of shapes.

mod generated;
mod look;
mod polygons;
mod primitives;
mod smoothing;

pub use polygons::{Polygons, corner_count};
pub use primitives::{is_primitive, primitive};
pub use smoothing::area_vector;
