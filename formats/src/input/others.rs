//! The other files of a model: those in its zip, and those that the caller fetches.
//!
//! One file can be named in endless ways, and each may be an archive, so all share one limit.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Zip;
use super::package::{Package, is_packed, unpack};
use crate::error::ReadError;
use crate::reading::{Fetch, candidates, expansion_limit, printable};

/// What opening a file costs, however small it is.
const LEAST_BYTES: usize = 1024;
/// An archive may have expanded far before it failed, so so many failures use up the limit.
const MOST_FAILURES: usize = 32;

pub struct OtherFiles<'a> {
    outside: Option<&'a Fetch<'a>>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    members: Option<Members<'a>>,
    /// The length and checksum of each file from outside.
    seen: FxHashSet<(usize, u32)>,
    /// The bytes of the model's own file and of those.
    stored: usize,
    /// The bytes handed out, unpacked.
    spent: usize,
    refusal: Option<ReadError>,
}

struct Members<'a> {
    archive: Zip<'a>,
    /// By their paths in lower case.
    indices: FxHashMap<String, usize>,
    model: String,
}

impl<'a> OtherFiles<'a> {
    /// `stored` is the length of the file that `package` was opened from.
    pub fn new(package: &'a Package, stored: usize, outside: Option<&'a Fetch<'a>>) -> Self {
        let members = package.zip().and_then(|(packed, model)| Members::new(packed, model));
        let state = State { members, seen: FxHashSet::default(), stored, spent: 0, refusal: None };
        Self { outside, state: Mutex::new(state) }
    }

    /// The unpacked file at a path from the model's folder, in its zip or else outside.
    pub fn fetch(&self, path: &str) -> io::Result<Vec<u8>> {
        let mut state = self.state();
        if state.refusal.is_none() {
            let fetched = state.fetch(path, self.outside);
            if state.spent <= state.limit() {
                return fetched;
            }
            let (place, limit) = (format!("file \"{}\"", printable(path)), state.limit());
            let cause = format!(
                "the files that the model refers to repeat or expand to more than the {limit} bytes that their size allows"
            );
            state.refusal = Some(ReadError::at(place, cause));
        }
        Err(io::Error::other("it is past the limit on other files"))
    }

    /// Fails if the limit was passed, which a reader takes for files that are missing.
    pub fn check(&self) -> Result<(), ReadError> {
        self.state().refusal.clone().map_or(Ok(()), Err)
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State<'_> {
    fn limit(&self) -> usize {
        expansion_limit(self.stored)
    }

    fn fetch(&mut self, path: &str, outside: Option<&Fetch>) -> io::Result<Vec<u8>> {
        let limit = self.limit();
        let bytes = match self.members.as_mut().and_then(|members| members.get(path, limit)) {
            Some(member) => member,
            None => {
                let bytes = outside.ok_or(io::ErrorKind::NotFound)?(path)?;
                if self.seen.insert((bytes.len(), crc32fast::hash(&bytes))) {
                    self.stored += bytes.len();
                }
                Ok(bytes)
            }
        };
        let content = bytes.and_then(|bytes| match is_packed(&bytes) {
            true => unpack(&bytes).map(Vec::from),
            false => Ok(bytes),
        });
        let cost = content.as_ref().map_or(self.limit() / MOST_FAILURES, Vec::len);
        self.spent += cost.max(LEAST_BYTES);
        content.map_err(io::Error::other)
    }
}

impl<'a> Members<'a> {
    fn new(packed: &'a [u8], model: &str) -> Option<Self> {
        let (archive, mut indices) = (Zip::open(packed).ok()?, FxHashMap::default());
        for (index, name) in archive.names().enumerate() {
            indices.entry(name.replace('\\', "/").to_lowercase()).or_insert(index);
        }
        Some(Self { archive, indices, model: model.replace('\\', "/") })
    }

    fn get(&mut self, path: &str, limit: usize) -> Option<Result<Vec<u8>, ReadError>> {
        let paths = candidates(&self.model, &[path.to_owned()]);
        let &index = self.indices.get(&paths.first()?.to_lowercase())?;
        Some(self.archive.extract(index, limit))
    }
}
