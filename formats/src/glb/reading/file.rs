//! The JSON of a file, and its buffers.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use memchr::memmem;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashSet;
use serde_json::Value;

use super::schema::{Buffer, Root};
use crate::error::ReadError;
use crate::facets::trimmed;
use crate::reading::{ReadOptions, candidates, printable};

const MAGIC: &[u8] = b"glTF";
const FILE_HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;
/// A file may require extensions whose names hold these: they are read, or change no shape.
const HARMLESS: [&str; 5] =
    ["KHR_mesh_quantization", "EXT_mesh_gpu_instancing", "_materials_", "_texture_", "_lights_"];

/// Whether unpacked bytes are a GLB, or the JSON of a `.gltf`.
pub fn recognise(bytes: &[u8]) -> bool {
    let has = |key: &str| memmem::find(bytes, key.as_bytes()).is_some();
    bytes.starts_with(MAGIC)
        || (bytes.trim_ascii_start().starts_with(b"{") && has("\"asset\"") && has("\"meshes\""))
}

pub struct File<'a> {
    pub root: Root,
    /// The bytes of each buffer, or why they cannot be had.
    pub buffers: Vec<Result<Cow<'a, [u8]>, String>>,
    /// Those of the file and of its distinct buffers.
    pub bytes: usize,
    pub is_binary: bool,
}

impl<'a> File<'a> {
    pub fn read(bytes: &'a [u8], options: &ReadOptions) -> Result<Self, ReadError> {
        let is_binary = bytes.starts_with(MAGIC);
        let (json, chunk) = if is_binary { chunks(bytes)? } else { (bytes, None) };
        // Some exporters write names in the code page of their machine.
        let root = parse(&String::from_utf8_lossy(trimmed(json))).map_err(|error| {
            ReadError::at("the JSON of glTF 2.0", printable(&error.to_string()))
        })?;
        if !root.asset.version.starts_with('2') {
            return Err(wrong_version(&printable(&root.asset.version)));
        }
        let is_unread = |name: &&String| !HARMLESS.iter().any(|known| name.contains(known));
        if let Some(name) = root.extensions_required.iter().find(is_unread) {
            return Err(unread_extension(&printable(name)));
        }
        let load = |(index, buffer): (usize, &Buffer)| match &buffer.uri {
            Some(uri) => fetch(uri, options).map(Cow::Owned),
            None => chunk.filter(|_| index == 0).map(Cow::Borrowed).ok_or("it has no data".into()),
        };
        let buffers: Vec<_> = root.buffers.iter().enumerate().map(load).collect();
        // Many buffers may name one file.
        let distinct: FxHashSet<&[u8]> = buffers.iter().flatten().map(|it| &it[..]).collect();
        let bytes = bytes.len() + distinct.iter().map(|buffer| buffer.len()).sum::<usize>();
        Ok(Self { root, buffers, bytes, is_binary })
    }
}

/// The JSON chunk, and the binary one if there is any.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), ReadError> {
    let truncated = || ReadError::at(format!("byte {}", bytes.len()), "the file is truncated");
    let number = |at: usize| {
        let digits = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(truncated)?;
        Ok::<_, ReadError>(u32::from_le_bytes(*digits) as usize)
    };
    let chunk = |at: usize| {
        let length = number(at)?;
        bytes.get(at + CHUNK_HEADER..).and_then(|rest| rest.get(..length)).ok_or_else(truncated)
    };
    let (version, stated) = (number(4)?, number(8)?);
    if version != 2 {
        return Err(wrong_version(&version.to_string()));
    }
    let json = chunk(FILE_HEADER)?;
    let second = FILE_HEADER + CHUNK_HEADER + json.len();
    Ok((json, (second + CHUNK_HEADER < stated).then(|| chunk(second)).transpose()?))
}

fn fetch(uri: &str, options: &ReadOptions) -> Result<Vec<u8>, String> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, digits) = data.split_once(";base64,").ok_or("its data is not in base64")?;
        let bytes = STANDARD_NO_PAD.decode(digits.trim_end_matches('='));
        return bytes.map_err(|error| format!("its data is damaged: {error}"));
    }
    let paths = [percent_decode_str(uri).decode_utf8_lossy().into_owned(), uri.to_owned()];
    let bytes = options.fetch_any(&candidates("", &paths));
    bytes.map_err(|cause| format!("file \"{}\": {cause}", printable(&paths[0])))
}

/// glTF lets an integer be written as `3.0` or `3e0`. Few files do, so only they take a second pass.
fn parse(json: &str) -> serde_json::Result<Root> {
    serde_json::from_str(json).or_else(|error| {
        let mut value = serde_json::from_str(json)?;
        make_integers(&mut value);
        // The first error is the one that knows its line.
        serde_json::from_value(value).map_err(|_| error)
    })
}

fn make_integers(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(members) => members.values_mut().for_each(make_integers),
        _ => {
            if let Some(number) = value.as_f64().filter(|&number| number as u32 as f64 == number) {
                *value = Value::from(number as u32);
            }
        }
    }
}

fn wrong_version(version: &str) -> ReadError {
    ReadError::new(format!("its glTF version is \"{version}\", and hybrep reads version 2"))
}

fn unread_extension(name: &str) -> ReadError {
    let what = match name {
        _ if name.contains("draco") => "is compressed with Draco",
        _ if name.contains("meshopt") => "is compressed with meshopt",
        _ => "needs an extension",
    };
    ReadError::new(format!("it {what} ({name}), which hybrep does not read; export it without"))
}
