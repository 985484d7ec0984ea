//! Builds ACIS files record by record, and writes them in any dialect.

use std::f64::consts::PI;

use hybrep_engine::mesh::Measures;
use hybrep_engine::meshing::{Quality, Tolerance, body_bounds, measure_body};
use hybrep_engine::model::Model;
use hybrep_engine::topology::Brep;

use crate::acis::read;
use crate::tests::seed;
use crate::{ReadError, ReadOptions};

pub const NONE: i64 = -1;
/// Of the cylinder that [`Sat::cylinder`] makes.
pub const CYLINDER_VOLUME: f64 = PI * 4.0 * 5.0;

/// An edge, and whether a loop runs against it.
pub type Pass = (i64, bool);

/// Each record's name, first attribute and own fields. Strings are written `@word`, with `_` for a
/// space.
#[derive(Clone, Default)]
pub struct Sat {
    pub records: Vec<(String, i64, String)>,
    last_face: Option<i64>,
}

impl Sat {
    /// `record` is a name and then fields.
    pub fn add(&mut self, record: &str) -> i64 {
        let (name, fields) = record.split_once(' ').unwrap();
        self.records.push((name.into(), NONE, fields.into()));
        self.records.len() as i64 - 1
    }

    pub fn attach(&mut self, owner: i64, name: &str, fields: &str) {
        let next = self.records[owner as usize].1;
        self.records[owner as usize].1 =
            self.add(&format!("{name}-attrib ${next} $-1 ${owner} {fields}"));
    }

    pub fn vertex(&mut self, point: &str) -> i64 {
        let point = self.add(&format!("point {point}"));
        self.add(&format!("vertex $-1 ${point}"))
    }

    pub fn edge(&mut self, [start, end]: [i64; 2], curve: &str) -> i64 {
        let curve = self.add(curve);
        self.add(&format!("edge ${start} ${end} $-1 ${curve} forward"))
    }

    /// A closed edge through `point`.
    pub fn ring(&mut self, point: &str, curve: &str) -> i64 {
        let vertex = self.vertex(point);
        self.edge([vertex; 2], curve)
    }

    /// A circle round the z axis.
    pub fn circle(&mut self, radius: f64, z: f64) -> i64 {
        self.ring(
            &format!("{radius} 0 {z}"),
            &format!("ellipse-curve 0 0 {z} 0 0 1 {radius} 0 0 1 I I"),
        )
    }

    pub fn face(&mut self, surface: &str, flags: &str, loops: &[&[Pass]]) -> i64 {
        let mut ring = NONE;
        for passes in loops {
            let (first, count) = (self.records.len(), passes.len());
            for (index, (edge, reversed)) in passes.iter().enumerate() {
                let (next, sense) =
                    (first + (index + 1) % count, ["forward", "reversed"][usize::from(*reversed)]);
                self.add(&format!("coedge ${next} $-1 $-1 ${edge} {sense} $-1 $-1"));
            }
            ring = self.add(&format!("loop ${ring} ${first} $-1"));
        }
        let (surface, next) = (self.add(surface), self.last_face.unwrap_or(NONE));
        let face = self.add(&format!("face ${next} ${ring} $-1 $-1 ${surface} {flags}"));
        *self.last_face.insert(face)
    }

    /// A face across the z axis that looks up or down.
    pub fn cap(&mut self, z: f64, looks_up: bool, edge: i64) -> i64 {
        let plane = format!("plane-surface 0 0 {z} 0 0 1 1 0 0 forward_v I I I I");
        let flags = if looks_up { "forward single" } else { "reversed single" };
        self.face(&plane, flags, &[&[(edge, !looks_up)]])
    }

    /// The first of the faces added since the last call.
    pub fn take_faces(&mut self) -> i64 {
        self.last_face.take().unwrap_or(NONE)
    }

    pub fn lump(&mut self, next: i64) -> i64 {
        let faces = self.take_faces();
        let shell = self.add(&format!("shell $-1 $-1 ${faces} $-1 $-1"));
        self.add(&format!("lump ${next} ${shell} $-1"))
    }

    /// A body of one lump.
    pub fn body(&mut self) -> i64 {
        let lump = self.lump(NONE);
        self.add(&format!("body ${lump} $-1 $-1"))
    }

    /// The faces of a solid round the z axis whose side is `surface`. Returns that face.
    pub fn drum(&mut self, radius: f64, [low, high]: [f64; 2], surface: &str) -> i64 {
        let [bottom, top] = [low, high].map(|z| self.circle(radius, z));
        self.cap(low, false, bottom);
        self.cap(high, true, top);
        self.face(surface, "forward single", &[&[(bottom, false)], &[(top, true)]])
    }

    /// The faces of a cylinder of radius 2 and height 5.
    pub fn cylinder(&mut self, z: f64) -> i64 {
        self.drum(2.0, [z, z + 5.0], "cone-surface 0 0 0 0 0 1 2 0 0 1 I I 0 1 2 forward I I I I")
    }

    /// Each record's words, with the fields that all records have in this version.
    fn words(&self, version: u32) -> impl Iterator<Item = Vec<String>> {
        self.records.iter().map(move |(name, attribute, fields)| {
            let common = match version {
                ..700 => "",
                _ if name.ends_with("attrib") || name == "transform" => "-1",
                700 => "-1 $-1",
                _ => "-1 -1 $-1",
            };
            format!("{name} ${attribute} {common} {fields}")
                .split_whitespace()
                .map(String::from)
                .collect()
        })
    }

