//! The graph of one file's parts, with the shapes of each still to be decoded.

mod builder;
mod items;
mod leftovers;
mod usages;

pub use builder::Structure;
