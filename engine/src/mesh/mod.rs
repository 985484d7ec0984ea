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
pub(crate) use measures::unbalanced;
pub use measures::{Measures, open_edges};
pub use sides::Side;
pub use weave::weave;
