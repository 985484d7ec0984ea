//! Paths are strings here, since most of them become arguments.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use super::command::hybrep;

pub fn sample() -> String {
    format!("{}/../samples/pump-skid.step", env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> String {
    format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The rows of a tab-separated file, each by the names in its first line.
pub fn read_table(path: &str) -> Vec<HashMap<String, String>> {
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let cells = |line: &str| line.split('\t').map(String::from).collect::<Vec<_>>();
    let mut rows = text.lines().map(cells);
    let names = rows.next().unwrap_or_default();
    rows.map(|row| names.iter().cloned().zip(row).collect()).collect()
}

/// A folder that lasts as long as one test.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::create_dir_all(Path::new(&self.path(name)).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// A copy of a fixture with its first `old` replaced.
    pub fn edited(&self, name: &str, old: &str, new: impl AsRef<[u8]>) -> String {
        let text = fs::read_to_string(fixture(name)).unwrap();
        let (before, after) = text.split_once(old).expect("the fixture holds the text to replace");
        self.write("edited.step", [before.as_bytes(), new.as_ref(), after.as_bytes()].concat())
    }

    /// Converts `input`, which must succeed, and gives the path of the output.
    #[track_caller]
    pub fn convert(&self, input: &str, output: &str, flags: &[&str]) -> String {
        let output = self.path(output);
        hybrep(&[&["convert", input, "-o", &output], flags].concat()).exits(0);
        output
    }

    /// The names of its files, sorted.
    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<String> = entries.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }
}
