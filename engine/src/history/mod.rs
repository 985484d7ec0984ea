//! A part as the features that made it, and the solid that any of them leave.
//!
//! The features' solids are meshed and combined by mesh Booleans. Each triangle remembers its face,
//! so the result gets its exact surfaces back.

mod booleans;
mod contacts;
mod faces;
mod features;
mod meshing;
mod operation;
mod planes;
#[cfg(test)]
mod tests;
mod workpiece;

pub use contacts::Contacts;
pub use faces::Built;
pub use operation::{History, Operation};
pub use workpiece::Workpiece;
