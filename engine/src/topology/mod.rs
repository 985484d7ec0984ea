//! One body as plain arrays: what readers build, and what the geometry functions work on.

mod brep;
mod colour;
mod courses;
mod cycles;
mod facets;
mod groups;
mod loops;
mod selection;

pub use brep::{BodyKind, Brep, Edge, Face, FaceGeometry, Vertex};
pub use colour::Colour;
pub(crate) use cycles::{simple_cycles, simple_loops};
pub use facets::{Polyline, TriangleSet};
pub(crate) use groups::Groups;
pub(crate) use loops::Pass;
pub use loops::{EdgeUse, Loops};
