//! Curves and surfaces as plain values, in millimetres and radians.

mod aabb;
mod canonical;
mod closest;
mod curve;
mod equations;
mod frame;
mod interval;
mod inversion;
mod length;
mod nurbs;
mod oriented_box;
mod outer;
mod point_key;
mod similarity;
mod snapping;
mod surface;
#[cfg(test)]
mod tests;
mod triangle;

pub use aabb::Aabb;
pub(crate) use closest::descend;

pub use curve::{Curve, Segment};
pub(crate) use equations::Equations;
pub use frame::Frame;
pub use interval::Interval;
pub use nurbs::{Knots, MAX_DEGREE, NurbsCurve, NurbsError, NurbsSurface};
pub use oriented_box::oriented_diagonal;
pub(crate) use outer::outer;
pub(crate) use point_key::PointPool;
pub use point_key::{PointKey, point_key};
pub use similarity::similarity_scale;
pub use snapping::snap_to_surfaces;
pub use surface::{Domain, Surface};
pub use triangle::distance_to_segment;
pub(crate) use triangle::{distance_to_triangle, sides, triangle_area};
