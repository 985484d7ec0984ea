//! The OBJ reader.

mod bodies;
mod cells;
mod library;
mod listing;
mod statements;
#[cfg(test)]
mod tests;

pub use bodies::read;
pub use statements::recognise;
