//! Finds the other files of an assembly. A model is untrusted, so it may name only its own folder
//! and those that the user allows.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The folder that holds a file.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Comparing opens both, which would use up or block on an input that is a pipe.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// The absolute path with no `.` or `..`, by its spelling alone.
pub fn normalised(path: &Path) -> io::Result<PathBuf> {
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    Ok(plain)
}

/// The references that models have asked for, found or not.
#[derive(Clone, Debug, Default)]
pub struct Asked(Arc<Mutex<BTreeSet<String>>>);

impl Asked {
    pub fn note(&self, reference: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(reference.into());
    }

    pub fn all(&self) -> BTreeSet<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The file at `reference` from `folder`. It must lie in or under that or an `allowed` folder, links
/// included. Nothing outside those is looked at, so an error does not tell what is there.
pub fn find_inside(folder: &Path, allowed: &[PathBuf], reference: &str) -> io::Result<PathBuf> {
    let outside = || {
        let cause = "it is outside the model's folder, and --allow-folder does not cover it";
        io::Error::new(ErrorKind::PermissionDenied, cause)
    };
    // An absolute reference may spell a folder as the user did, or as it really is.
    let mut roots = Vec::new();
    for root in [folder].into_iter().chain(allowed.iter().map(PathBuf::as_path)) {
        let real = root.canonicalize()?;
        roots.extend([(real.clone(), real.clone()), (normalised(root)?, real)]);
    }
    let wanted = normalised(&roots[0].1.join(reference))?;
    let below =
        roots.iter().find_map(|(spelt, real)| Some((wanted.strip_prefix(spelt).ok()?, real)));
    let (names, mut path) = below.map(|(names, real)| (names, real.clone())).ok_or_else(outside)?;
    for name in names {
        path = entry(&path, name).canonicalize()?;
        if !roots.iter().any(|(_, real)| path.starts_with(real)) {
            return Err(outside());
        }
    }
    // Reading a pipe or a device might never end.
    path.is_file().then_some(path).ok_or_else(|| io::Error::other("it is not a regular file"))
}

/// Assemblies written on Windows often spell a name in another case than its file has.
fn entry(folder: &Path, name: &OsStr) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let lowercase = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let wanted = lowercase(name);
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let alike = entries.filter(|entry| lowercase(&entry.file_name()) == wanted);
    alike.map(|entry| entry.path()).min().unwrap_or(exact)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_inside(folder: &Path, reference: &str) -> io::Result<Vec<u8>> {
        fs::read(find_inside(folder, &[], reference)?)
    }

    /// A folder `model` that holds `Parts/Bolt.stp`, beside a file `other.stp`.
    fn layout() -> (tempfile::TempDir, PathBuf) {
        let root = tempfile::tempdir().unwrap();
        let model = root.path().join("model");
        fs::create_dir_all(model.join("Parts")).unwrap();
        fs::write(model.join("Parts/Bolt.stp"), "bolt").unwrap();
        fs::write(root.path().join("other.stp"), "other").unwrap();
        (root, model)
    }

    #[test]
    fn a_file_inside_is_found_in_any_case() {
        let (_root, model) = layout();
        for reference in ["Parts/Bolt.stp", "./PARTS/bolt.STP", "Parts/../Parts/Bolt.stp"] {
            assert_eq!(read_inside(&model, reference).unwrap(), b"bolt");
        }
        assert_eq!(read_inside(&model, "Nut.stp").unwrap_err().kind(), ErrorKind::NotFound);
    }

    #[test]
    fn a_path_that_leaves_the_folder_is_refused() {
        let (root, model) = layout();
        let absolute = root.path().join("other.stp");
        for reference in ["../other.stp", "Parts/../../other.stp", absolute.to_str().unwrap()] {
            let error = read_inside(&model, reference).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::PermissionDenied, "{reference}");
        }
    }

    #[test]
    fn an_allowed_folder_opens_itself_and_nothing_beside_it() {
        let (root, model) = layout();
        let (own, allowed) = (root.path().join("own"), [model.join("Parts")]);
        fs::create_dir(&own).unwrap();
        let absolute = model.join("Parts/Bolt.stp");
        for reference in ["../model/Parts/bolt.stp", absolute.to_str().unwrap()] {
            assert_eq!(fs::read(find_inside(&own, &allowed, reference).unwrap()).unwrap(), b"bolt");
        }
        for reference in ["../other.stp", "../absent.stp", "../model/Parts/../../other.stp"] {
            let error = find_inside(&own, &allowed, reference).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::PermissionDenied, "{reference}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_link_that_leaves_the_folder_is_refused() {
        let (root, model) = layout();
        std::os::unix::fs::symlink(root.path().join("other.stp"), model.join("link.stp")).unwrap();
        let error = read_inside(&model, "link.stp").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::PermissionDenied);
    }
}
