//! Files with several levels of detail, and the history reader.

use std::collections::HashMap;
use std::{fs, io};

use criterion::Criterion;
use hybrep::{Model, Schedule};
use hybrep_engine::model::{Reduction, reduce_to_levels};
use hybrep_formats::{ReadOptions, history};

use crate::formats::{LIGHTWEIGHT, measure, written};
use crate::subject::Subject;

const BRACKET: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/bracket");

/// The files of the sample history, by name.
pub struct Bracket(HashMap<String, Vec<u8>>);

impl Bracket {
    pub fn load() -> Self {
        let file = |entry: io::Result<fs::DirEntry>| {
            let entry = entry?;
            Ok((entry.file_name().to_string_lossy().into_owned(), fs::read(entry.path())?))
        };
        let files = fs::read_dir(BRACKET).and_then(|entries| entries.map(file).collect());
        Self(files.expect("the sample should be there"))
    }

    pub fn model(&self) -> Model {
        let fetch = |name: &str| self.0.get(name).cloned().ok_or(io::ErrorKind::NotFound.into());
        let options = ReadOptions { external: Some(&fetch), ..ReadOptions::default() };
        history::read(&self.0["bracket.xml"], &options).expect("it should be a history")
    }
}

pub fn formats(criterion: &mut Criterion, subject: &Subject) {
    let (bracket, named) = (Bracket::load(), Subject { name: "bracket".into(), bytes: Vec::new() });
    measure(criterion, "read history", &named, bracket.0.values().map(Vec::len).sum(), || {
        bracket.model()
    });
    let model = with_levels(subject);
    for (format, writer, reader) in LIGHTWEIGHT {
        let (write, bytes) = (|| written(&model, writer), written(&model, writer));
        measure(criterion, &format!("write {format} levels"), subject, bytes.len(), write);
        let read = || reader(&bytes).expect("what was written should be readable");
        measure(criterion, &format!("read {format} levels"), subject, bytes.len(), read);
    }
}

/// Each level lacks the last faces of every body, which is all the same to a file.
fn with_levels(subject: &Subject) -> Model {
    let mut model = subject.after(Schedule::lightweight());
    let reduction = |percent: usize| {
        let shorten = |&body| {
            let mut brep = model.brep(body).expect("the body should be whole").into_owned();
            brep.faces.truncate((brep.faces.len() * percent).div_ceil(100));
            (body, Some(brep))
        };
        let bodies = model.parts().iter().flat_map(|&part| model.bodies(part)).map(shorten);
        Reduction { percent: percent as f64, bodies: bodies.collect(), ..Reduction::default() }
    };
    let reductions = [100, 80, 50].map(reduction).into();
    reduce_to_levels(model.world_mut(), reductions);
    model
}
