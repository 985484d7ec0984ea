//! Splines that follow a curve or surface with no exact B-spline form.

mod cubic;
mod curve;
mod surface;
