//! Tells whether files are what they were.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder::{find_inside, folder_of};

/// The first 128 bits of a BLAKE3 hash, in hex.
#[derive(Clone, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct Digest(pub String);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self::shortened(blake3::hash(bytes))
    }

    /// Of a way to make a file, which another version of hybrep may follow otherwise.
    pub fn of_making(way: impl Display) -> Self {
        Self::of(format!("{} {way}", env!("CARGO_PKG_VERSION")).as_bytes())
    }

    pub fn of_file(path: &Path) -> io::Result<Self> {
        // A pipe would be used up, and a device might never end.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        Ok(Self::shortened(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize()))
    }

    /// Of each file that the model at `path` has asked for; none where it would not get one.
    pub fn of_references(
        path: &Path,
        references: impl IntoIterator<Item = String>,
        allowed: &[PathBuf],
    ) -> BTreeMap<String, Option<Self>> {
        let digest = |reference: String| {
            let found = find_inside(folder_of(path), allowed, &reference);
            (reference, found.and_then(|file| Self::of_file(&file)).ok())
        };
        references.into_iter().map(digest).collect()
    }

    fn shortened(hash: blake3::Hash) -> Self {
        Self(hash.to_hex()[..32].into())
    }
}
