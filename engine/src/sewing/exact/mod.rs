//! Sews faces that are bounded by loops of edges.

mod faces;
mod sew;
mod stitched;

pub(super) use sew::{is_loose, sew};
