//! From the shape items of a representation to bodies.

mod assemble;
mod body;
mod bounded;
mod draft;
mod face;
mod members;
mod parameter_curves;
mod sheet;
mod tessellated;
mod twins;

pub use body::{DecodedBody, Shape, Shapes};
pub use parameter_curves::parameter_curves;
pub use twins::drop_twins;
