use std::io::ErrorKind;

use hybrep_engine::model::Model;
use hybrep_engine::topology::Colour;

use super::{read, recognise};
use crate::ReadOptions;
use crate::tests::meshes::{Tally, part_names};
use crate::tests::seed;

const POINTS: &str = "v 0 0 0\nv 6 0 0 # a comment\nv 0 6 0\nv 0 0 6\n";
const FACES: &str = "f -4 -2 -3\nf -4/1 -3/1 \\\n -1/1\nf -3 -2 -1\nf -2 -4 -1\n";

fn open(text: &str) -> Model {
    assert!(recognise(text.as_bytes()));
    let fetch = |path: &str| match path {
        "my paints.mtl" => {
            Ok(b"newmtl deep red\rKd 1 0 0\rd 0.2\rnewmtl grey\rKd 0.2\rTr 1".into())
        }
        _ => Err(ErrorKind::NotFound.into()),
    };
    let options = ReadOptions { name: "file.obj", external: Some(&fetch), ..Default::default() };
    read(seed(text.as_bytes()), &options).unwrap()
}

#[test]
fn objects_are_parts_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("# C:\\\no Nut #1\n{POINTS}{FACES}o Bolt\n{POINTS}{FACES}\0\0");
        let model = open(&text.replace('\n', end));
        assert_eq!(part_names(&model), ["file", "Nut #1", "Bolt"]);
        assert_eq!(Tally::of(&model).shape(), (8, 72.0));
    }
}

#[test]
fn groups_are_parts_only_if_each_is_closed() {
    let closed = open(&format!("{POINTS}g a\n{FACES}g b\n{FACES}"));
    assert_eq!(part_names(&closed), ["file", "a", "b"]);
    let patches = open(&format!("{POINTS}g a\nf 1 3 2\ng b\nf 1 2 4\ng a\nf 2 3 4\n"));
    assert_eq!((part_names(&patches), Tally::of(&patches).colours.len()), (vec!["file"], 2));
}

#[test]
fn materials_colour_faces_and_a_missing_library_is_a_warning() {
    let faces = "f 1 3 2\nusemtl deep red\nf 1 2 4\nusemtl grey\nf 2 3 4\n";
    let model = open(&format!("mtllib C:\\cad\\my paints.mtl\nmtllib gone.mtl\n{POINTS}{faces}"));
    let [red, grey] = [[255, 0, 0, 51], [51, 51, 51, 255]].map(|rgba| Some(Colour(rgba)));
    assert_eq!(Tally::of(&model).colours, [None, red, grey]);
    let places: Vec<&str> = model.report().findings.iter().map(|it| it.place.as_str()).collect();
    assert_eq!((places, model.report().losses().count()), (vec!["file \"gone.mtl\""], 0));
}

#[test]
fn normals_are_kept() {
    assert_eq!(Tally::of(&open(&format!("{POINTS}vn 0 0 1\nf 1//1 2/5/-1 3//1"))).normals, 3);
}

#[test]
fn each_bad_face_is_lost_by_its_line() {
    let model = open(&format!("{POINTS}v 1 x 1\nf 1 2 3\nf 1 2 0\nf 1 2\nf 1 2 9\nf 1 2 5\nl 1 2"));
    let places: Vec<&str> = model.report().losses().map(|loss| &loss.place[12..]).collect();
    assert_eq!(places, ["line 7", "line 8", "line 9", "line 10"]);
    assert_eq!((Tally::of(&model).triangles, model.source().passed_over["wireframe"]), (1, 1));
}
