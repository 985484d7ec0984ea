//! 3D PDF: the model as PRC, behind a poster picture, and a table of its findings or its parts.

mod contents;
mod document;
mod fonts;
mod layout;
mod poster;
mod prc;
mod tables;
mod views;
mod widths;

pub use contents::{Contents, Finding};
pub use document::write;
