use hybrep_engine::model::Model;
use hybrep_engine::topology::Colour;

use super::{read, recognise};
use crate::tests::meshes::{TETRAHEDRON, Tally, part_names};
use crate::tests::seed;
use crate::{ReadError, ReadOptions};

fn binary(title: &[u8], count: u32, spare: [u16; 4]) -> Vec<u8> {
    let mut bytes = title.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for (triangle, spare) in TETRAHEDRON.iter().zip(spare) {
        let numbers = [0.0; 3].iter().chain(triangle.as_flattened());
        bytes.extend(numbers.flat_map(|number| number.to_le_bytes()).chain(spare.to_le_bytes()));
    }
    bytes
}

fn text(name: &str, triangles: &[[[f32; 3]; 3]]) -> String {
    let facet = |triangle: &[[f32; 3]; 3]| {
        let corners = triangle.map(|[x, y, z]| format!("vertex {x:.1} {y:e} {z}\n")).concat();
        format!("facet normal -1.#IND 0 0\nouter loop\n{corners}endloop\nendfacet\n")
    };
    format!("solid {name}\n{}endsolid {name}\n", triangles.iter().map(facet).collect::<String>())
}

fn open(bytes: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    read(seed(bytes.as_ref()), &ReadOptions { name: "file.stl", ..ReadOptions::default() })
}

#[test]
fn a_wrong_count_or_padding_does_not_change_the_shape() {
    for (count, padding, warnings) in
        [(4, 0, 0), (4, 128, 0), (0, 0, 1), (2, 7, 1), (5, 0, 1), (u32::MAX, 0, 1)]
    {
        let bytes = [binary(b"solid facet", count, [0; 4]), vec![0; padding]].concat();
        assert!(recognise(&bytes));
        let model = open(bytes).unwrap();
        assert_eq!(Tally::of(&model).shape(), (4, 36.0), "{count}");
        assert_eq!(model.report().findings.len(), warnings, "{count}");
    }
}

#[test]
fn every_truncation_that_costs_a_triangle_is_refused() {
    let whole = binary(b"solid", 4, [0; 4]);
    assert!((0..whole.len()).all(|length| open(&whole[..length]).is_err()));
    assert!(open(&whole[..184]).unwrap_err().cause().contains("states 4 triangles and holds 2"));
    let whole = text("a", &TETRAHEDRON);
    assert!((0..whole.rfind("endloop").unwrap()).all(|length| open(&whole[..length]).is_err()));
}

#[test]
fn both_conventions_of_colour_are_read() {
    let colours = |title, spare| Tally::of(&open(binary(title, 4, spare)).unwrap()).colours;
    let [red, blue] = [[255, 0, 0, 255], [0, 0, 255, 255]].map(|rgba| Some(Colour(rgba)));
    assert_eq!(colours(b"", [0x801f, 0xfc00, 0x2020, 0x801f]), [blue, red, None]);
    assert_eq!(colours(b"COLOR=\0\0\xff\0", [0x001f, 0x8000, 0x8000, 0x8000]), [red, blue]);
    assert_eq!(colours(b"COLOR=\0\0\xff\0", [0; 4]), [blue]);
}

#[test]
fn text_is_read_in_any_case_locale_and_layout() {
    let plain = text("left", &TETRAHEDRON) + &text("right", &TETRAHEDRON);
    let [commas, one_line] = [plain.replace('.', ","), plain.replace('\n', " ")];
    for text in [plain.replace('\n', "\r") + "\0\x1a", plain.to_uppercase(), commas, one_line] {
        assert!(recognise(text.as_bytes()));
        let model = open(&text).unwrap();
        assert_eq!(Tally::of(&model).shape(), (8, 72.0), "{text}");
        assert_eq!(part_names(&model).join(" ").to_lowercase(), "file left right");
    }
}

#[test]
fn patches_of_one_boundary_stay_in_one_part() {
    let model = open(text("inlet", &TETRAHEDRON[..1]) + &text("wall", &TETRAHEDRON[1..])).unwrap();
    let names = model.bodies(model.parts()[0]).iter().map(|&body| model.name(body));
    assert_eq!(names.collect::<Vec<_>>(), ["inlet", "wall"]);
}

#[test]
fn a_bad_facet_is_lost_by_its_line() {
    let model = open(text("", &TETRAHEDRON).replacen("vertex 6.0", "vertex six", 1)).unwrap();
    let losses: Vec<String> = model.report().losses().map(ToString::to_string).collect();
    assert_eq!(losses, ["the facet at line 2: \"six\" is not a number"]);
    assert_eq!(Tally::of(&model).triangles, 3);
}
