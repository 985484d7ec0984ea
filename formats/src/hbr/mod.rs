//! `.hbr`, the compact binary encoding of a lightweight model. `docs/hbr.md` specifies it.
//!
//! Every block is coded by one function that both writes and reads: it takes what is to be written,
//! if anything, and returns what a reader gets. So a writer always knows what it has stored.

mod attachments;
mod body;
mod container;
mod extended;
mod levels;
mod reader;
mod shards;
mod stream;
mod tree;
mod writer;

pub use attachments::edit_attachments;
pub use container::recognise;
pub use reader::{read, read_part, read_tree};
pub use shards::{Merged, Merger, ShardLabel};
pub use writer::write;
