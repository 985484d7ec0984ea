//! Takes off what archivers and text editors wrap round a model file.

mod archive;
mod foreign;
mod others;
mod package;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use foreign::{Foreign, extension};
pub(crate) use others::OtherFiles;
pub(crate) use package::Package;
pub use package::unpack;
pub use text::decode_text;
