//! Takes off what archivers and text editors wrap round a model file.

mod archive;
mod foreign;
mod package;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use archive::expansion_limit;
pub(crate) use foreign::{Foreign, extension};
pub(crate) use package::Package;
pub use package::unpack;
pub use text::decode_text;
