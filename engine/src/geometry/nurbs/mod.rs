//! Rational B-spline curves and surfaces.

mod curve;
mod following;
mod grid;
mod isocurve;
mod knots;
mod projection;
mod surface;
mod vectors;

pub use curve::NurbsCurve;
pub use knots::{Knots, MAX_DEGREE, NurbsError};
pub use surface::NurbsSurface;
