//! STL: bare triangles with no unit. Both forms are read, and the binary one is written.

mod binary;
mod reader;
#[cfg(test)]
mod tests;
mod text;
mod writer;

pub(crate) use binary::has_stated_length;
pub use reader::read;
pub(crate) use reader::recognise;
pub use writer::write;
