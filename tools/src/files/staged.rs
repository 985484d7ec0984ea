//! A file that takes its target's place only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hybrep_formats::WriteError;
use tempfile::{Builder, TempPath};

use super::folder::folder_of;
use crate::error::Error;

const PREFIX: &str = ".hybrep-";
const RANDOM_LETTERS: usize = 12;
const BUFFER_BYTES: usize = 1 << 18;

/// The temporary names that have been used, for a process that has to end before its work does.
#[derive(Clone, Default)]
pub struct Unfinished(Arc<Mutex<Vec<PathBuf>>>);

impl Unfinished {
    /// While this is held, no other thread can start a file, commit one or remove them.
    pub fn hold(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Written, but under a temporary name. Dropping it removes the file.
pub struct Staged {
    temporary: TempPath,
    /// Its lock tells [`remove_abandoned`] that it is still wanted.
    _open: File,
    target: PathBuf,
    pub bytes: u64,
}

impl Staged {
    pub fn write(
        target: &Path,
        unfinished: &Unfinished,
        content: impl FnOnce(&mut BufWriter<File>) -> Result<(), WriteError>,
    ) -> Result<Self, WriteError> {
        let target = resolve(target)?;
        let mut names = unfinished.hold();
        // Not tempfile's own way to create it, which lets only the owner read.
        let file = Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_LETTERS)
            .make_in(folder_of(&target), |path| File::create_new(path))?;
        let (file, temporary) = file.into_parts();
        names.push(temporary.to_path_buf());
        drop(names);
        // Where files cannot be locked, none is taken for abandoned either.
        let _ = file.try_lock();
        if let Ok(existing) = fs::metadata(&target) {
            // Some file systems have no permissions, and the content matters more.
            let _ = file.set_permissions(existing.permissions());
        }
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        content(&mut out)?;
        let file = out.into_inner().map_err(io::Error::from)?;
        Ok(Self { temporary, target, bytes: file.metadata()?.len(), _open: file })
    }

    pub fn commit(self) -> io::Result<()> {
        Ok(self.temporary.persist(self.target)?)
    }
}

/// Writes one file whole or not at all, and returns its size.
pub fn write_whole(
    path: &Path,
    unfinished: &Unfinished,
    content: impl FnOnce(&mut BufWriter<File>) -> Result<(), WriteError>,
) -> Result<u64, Error> {
    let written = Staged::write(path, unfinished, content).and_then(|staged| {
        let (bytes, _uninterrupted) = (staged.bytes, unfinished.hold());
        Ok(staged.commit().map(|()| bytes)?)
    });
    written.map_err(|cause| Error::Write { path: path.into(), cause })
}

/// Removes the temporary files that killed processes have left in a folder.
pub fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let random = name.to_str().and_then(|name| name.strip_prefix(PREFIX)).unwrap_or_default();
        let is_ours = random.len() == RANDOM_LETTERS
            && random.bytes().all(|letter| letter.is_ascii_alphanumeric())
            && entry.file_type().is_ok_and(|kind| kind.is_file());
        if is_ours && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok()) {
            // It only takes up room.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// The file that writing to `target` replaces: a link stays, and what it points to changes.
pub fn resolve(target: &Path) -> io::Result<PathBuf> {
    match target.canonicalize() {
        Ok(existing) if existing.is_file() => Ok(existing),
        Ok(_) => Err(io::Error::other("it exists and is not a regular file")),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Err(_) if folder_of(target).is_dir() => Ok(target.into()),
        Err(_) => Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist")),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn only_a_file_that_nobody_is_writing_is_abandoned() {
        let folder = tempfile::tempdir().unwrap();
        let [left, own] =
            [".hybrep-Abandoned123", ".hybrep-notes"].map(|it| folder.path().join(it));
        [&left, &own].iter().for_each(|path| fs::write(path, "").unwrap());
        let target = folder.path().join("model.glb");
        let staged = Staged::write(&target, &Unfinished::default(), |_| Ok(())).unwrap();
        remove_abandoned(folder.path());
        staged.commit().unwrap();
        assert_eq!([left, own, target].map(|path| path.exists()), [false, true, true]);
    }

    #[test]
    fn a_write_that_fails_midway_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("model.glb");
        fs::write(&target, "old").unwrap();
        let staged = Staged::write(&target, &Unfinished::default(), |out| {
            out.write_all(&vec![0; 2 * BUFFER_BYTES])?;
            Err(io::Error::from(ErrorKind::StorageFull).into())
        });
        assert!(staged.is_err());
        assert_eq!(fs::read(&target).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
