//! Changes the attachments of a file without coding its geometry again.

use hybrep_engine::model::Attachment;

use super::container::{BlockReader, BlockWriter, HEADER_BYTES};
use super::extended;
use super::reader::read_contents;
use crate::ReadError;

/// The same file with its attachments as `edit` leaves them. Every block but the extended one keeps
/// its bytes, and that one all else that it says.
pub fn edit_attachments(
    bytes: &[u8],
    edit: impl FnOnce(&mut Vec<Attachment>),
) -> Result<Vec<u8>, ReadError> {
    let mut contents = read_contents(bytes)?;
    edit(&mut contents.attachments);
    let stream = extended::encode(&contents, &mut contents.clone()).map_err(ReadError::new)?;

    let mut blocks = BlockReader::new(bytes)?;
    let [model, old] = [blocks.block()?, blocks.block()?];
    let (mut edited, tree) = (Vec::new(), model.payload()?);
    BlockWriter::new(&mut edited, blocks.has_levels)
        .and_then(|mut out| out.write(model.bodies, tree).and_then(|()| out.write(0, &stream)))
        .map_err(|cause| ReadError::new(cause.to_string()))?;
    edited.extend_from_slice(&bytes[HEADER_BYTES + (model.bytes() + old.bytes()) as usize..]);

    // The result takes the place of what may be the only copy.
    if read_contents(&edited)?.attachments != contents.attachments {
        return Err(ReadError::new("the attachments do not read back as they were written"));
    }
    Ok(edited)
}
