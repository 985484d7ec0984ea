//! The log of an output folder: a line of JSON for each attempt. It is all that resuming needs.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::record::Record;
use crate::cli::failure::Failure;
use crate::error::Error;

pub const LOG: &str = "batch.jsonl";

/// While it is open, no other batch can use the folder.
pub struct Log {
    path: PathBuf,
    file: File,
    /// Up to the end of its last whole line.
    length: u64,
    latest: HashMap<Key, Record>,
}

/// A record is about its output, or else about its input.
#[derive(Eq, Hash, PartialEq)]
enum Key {
    Output(String),
    Input(String),
}

impl Key {
    fn of(record: &Record) -> Self {
        record.output.clone().map_or_else(|| Self::Input(record.input.clone()), Self::Output)
    }
}

impl Log {
    pub fn open(folder: &Path) -> Result<Self, Failure> {
        let path = folder.join(LOG);
        let blame = |cause: io::Error| Error::Write { path: path.clone(), cause: cause.into() };
        let opened = File::options().read(true).append(true).create(true).open(&path);
        let mut file = opened.map_err(blame)?;
        // Some network file systems have no locks, and a batch should run on them all the same.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Failure::BatchFolder(folder.into(), "another batch is using it".into()));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(blame)?;
        let Some((records, length)) = parse(&bytes) else {
            let cause = format!("its {LOG} is not the log of a batch");
            return Err(Failure::BatchFolder(folder.into(), cause));
        };
        if length < bytes.len() {
            file.set_len(length as u64).map_err(blame)?;
        }
        let latest = records.into_iter().map(|record| (Key::of(&record), record)).collect();
        Ok(Self { path, file, length: length as u64, latest })
    }

    /// The last attempt at an output, before this run.
    pub fn latest(&self, output: String) -> Option<&Record> {
        self.latest.get(&Key::Output(output))
    }

    /// Adds a line, unless the last about the same file says the same.
    pub fn add(&mut self, record: &Record) -> Result<(), Error> {
        if self.latest.get(&Key::of(record)) == Some(record) {
            return Ok(());
        }
        let mut line = serde_json::to_vec(record).unwrap_or_default();
        line.push(b'\n');
        if let Err(cause) = self.file.write_all(&line) {
            // If this fails too, the next run drops the broken line.
            let _ = self.file.set_len(self.length);
            return Err(Error::Write { path: self.path.clone(), cause: cause.into() });
        }
        self.length += line.len() as u64;
        Ok(())
    }
}

/// The records, and the length without a last line that a killed batch left unfinished. A line that
/// cannot be read only costs its file another attempt. None if the file is something else.
pub fn parse(bytes: &[u8]) -> Option<(Vec<Record>, usize)> {
    const OPENING: &[u8] = b"{\"input\":";
    let length = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let lines = bytes[..length].split(|&byte| byte == b'\n');
    let records: Vec<Record> = lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
    // After a power cut a file may have its length, but zeros for content.
    let is_begun = bytes.iter().zip(OPENING).all(|(byte, ours)| byte == ours || *byte == 0);
    (is_begun || !records.is_empty()).then_some((records, length))
}
