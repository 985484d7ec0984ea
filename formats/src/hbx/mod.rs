//! `.hbx`, a lightweight model as zlib-compressed XML. `docs/hbx.md` specifies it.

mod packing;
mod reading;
mod text;
mod writing;

pub use reading::read;
pub(crate) use reading::recognise;
pub use writing::write;
