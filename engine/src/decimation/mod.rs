//! Fewer triangles for a body, at the least deviation.
//!
//! Points of its mesh are removed one by one, the cheapest first, and none is moved. Vertices stay,
//! and so do the borders of H-Mesh faces. A point on any other edge goes from both its faces at once,
//! so a closed, manifold mesh stays so. That it does not cross itself is not promised.

mod body;
mod net;
mod rebuilding;
mod removal;
#[cfg(test)]
mod tests;

pub use body::{Decimated, Step, Survey, decimate, most_triangles, survey};
pub use rebuilding::Spare;
