//! The geometry of bodies, in passes that each predict from those before: topology, vertices, exact
//! geometry, sampled geometry and labels.

mod coder;
mod difference;
mod exact;
mod given;
mod labels;
mod points;
mod quadric;
mod sampled;
mod topology;
mod vertices;
mod weight;

pub use coder::BodyCoder;
pub use weight::weight;
