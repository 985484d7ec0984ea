use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::archive::{GZIP_MAGIC, ZIP_MAGIC, Zip, expand, gunzip};
use super::text::{is_utf16, without_text_marks};
use crate::error::ReadError;
use crate::reading::expansion_limit;
use crate::stl::has_stated_length;

/// Enough for a gzipped `.stpZ` inside a zip.
const MOST_LAYERS: usize = 3;
/// Enough to tell UTF-16 with no mark.
const OPENING_BYTES: u64 = 128;

/// The content of a file: out of its gzip or its zip of one model, with no byte-order mark, and
/// with UTF-16 turned into UTF-8. A plain file is borrowed.
///
/// An archive may expand to 200 times its size, or to 64 MiB if that is more.
pub fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    Package::open(bytes).map(|package| package.content)
}

/// A file's [unpacked](unpack) content, and the zip that it came from.
pub struct Package<'a> {
    content: Cow<'a, [u8]>,
    /// The archive, and the model's name in it.
    zip: Option<(Cow<'a, [u8]>, String)>,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let limit = expansion_limit(bytes.len());
        let (mut content, mut zip) = (Cow::Borrowed(bytes), None);
        for _ in 0..=MOST_LAYERS {
            if content.starts_with(GZIP_MAGIC) {
                content = gunzip(&content, limit)?.into();
            } else if content.starts_with(ZIP_MAGIC) {
                let mut archive = Zip::open(&content)?;
                let name = archive.model()?;
                let index = archive.names().position(|member| member == name);
                let member = archive.extract(index.unwrap_or(usize::MAX), limit)?;
                zip = Some((std::mem::replace(&mut content, member.into()), name));
            } else if is_deflated_utf16(&content) {
                let mut text = Vec::new();
                expand(ZlibDecoder::new(&*content), &mut text, limit, "zlib")?;
                content = text.into();
            } else {
                // The title of a binary STL may start with a byte-order mark.
                let is_binary = has_stated_length(&content);
                let content = if is_binary { content } else { without_text_marks(content) };
                return Ok(Self { content, zip });
            }
        }
        Err(ReadError::new(format!("archives are nested more than {MOST_LAYERS} deep")))
    }

    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// The archive that it came from, and the model's path in that.
    pub fn zip(&self) -> Option<(&[u8], &str)> {
        self.zip.as_ref().map(|(packed, name)| (&packed[..], name.as_str()))
    }
}

/// Whether [`unpack`] would inflate anything.
pub fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(GZIP_MAGIC) || bytes.starts_with(ZIP_MAGIC) || is_deflated_utf16(bytes)
}

/// An .hbx file is a zlib stream, which its reader inflates as it goes if the text is UTF-8.
fn is_deflated_utf16(content: &[u8]) -> bool {
    let mut opening = Vec::new();
    ZlibDecoder::new(content).take(OPENING_BYTES).read_to_end(&mut opening).is_ok()
        && is_utf16(&opening)
}
