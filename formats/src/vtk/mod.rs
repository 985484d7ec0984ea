//! VTK's files: the legacy form, and the XML forms VTU, VTP and VTS.

mod arrays;
mod legacy;
mod piece;
mod writer;
mod xml;

pub use writer::write;

use hybrep_engine::model::Model;

use crate::error::ReadError;
use crate::reading::ReadOptions;

/// Whether unpacked bytes start as a VTK file of either form.
pub(crate) fn recognise(bytes: &[u8]) -> bool {
    legacy::recognise(bytes) || xml::recognise(bytes)
}

/// Reads an [unpacked](crate::unpack) unstructured grid, structured grid or set of polygons, with a
/// zone for each piece. Cells and nodes are numbered from 0.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    if legacy::recognise(bytes) { legacy::read(bytes, options) } else { xml::read(bytes, options) }
}
