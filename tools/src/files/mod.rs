//! Between paths and models.

mod digest;
mod folder;
mod input;
mod output;
mod scratch;
mod staged;

pub(crate) use digest::Digest;
pub(crate) use folder::{Asked, folder_of, is_same_file, normalised};
pub use input::{MemoryBudget, OpenOptions, open};
pub(crate) use input::{find_level, open_and_weigh};
pub(crate) use output::Target;
pub use output::{SaveOptions, save};
pub(crate) use staged::{Staged, Unfinished, remove_abandoned, resolve, write_whole};
