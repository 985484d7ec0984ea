//! Turns a body into triangles that cannot leak.
//!
//! Each edge is sampled once, in space, and faces use those points by index. Each face is laid out
//! in its surface's parameters, triangulated there, and refined by measured distance and angle.

mod body;
mod creases;
mod edges;
mod extent;
mod face;
mod forecast;
mod orientation;
mod quality;
mod rounds;
mod sampling;
mod stored;
#[cfg(test)]
mod tests;

pub(crate) use body::{Layout, healed_with_layout, inspect_body, mesh_with_layout, rough_shell};
pub use body::{MeshedBody, TracedBody, measure_body, mesh_body, trace_body};
pub use extent::{body_bounds, outline_points};
pub use face::Flaw;
pub use forecast::forecast_triangles;
pub use quality::{Limits, Quality, QualityError, Tolerance};
pub(crate) use sampling::{curve_points, sample_curve};
