//! `hybrep batch`, from the folder `in` of a scratch folder to its `out`.

#[cfg(target_os = "linux")]
mod isolation;
mod outputs;
mod resuming;

use std::fs;

use serde_json::Value;

use crate::support::{Run, Scratch, command, fixture};

/// Each file is a copy of the fixture that its own name starts with.
fn catalogue(files: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for file in files {
        let name = file.rsplit('/').next().unwrap().split('.').next().unwrap();
        scratch
            .write(&format!("in/{file}"), fs::read(fixture(&format!("step/{name}.step"))).unwrap());
    }
    scratch
}

fn batch(scratch: &Scratch, flags: &[&str]) -> Run {
    let mut batch = command(&["batch", "in", "--out", "out", "--json"]);
    batch.args(flags).current_dir(scratch.path("")).output().unwrap().into()
}

fn log(scratch: &Scratch) -> Vec<Value> {
    let text = fs::read_to_string(scratch.path("out/batch.jsonl")).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A field of each record, sorted.
fn column<'r>(records: impl IntoIterator<Item = &'r Value>, field: &str) -> Vec<&'r str> {
    let mut values: Vec<&str> = records.into_iter().filter_map(|it| it[field].as_str()).collect();
    values.sort_unstable();
    values
}

fn record<'r>(summary: &'r Value, input: &str) -> &'r Value {
    summary["files"].as_array().unwrap().iter().find(|record| record["input"] == input).unwrap()
}
