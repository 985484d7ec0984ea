//! Between paths and models.

mod folder;
mod input;
mod output;
mod scratch;
mod staged;

pub(crate) use folder::folder_of;
pub use input::{MemoryBudget, OpenOptions, open};
pub(crate) use input::{find_level, open_and_weigh};
pub(crate) use output::Target;
pub use output::{SaveOptions, save};
pub(crate) use staged::{Staged, Unfinished, resolve};
