//! Wavefront OBJ, with its colours as MTL. It is written in millimetres, with one object for each
//! placed instance.

mod materials;
mod objects;
mod reading;

pub use materials::Materials;
pub use objects::write;
pub use reading::read;
pub(crate) use reading::recognise;
