//! Finds the faults of a body as it stands, and measures each against its thresholds.
//!
//! A *co-edge* is an edge as one face has it: the file's curve in that face's parameters, or else the
//! edge's foot on the surface. A *co-vertex* is the same for a vertex.

mod catalogue;
mod co_edges;
mod crossings;
mod defect;
mod gaps;
mod meshes;
mod parameter_curves;
mod profile;
mod shapes;
mod shells;
mod spread;
#[cfg(test)]
mod tests;
mod thresholds;

pub use catalogue::Test;
pub use co_edges::CoEdges;
pub use defect::{Defect, Member};
pub use gaps::{check_edges, check_faces, check_vertices};
pub use meshes::{CellReport, Ranges, check_cells};
pub use parameter_curves::{ParameterCurve, ParameterCurves};
pub use profile::{Profile, ProfileError};
pub use shapes::check_shapes;
pub use shells::check_shells;
pub use spread::{Extreme, Spread};
pub use thresholds::{Grade, Thresholds};
