//! Which vertices, edges and faces meet, coded by walking the loops of face after face.

mod arrangement;
mod numbering;
mod ranked;
mod skeleton;
mod trail;
mod walk;

pub use arrangement::arrange;
pub use numbering::{Numbering, Pass};
pub use skeleton::{CurveKind, FaceKind, Link, Skeleton};
pub use walk::code;
