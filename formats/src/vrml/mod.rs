//! VRML 1.0 and 2.0, in metres with +Y up.
//!
//! The writer nests plain groups as body, face and patch, and the reader rebuilds faces, edges and
//! vertices wherever it finds that nesting.

mod names;
mod reading;
#[cfg(test)]
mod tests;
mod version;
mod writing;

pub use reading::read;
pub(crate) use reading::recognise;
pub use version::{UnknownVersion, Version};
pub use writing::write;
