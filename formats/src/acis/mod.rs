//! The ACIS reader, for text and binary files from Spatial's kernel and from Autodesk's.
//!
//! It indexes the records in one pass, and then decodes in parallel only what the bodies lead to.
//! The model is the same for any number of threads.

mod document;
mod fill;
mod geometry;
mod labels;
mod origin;
mod pieces;
mod shape;
mod syntax;
#[cfg(test)]
mod tests;

pub use document::read;
pub(crate) use syntax::recognise;
