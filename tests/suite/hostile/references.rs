//! Each format's way of naming another file.

use std::fs;
use std::io::ErrorKind;
use std::net::TcpListener;

use super::capped;
use super::texts::{TRIANGLE, step_references, vrml};
use crate::support::{Run, Scratch, fixture};

const BUFFER: &str = r#"{"asset":{"version":"2.0"},"buffers":[{"uri":"FOLDER/other.bin"}],
    "bufferViews":[{"buffer":0,"byteLength":9}],"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],
    "accessors":[{"bufferView":0,"componentType":5121,"type":"VEC3","count":3}]}"#;
const HISTORY: &str = "<FeatureHistory version='1'>\
    <Feature name='a' sign='additive' solid='FOLDER/other.step'/></FeatureHistory>";

/// A folder with an `other` file of each kind, and an empty folder `model`.
fn library() -> Scratch {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("model")).unwrap();
    fs::copy(fixture("step/cone.step"), scratch.path("other.step")).unwrap();
    scratch.write("other.wrl", vrml("Shape { geometry Box {} }"));
    scratch.write("other.mtl", "newmtl red\nKd 1 0 0");
    scratch.write("other.bin", [0, 0, 0, 1, 0, 0, 0, 1, 0]);
    scratch
}

/// Reads a model of each kind in `model`, which names its other file as being in `place`.
fn runs(scratch: &Scratch, place: &str, flags: &[&str]) -> [Run; 5] {
    [
        step_references(&["FOLDER/other.step"]),
        vrml(r#"Inline { url "FOLDER/other.wrl" }"#),
        BUFFER.to_owned(),
        HISTORY.to_owned(),
        format!("mtllib FOLDER/other.mtl\nusemtl red\n{TRIANGLE}"),
    ]
    .map(|text| {
        let input = scratch.write("model/input", text.replace("FOLDER", place));
        capped(&[&["convert", &input, "-o", &scratch.path("out.stl")], flags].concat())
    })
}

/// Only an OBJ file can do without its other file.
#[track_caller]
fn assert_unread([needy @ .., obj]: [Run; 5], words: &str) {
    needy.into_iter().for_each(|run| drop(run.exits(2).says("other.").says(words)));
    obj.exits(0).says("its colours are missing").says(words);
}

#[test]
fn a_file_outside_the_folder_is_read_only_if_that_is_allowed() {
    let scratch = library();
    let absolute = scratch.path("");
    std::os::unix::fs::symlink("..", scratch.path("model/link")).unwrap();
    for place in ["..", "link", &absolute] {
        assert_unread(runs(&scratch, place, &[]), "outside the model's folder");
        for run in runs(&scratch, place, &["--allow-folder", &absolute]) {
            assert!(!run.exits(0).stderr.contains("other."), "{place}");
        }
    }
}

#[test]
fn an_address_is_never_opened() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let place = format!("http://{}", listener.local_addr().unwrap());
    assert_unread(runs(&library(), &place, &[]), "No such file");
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
