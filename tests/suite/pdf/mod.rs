//! 3D PDF, read back by a decoder that shares only a table of codes with the writer.

mod bits;
mod exact;
mod geometry;
pub mod reader;
mod reports;
