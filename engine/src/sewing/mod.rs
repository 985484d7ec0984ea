//! Makes faces share the edges and vertices that they hold separately, and sorts them into bodies.
//!
//! [`sew`] goes by shape alone. [`rejoin`] mends what the ids of a body already imply.

mod border;
mod exact;
mod facets;
mod hausdorff;
mod joints;
mod loops;
mod nesting;
mod shells;
mod stitch;
#[cfg(test)]
mod tests;
mod twins;

pub use border::Gap;
pub use shells::SewnBody;
pub use stitch::{needs_sewing, rejoin, sew, sew_for_meshing};
