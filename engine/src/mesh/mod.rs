//! The triangle mesh of a body, and what can be measured on it.

mod body_mesh;
mod cracks;
mod enclosure;
mod healing;
mod measures;
mod sides;
mod weave;

pub use body_mesh::{Corner, Mesh, Patch};
pub use cracks::{Cracks, Lip};
pub use enclosure::enclosure;
pub(crate) use enclosure::is_inside;
pub use measures::Measures;
pub(crate) use measures::{open_edges, unbalanced};
pub use sides::Side;
pub use weave::weave;
