//! Finds bodies that are copies of one another, turned, moved or mirrored.
//!
//! Counts and spread sort the bodies into small classes. Within a class, three landmarks propose a
//! motion, the other landmarks screen it, and then every edge and face must have its counterpart.

mod correspondence;
mod groups;
mod landmarks;
mod likeness;
mod motions;
#[cfg(test)]
mod tests;

pub use groups::{Group, Repeat, Specimen, find_repeats, is_repeat};
