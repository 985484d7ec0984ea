//! Gzip and zip, and the limit on how far they may expand.

use std::io::{Cursor, Read};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::foreign::{Foreign, extension};
use crate::error::ReadError;
use crate::reading::{MOST_EXPANSION, file_name, printable};

pub const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";
pub const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

const MODELS: &str =
    "step stp stpz p21 iges igs sat sab smt smb smbh wrl vrml wrz stl obj glb gltf hbr hbx";
/// What comes with a model.
const COMPANIONS: &str =
    "txt md pdf htm html url rtf doc docx json xml ini db mtl bin png jpg jpeg";

/// Joins every member, and ignores padding after the last.
pub fn gunzip(mut packed: &[u8], limit: usize) -> Result<Vec<u8>, ReadError> {
    let mut content = Vec::new();
    while packed.starts_with(GZIP_MAGIC) {
        expand(GzDecoder::new(&mut packed), &mut content, limit, "gzip")?;
    }
    Ok(content)
}

pub struct Zip<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Zip<'a> {
    pub fn open(packed: &'a [u8]) -> Result<Self, ReadError> {
        ZipArchive::new(Cursor::new(packed)).map(Self).map_err(unreadable)
    }

    /// The name of its one model.
    pub fn model(&self) -> Result<String, ReadError> {
        let is_content = |name: &&str| {
            let is_hidden = file_name(name).is_empty() || file_name(name).starts_with('.');
            !is_hidden && !name.starts_with("__MACOSX/")
        };
        let mut names: Vec<&str> = self.0.file_names().filter(is_content).collect();
        let is_among = |list: &str, name: &str| list.split(' ').any(|it| it == extension(name));
        let is_model = |name: &&str| is_among(MODELS, name);
        // Fusion keeps its bodies as ACIS files, but not where they stand.
        let is_exchanged = |name: &&str| is_model(name) && !extension(name).starts_with("smb");
        if let Some(foreign) = Foreign::by_members(&names)
            && !names.iter().any(is_exchanged)
        {
            return Err(foreign.refusal());
        }
        if names.iter().any(is_model) {
            names.retain(is_model);
        } else if names.len() > 1 {
            let is_note = |name: &str| {
                let name = file_name(name).to_lowercase();
                ["readme", "licen", "copying"].iter().any(|start| name.starts_with(start))
            };
            names.retain(|name| !is_among(COMPANIONS, name) && !is_note(name));
        }
        match names[..] {
            [name] => Ok(name.to_owned()),
            [first, second, ..] if is_model(&first) => Err(ReadError::new(printable(&format!(
                "the zip archive holds {} model files, such as {first} and {second}; \
                 unpack it and name one",
                names.len()
            )))),
            _ => Err(match names.into_iter().find_map(Foreign::by_extension) {
                Some(foreign) => ReadError::at("in the zip archive", foreign.refusal().cause()),
                None => ReadError::new("the zip archive holds no model file"),
            }),
        }
    }

    /// In the order in which [`Self::extract`] counts them.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.file_names()
    }

    /// By its index, since a name that is not UTF-8 is looked up in another spelling than is listed.
    pub fn extract(&mut self, index: usize, limit: usize) -> Result<Vec<u8>, ReadError> {
        let mut content = Vec::new();
        expand(self.0.by_index(index).map_err(unreadable)?, &mut content, limit, "zip")?;
        Ok(content)
    }
}

fn unreadable(error: zip::result::ZipError) -> ReadError {
    ReadError::new(format!("the zip archive cannot be read: {error}"))
}

/// Appends what `packed` gives, up to `limit` bytes in all.
pub fn expand(
    packed: impl Read,
    content: &mut Vec<u8>,
    limit: usize,
    container: &str,
) -> Result<(), ReadError> {
    let room = (limit - content.len()) as u64;
    if let Err(error) = packed.take(room.saturating_add(1)).read_to_end(content) {
        return Err(ReadError::at(
            format!("byte {} of the content", content.len()),
            format!("the {container} data is damaged or truncated: {error}"),
        ));
    }
    if content.len() > limit {
        return Err(ReadError::new(format!(
            "the {container} data expands to more than {MOST_EXPANSION} times its size; \
             unpack it first if that is right"
        )));
    }
    Ok(())
}
