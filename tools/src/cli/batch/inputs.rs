//! Finds the models among the inputs, and their places in the tree that is mirrored.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hybrep_formats::{Format, decode_text, detect};
use walkdir::{DirEntry, WalkDir};

use super::record::{Record, Status};
use crate::cli::failure::Failure;
use crate::error::Error;
use crate::files::{folder_of, normalised};

const MODELS: &str = "step stp stpz p21 iges igs sat sab smt smb smbh wrl vrml wrz stl obj glb \
                      gltf hbr hbx cgns msh vtk vtu vtp vts";
/// Enough for any signature.
const OPENING_BYTES: u64 = 4096;

/// A model to convert.
pub struct Input {
    /// As the user would write it.
    pub path: PathBuf,
    pub absolute: PathBuf,
    /// From the folder that holds all the inputs.
    pub relative: PathBuf,
    pub bytes: u64,
}

/// The models in the order of their paths, and a record for each other file. `out` need not exist.
pub fn find(inputs: &[PathBuf], out: &Path) -> Result<(Vec<Input>, Vec<Record>), Failure> {
    let (mut models, mut others) = (BTreeMap::new(), BTreeMap::new());
    let mut root: Option<PathBuf> = None;
    let is_out = |folder: &Path| same_file::is_same_file(folder, out).unwrap_or(false);
    for input in inputs {
        let unopened = |cause| Error::Open { path: input.clone(), cause };
        let is_folder = input.metadata().map_err(unopened)?.is_dir();
        if is_folder && is_out(input) {
            let cause = "it is one of the inputs, so its outputs would be taken for models".into();
            return Err(Failure::BatchFolder(out.into(), cause));
        }
        let folder = normalised(if is_folder { input } else { folder_of(input) });
        let (folder, held) = (folder.map_err(unopened)?, root.take());
        let holds_both = |it: &&Path| held.as_ref().is_none_or(|held| held.starts_with(it));
        root = Some(folder.ancestors().find(holds_both).unwrap_or(Path::new("")).into());

        let is_wanted = |entry: &DirEntry| {
            let is_output = entry.file_type().is_dir() && is_out(entry.path());
            entry.depth() == 0 || !(is_hidden(entry.file_name()) || is_output)
        };
        for entry in WalkDir::new(input).follow_links(true).into_iter().filter_entry(is_wanted) {
            let path = entry.as_ref().map_or_else(|it| it.path(), |it| Some(it.path()));
            let path = path.unwrap_or(input).to_owned();
            let absolute = normalised(&path).map_err(unopened)?;
            match judge(entry) {
                Ok(Some(bytes)) => drop(models.insert(absolute, (path, bytes))),
                Ok(None) => {}
                Err((status, cause)) => {
                    others.insert(absolute, Record::unconverted(&path, status, cause));
                }
            }
        }
    }
    others.retain(|absolute, _| !models.contains_key(absolute));
    let root = root.unwrap_or_default();
    let input = |(absolute, (path, bytes)): (PathBuf, _)| {
        // Inputs on several drives have no common folder.
        let below = absolute.strip_prefix(&root).unwrap_or(&absolute).components();
        let relative = below.filter(|it| matches!(it, std::path::Component::Normal(_))).collect();
        Input { path, absolute, relative, bytes }
    };
    Ok((models.into_iter().map(input).collect(), others.into_values().collect()))
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

/// The size of a model, or nothing for a folder. A file that the user has named is always tried.
fn judge(entry: walkdir::Result<DirEntry>) -> Result<Option<u64>, (Status, String)> {
    let unreadable = |cause: &io::Error| (Status::Failed, format!("cannot open it: {cause}"));
    let unlisted = |error: walkdir::Error| match error.io_error() {
        Some(cause) => unreadable(cause),
        None => (Status::Skipped, "it is a link to a folder that holds it".into()),
    };
    let entry = entry.map_err(unlisted)?;
    if entry.file_type().is_dir() {
        return Ok(None);
    } else if !entry.file_type().is_file() {
        let status = if entry.depth() == 0 { Status::Failed } else { Status::Skipped };
        return Err((status, "it is not a regular file".into()));
    } else if entry.depth() > 0 && !has_model_name(entry.path()) {
        let mut opening = Vec::new();
        File::open(entry.path())
            .and_then(|file| file.take(OPENING_BYTES).read_to_end(&mut opening))
            .map_err(|cause| unreadable(&cause))?;
        recognise(&opening, entry.file_name()).map_err(|cause| (Status::Skipped, cause))?;
    }
    Ok(Some(entry.metadata().map_err(unlisted)?.len()))
}

/// STL and OBJ have no signature, so any text might pass for them.
fn recognise(opening: &[u8], name: &OsStr) -> Result<(), String> {
    let name = name.to_string_lossy();
    match detect(opening, &name)
        .or_else(|why| detect(decode_text(opening).as_bytes(), &name).or(Err(why)))
    {
        Ok(format) if !matches!(format, Format::Stl | Format::Obj) => Ok(()),
        // An error with no place names a format that is not read, and what to do about it.
        Err(why) if why.place().is_none() => Err(why.to_string()),
        _ => Err("it is not a model".into()),
    }
}

fn has_extension(path: &Path, extensions: &str) -> bool {
    path.extension().is_some_and(|own| extensions.split(' ').any(|it| own.eq_ignore_ascii_case(it)))
}

fn has_model_name(path: &Path) -> bool {
    has_extension(path, "zip") || has_extension(&without(path, "gz"), MODELS)
}

fn without(path: &Path, extensions: &str) -> PathBuf {
    if has_extension(path, extensions) { path.with_extension("") } else { path.into() }
}

/// With no extension that tells a format. Any other dot is part of the name.
pub fn bare(path: &Path) -> PathBuf {
    without(&without(path, "gz zip xml"), MODELS)
}
