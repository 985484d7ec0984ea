use std::sync::atomic::{AtomicUsize, Ordering};

use hybrep::{Schedule, Settings};
use hybrep_formats::{Format, ReadOptions, detect, hbr};

use crate::checksums;

/// What follows this line in an input is the content of every file that the model refers to.
const OTHER_FILE: &[u8] = b"\n--other file--\n";
/// A file that names itself in ever more folders would take seconds to reach the limit.
const MOST_FILES: usize = 40;

pub enum Parser {
    /// One format's reader, and the name of its file.
    Reader(Format, &'static str),
    /// Packing, text encodings and the detection of formats.
    Detection,
    /// Flags, side files and the viewer's requests.
    Tools,
}

impl Parser {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "acis" => Self::Reader(Format::Acis, "a.sat"),
            "cgns" => Self::Reader(Format::Cgns, "a.cgns"),
            "gltf" => Self::Reader(Format::Glb, "a.gltf"),
            "gmsh" => Self::Reader(Format::Gmsh, "a.msh"),
            "hbr" => Self::Reader(Format::Hbr, "a.hbr"),
            "hbx" => Self::Reader(Format::Hbx, "a.hbx"),
            "history" => Self::Reader(Format::History, "a.xml"),
            "iges" => Self::Reader(Format::Iges, "a.igs"),
            "obj" => Self::Reader(Format::Obj, "a.obj"),
            "step" => Self::Reader(Format::Step, "a.step"),
            "stl" => Self::Reader(Format::Stl, "a.stl"),
            "vrml" => Self::Reader(Format::Vrml, "a.wrl"),
            "vtk" => Self::Reader(Format::Vtk, "a.vtk"),
            "detection" => Self::Detection,
            "tools" => Self::Tools,
            _ => return None,
        })
    }

    /// Whether the input is still of this parser's format.
    pub fn parse(&self, input: &[u8]) -> bool {
        let split = memchr::memmem::find(input, OTHER_FILE);
        let (file, other) =
            split.map_or((input, input), |end| (&input[..end], &input[end + OTHER_FILE.len()..]));
        match *self {
            Self::Reader(format, name) if detect(file, name) != Ok(format) => return false,
            Self::Reader(Format::Hbr, name) => {
                let file = checksums::mended(file);
                drop(hbr::edit_attachments(&file, |attachments| attachments.reverse()));
                merge(&file);
                open(&file, other, name);
            }
            Self::Reader(_, name) => open(file, other, name),
            Self::Detection => {
                drop(hybrep_formats::decode_text(file));
                open(file, other, "a");
            }
            Self::Tools => hybrep::cli::fuzzing::parse(input),
        }
        true
    }
}

fn merge(shard: &[u8]) {
    let mut merger = hbr::Merger::default();
    if let Ok(merged) = merger.add("a.hbr", shard).and_then(|()| merger.finish()) {
        drop(merged.write(&mut std::io::sink()));
    }
}

/// As `hybrep::open`, which needs a path.
fn open(file: &[u8], other: &[u8], name: &str) {
    let asked = AtomicUsize::new(0);
    let fetch = |_: &str| match asked.fetch_add(1, Ordering::Relaxed) {
        ..MOST_FILES => Ok(other.to_vec()),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    let for_checks = file.len().is_multiple_of(2);
    let options = ReadOptions {
        name,
        parameter_curves: for_checks,
        cells: for_checks,
        external: Some(&fetch),
        ..ReadOptions::default()
    };
    if let Ok(mut model) = hybrep_formats::read(file, &options) {
        drop(Schedule::restoration().run(&mut model, &Settings::default()));
    }
}
