//! PRC (ISO 14739-1), version 8137, with neither of its lossy compressions.

mod bits;
mod container;
mod curves;
mod exponents;
mod kind;
mod markers;
mod scene;
mod styles;
mod surfaces;
mod tessellation;
mod topology;
mod tree;

pub use container::deflated;
pub use scene::{bounds, encode};
