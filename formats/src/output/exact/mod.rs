//! What the formats that hold a B-rep need, and the model only implies.

mod bounds;
mod gaps;
mod joining;
mod nesting;
mod shells;

pub use bounds::{edge_points, loop_points, outer_loop, sole_point, vertex_loop};
pub use gaps::Fit;
pub use joining::as_spline;
pub use nesting::{Lump, fine_mesh, lumps};
pub use shells::{Shell, shells};
