use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::samples::{exact_bodies, hybrid_plate};
use super::support::Encoding::Xml;
use super::support::{assert_meshes, bodies, measure, model_of};
use super::tree::assembly;
use crate::hbx::read;

pub fn pack(text: &str) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

pub fn unpack(bytes: &[u8]) -> String {
    let mut text = String::new();
    ZlibDecoder::new(bytes).read_to_string(&mut text).unwrap();
    text
}

/// As another program might write it.
const DISC: &str = "\u{feff}<?xml version='1.0'?>\r
<HybridModel precision='1e-5' version='1'><!-- a disc -->\r
<Model><Part name='R&amp;D &#x41;'><Body source='7'></Body></Part><Instance part='0'/></Model>\r
<Geom><Shape kind='sheet'><Vertices points=' 2 0\t0 '/>\r
<Edge ends='0 0'><Circle origin='0 0 0' axis='0 0 5' radius='2E0'/><Polyline parts='4'/></Edge>\r
<Face source='8'><Loop edges='1'/><Triangles corners='0 1 2 0 2 3'/></Face>\r
</Shape></Geom><Render/><Meta/></HybridModel>";

#[test]
fn a_file_from_another_writer_reads() {
    let model = read(&pack(DISC)).unwrap();
    assert_eq!(model.name(model.parts()[0]), "R&D A");
    assert!((measure(&bodies(&model)[0]).0.area - 8.0).abs() < 1e-9);
}

#[test]
fn errors_name_the_line_and_the_element() {
    let cases = [
        (
            "version='1'",
            "version='3'",
            "it is .hbx version 3, and this hybrep reads up to version 2",
        ),
        ("part='0'", "part='1'", "line 3, <Instance>: \"part\" is missing or not valid"),
        ("part='0'", "part='0' up='1'", "line 3, <Instance>: \"up\" is missing or not valid"),
        ("ends='0 0'", "ends='0 1'", "line 5, <Edge>: \"ends\" is missing or not valid"),
        ("radius='2E0'", "radius='-2'", "line 5, <Circle>: a radius is not positive"),
        ("radius='2E0'", "radius='NaN'", "line 5, <Circle>: a number is too large"),
        ("<Circle", "<Oval", "line 5, <Oval>: it is no kind of curve or surface"),
        (
            "parts='4'",
            "parts='99999999999'",
            "line 5, <Polyline>: it implies more points than the file's size allows",
        ),
        ("edges='1'", "edges='-2'", "line 6, <Loop>: \"edges\" is missing or not valid"),
        ("0 2 3'", "0 2 4'", "line 6, <Triangles>: \"corners\" is missing or not valid"),
        ("<Body source='7'></Body>", "", "line 4, <Geom>: it has 1 shapes for 0 bodies"),
        ("<Render/>", "", "line 7, <Meta>: it does not belong at this place in <HybridModel>"),
        ("<HybridModel ", "<!DOCTYPE a><HybridModel ", "line 2: a document type is not allowed"),
    ];
    for (old, new, message) in cases {
        assert_eq!(read(&pack(&DISC.replace(old, new))).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_zlib_bomb_stops_at_the_limit() {
    let bomb = pack(&DISC.replace("<Geom>", &format!("<Geom>{}", " ".repeat(40 << 20))));
    assert!(
        read(&bomb).unwrap_err().cause().ends_with("it inflates past the limit of 16777216 bytes")
    );
}

#[test]
fn endless_nesting_is_refused() {
    let nest = "<Composite><Segment span='0 1'>".repeat(50_000);
    let error = read(&pack(&DISC.replace("<Circle", &(nest + "<Circle")))).unwrap_err();
    assert_eq!(error.cause(), "curves or surfaces are nested too deeply");
}

#[test]
fn a_flipped_byte_never_gives_another_model() {
    let mut bytes = Xml.write(&assembly());
    let text = unpack(&bytes);
    for place in 0..bytes.len() {
        bytes[place] ^= 0x10;
        // The last byte before the checksum has bits to spare.
        assert!(read(&bytes).is_err() || unpack(&bytes) == text, "byte {place}");
        bytes[place] ^= 0x10;
    }
}

#[test]
fn any_wrong_number_is_refused_or_gives_a_model_that_meshes() {
    const NUMBERS: [&str; 9] =
        ["0", "1", "-1", "3", "1e16", "1e-300", "inf", "18446744073709551615", ""];
    let mut random = fastrand::Rng::with_seed(6);
    let (mut refused, mut accepted) = (0, 0);
    for brep in exact_bodies().into_iter().chain([hybrid_plate(5)]) {
        let text = unpack(&Xml.write(&model_of([brep], Some(0.01))));
        let words: Vec<&str> =
            text.split([' ', '"']).filter(|word| word.parse::<f64>().is_ok()).collect();
        for _ in 0..30 {
            let word = random.choice(&words).unwrap();
            let (start, mut wrong) = (word.as_ptr().addr() - text.as_ptr().addr(), text.clone());
            wrong.replace_range(start..start + word.len(), random.choice(NUMBERS).unwrap());
            let Ok(model) = read(&pack(&wrong)) else {
                refused += 1;
                continue;
            };
            assert_meshes(&model);
            accepted += 1;
        }
    }
    assert!(refused > 50 && accepted > 50, "{refused} refused, {accepted} accepted");
}
