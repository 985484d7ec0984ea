//! How much each feature of a model matters, by feature shape complexity.
//!
//! The equations are those of Kwon, Mun, Kim and Han, "Feature shape complexity: a new criterion
//! for the simplification of feature-based 3D CAD models" (2016).

mod score;
#[cfg(test)]
mod tests;
mod units;

pub use score::{Metric, Score, Sign, Traits, score};
pub use units::body_units;
pub(crate) use units::{edge_units, face_units};
