//! The STEP reader and writer, for AP203, AP214 and AP242.
//!
//! The reader indexes the bytes in parallel, and then decodes only what a product's shape leads to. The
//! model is the same for any number of threads.

mod bodies;
mod contents;
mod geometry;
mod library;
mod notes;
mod product;
mod shape;
mod style;
mod syntax;
#[cfg(test)]
mod tests;
mod writing;

pub use library::read;
pub(crate) use syntax::recognise;
pub use writing::{Schema, UnknownSchema, write};