    pub fn text(&self, version: u32, is_numbered: bool) -> String {
        let mut text = format!("{version} 0 1 0\n");
        if version >= 200 {
            text += "9 Test tool 8 ACIS 1.0 24 Mon Jan  1 00:00:00 2001 \n1 1e-06 1e-10 \n";
        }
        if version >= 2600 {
            text += "T @3 KEY \n";
        }
        let mark = if version < 700 { "" } else { "@" };
        for (index, words) in self.words(version).enumerate() {
            if is_numbered {
                text += &format!("-{index} ");
            }
            for word in words {
                text += &match word.strip_prefix('@') {
                    Some(string) => format!("{mark}{} {} ", string.len(), spaced(string)),
                    None => format!("{word} "),
                };
            }
            text += "#\n";
        }
        text + "End-of-ACIS-data\n"
    }

    /// With `is_coded`, each word is spelt only once.
    pub fn binary(&self, signature: &str, product: &str, is_coded: bool) -> Vec<u8> {
        let width = if signature.ends_with('8') { 8 } else { 4 };
        let integer = |value: i64| value.to_le_bytes()[..width].to_vec();
        let counted = |tag: u8, bytes: &[u8]| [&[tag, bytes.len() as u8], bytes].concat();
        let real = |value: f64| [&[0x06][..], &value.to_le_bytes()].concat();
        let mut known: Vec<String> = Vec::new();
        let mut name = |tag: u8, word: &str| {
            let place = known.iter().position(|other| other == word);
            let code = (place.unwrap_or(known.len()) as u32).to_le_bytes();
            known.push(word.into());
            let spelt = if place.is_some() { "" } else { word };
            let coded = [spelt.as_bytes(), b"%", &code].concat();
            counted(tag, if is_coded { &coded } else { word.as_bytes() })
        };
        let mut bytes = signature.as_bytes().to_vec();
        bytes.extend([21800, 0, 1, 0].into_iter().flat_map(integer));
        bytes.extend(
            [product, "ASM", "today"].iter().flat_map(|text| counted(0x07, text.as_bytes())),
        );
        bytes.extend([1.0, 1e-6, 1e-10].into_iter().flat_map(real));
        for words in self.words(700) {
            let (classes, base) = words[0].rsplit_once('-').unwrap_or(("", &words[0]));
            classes.split_terminator('-').for_each(|class| bytes.extend(name(0x0e, class)));
            bytes.extend(name(0x0d, base));
            for word in &words[1..] {
                let choice = ["full", "summary", "none"].iter().position(|level| level == word);
                bytes.extend(match (word.split_at(1), word.parse(), choice) {
                    (_, Ok(number), _) => real(number),
                    (.., Some(choice)) => [vec![0x15], integer(choice as i64)].concat(),
                    (("$", id), ..) => [vec![0x0c], integer(id.parse().unwrap())].concat(),
                    (("@", string), ..) => counted(0x07, spaced(string).as_bytes()),
                    _ => match word.as_str() {
                        "reversed" | "double" | "in" | "F" => vec![0x0a],
                        "forward" | "forward_v" | "single" | "out" | "I" => vec![0x0b],
                        "{" => vec![0x0f],
                        "}" => vec![0x10],
                        word => name(0x0d, word),
                    },
                });
            }
            bytes.push(0x11);
        }
        [bytes, name(0x0d, "End-of-ASM-data")].concat()
    }

    pub fn model(&self) -> Model {
        model(self.text(700, false))
    }
}

/// Keys, which are in capitals, keep their underscores.
fn spaced(string: &str) -> String {
    if string == string.to_uppercase() { string.into() } else { string.replace('_', " ") }
}

pub fn try_read(bytes: impl AsRef<[u8]>) -> Result<Model, ReadError> {
    read(seed(bytes.as_ref()), &ReadOptions { name: "folder/sample.sat", ..ReadOptions::default() })
}

pub fn model(bytes: impl AsRef<[u8]>) -> Model {
    try_read(bytes).unwrap()
}

pub fn breps(model: &Model) -> Vec<Brep<'_>> {
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    bodies.map(|&body| model.brep(body).unwrap()).collect()
}

pub fn findings(model: &Model) -> Vec<String> {
    model.report().findings.iter().map(|found| format!("{:?} {found}", found.severity)).collect()
}

pub fn measures(brep: &Brep) -> Measures {
    let quality = Quality::new(Tolerance::Relative(1e-3), 20.0).unwrap();
    measure_body(brep, &quality.limits(body_bounds(brep).diagonal())).1
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-3, "{found}, not {expected}");
}

/// The model must be one closed body of this volume, read with nothing to report.
#[track_caller]
pub fn assert_solid(model: &Model, volume: f64) {
    assert_eq!(findings(model), [""; 0]);
    let [brep] = &breps(model)[..] else { panic!("there is not just one body") };
    let measures = measures(brep);
    assert_eq!(measures.open_edges, 0);
    assert_near(measures.volume, volume);
}

/// Whether a face's outside looks along `direction` at `point`. The mesher would put that right,
/// so a volume does not show it.
pub fn looks_along(brep: &Brep, face: usize, point: [f64; 3], direction: [f64; 3]) -> bool {
    let (face, surface) = (&brep.faces[face], brep.faces[face].surface().unwrap());
    let normal = surface.evaluate(surface.project(point.into(), 0.0).0).1;
    (normal.dot(direction.into()) > 0.0) != face.reversed
}
