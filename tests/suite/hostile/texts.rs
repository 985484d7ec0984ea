//! The least that each format needs round what a test is about.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// `item` of each number below `count`, joined.
pub fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// `count` copies of `item`, with commas between.
pub fn list(item: &str, count: usize) -> String {
    vec![item; count].join(",")
}

/// It has the point `#1`, the placement `#2` and the plane `#3`.
pub fn step(data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;ENDSEC;DATA;#1=CARTESIAN_POINT('',(0.,0.,0.));\
         #2=AXIS2_PLACEMENT_3D('',#1,$,$);#3=PLANE('',#2);\n{data}\nENDSEC;END-ISO-10303-21;"
    )
}

/// A solid of `count` faces, each with these bounds and this surface.
pub fn step_solid(count: usize, bounds: &str, surface: &str, data: &str) -> String {
    let faces = each(count, |at| format!("#9{at}=ADVANCED_FACE('',({bounds}),{surface},.T.);"));
    let shell = each(count, |at| format!(",#9{at}"));
    let solid = format!("#7=MANIFOLD_SOLID_BREP('',#8);#8=CLOSED_SHELL('',({}));", &shell[1..]);
    step(&(solid + &faces + data))
}

/// A product for each path, whose shape is in that file.
pub fn step_references(paths: &[&str]) -> String {
    step(&each(paths.len(), |at| {
        format!(
            "#1{at}=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',$,$,(#2{at}));\
             #2{at}=DOCUMENT('{}','','',$);",
            paths[at]
        )
    }))
}

/// The entities have the numbers 1, 3, 5 and so on.
pub fn iges(entities: &[String]) -> String {
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (index, entity) in entities.iter().enumerate() {
        let (kind, first, text) = (&entity[..3], parameters.len() + 1, format!("{entity};"));
        let lines = text.as_bytes().chunks(64).map(String::from_utf8_lossy);
        directory.push(format!("{kind:>8}{first:8}"));
        directory.push(format!("{kind:>8}{:24}", lines.len()));
        parameters.extend(lines.map(|line| format!("{line:64}{:8}", 2 * index + 1)));
    }
    let global = vec![",,,,,,,,,,,,1.,2,2HMM;".to_owned()];
    let sections = [vec![String::new()], global, directory, parameters, vec![String::new()]];
    let section = |(letter, records): (char, Vec<String>)| {
        each(records.len(), |at| format!("{:72}{letter}{:7}\n", records[at], at + 1))
    };
    "SGDPT".chars().zip(sections).map(section).collect()
}

/// The records have the numbers 0, 1, 2 and so on.
pub fn acis(records: &str) -> String {
    format!("400 0 1 0\n4 test 4 test 4 test\n1 1e-06 1e-10\n{records}End-of-ACIS-data\n")
}

pub fn vrml(nodes: &str) -> String {
    format!("#VRML V2.0 utf8\n{nodes}")
}

/// Mesh 0 has the points of accessor 0, of which there are `count`, and all of them zero.
pub fn gltf(count: usize, nodes: &str) -> String {
    format!(
        r#"{{"asset":{{"version":"2.0"}},"nodes":[{nodes}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],
        "buffers":[{{"uri":"data:;base64,AAAA"}}],"bufferViews":[{{"buffer":0,"byteLength":3}}],
        "accessors":[{{"componentType":5126,"type":"VEC3","count":{count},"sparse":{{"count":0,
        "indices":{{"bufferView":0,"componentType":5121}},"values":{{"bufferView":0}}}}}}]}}"#
    )
}

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
