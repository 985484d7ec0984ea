//! `hybrep simplify`.

mod assemblies;
mod budget;
mod flags;
mod history;
mod plates;
mod reports;

use serde_json::Value;

use crate::support::{Run, Scratch, fixture, hybrep};

fn gearbox() -> String {
    fixture("featured/gearbox.step")
}

fn attempt(input: &str, output: &str, flags: &[&str]) -> Run {
    hybrep(&[&["simplify", input, "-o", output, "--json"], flags].concat())
}

/// A run that succeeded, and the file that it wrote.
struct Simplified {
    json: Value,
    path: String,
    _scratch: Scratch,
}

impl Simplified {
    #[track_caller]
    fn new(input: &str, output: &str, flags: &[&str]) -> Self {
        let scratch = Scratch::new();
        let path = scratch.path(output);
        Self { json: attempt(input, &path, flags).exits(0).json(), path, _scratch: scratch }
    }

    fn features(&self) -> &[Value] {
        self.json["features"].as_array().unwrap()
    }

    #[track_caller]
    fn feature(&self, name: &str) -> &Value {
        self.features().iter().find(|it| it["name"] == name).expect("a feature has that name")
    }

    #[track_caller]
    fn has_ground(&self, name: &str, ground: &str) -> bool {
        self.feature(name)["grounds"].as_array().unwrap().contains(&ground.into())
    }

    /// Their names, sorted.
    fn removed(&self) -> Vec<&str> {
        let removed = self.features().iter().filter(|it| it["fate"] == "removed");
        let mut names: Vec<&str> = removed.map(|it| it["name"].as_str().unwrap()).collect();
        names.sort_unstable();
        names
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(&self.path).unwrap()
    }

    /// Of the file, whose bodies must be closed.
    #[track_caller]
    fn info(&self, flags: &[&str]) -> Value {
        let info = hybrep(&[&["info", &self.path, "--json"], flags].concat()).exits(0).json();
        assert_eq!(info["closed"], true);
        info
    }

    #[track_caller]
    fn volume(&self, flags: &[&str]) -> f64 {
        self.info(&[flags, &["--quality", "finest"]].concat())["volume"].as_f64().unwrap()
    }
}
