//! The IGES reader, for versions up to 5.3 in the fixed-line ASCII form.
//!
//! Solids and shells keep the file's topology. All other faces of a part make one sheet, in which
//! each has edges of its own until they are sewn. The model is the same for any number of threads.

mod assembly;
mod attributes;
mod geometry;
mod notes;
mod shape;
mod structure;
mod syntax;
#[cfg(test)]
mod tests;
mod usage;

pub use assembly::read;
pub(crate) use syntax::recognise;
