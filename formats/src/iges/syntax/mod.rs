//! From bytes to entities and their parameters.

mod columns;
mod entry;
mod fault;
mod fields;
mod file;
mod global;
pub mod kind;
mod records;

pub use entry::Entry;
pub use fault::{Decoded, Fault, Id};
pub use fields::Fields;
pub use file::File;
pub use records::recognise;
