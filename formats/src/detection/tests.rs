use super::{Format, detect, read};
use crate::ReadOptions;
use crate::tests::seed;

fn refusal(content: &[u8], name: &str) -> String {
    read(seed(content), &ReadOptions { name, ..ReadOptions::default() }).unwrap_err().to_string()
}

#[test]
fn a_foreign_signature_is_named_whatever_the_extension() {
    let cases: [(&[u8], &str); 12] = [
        (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz****", "Parasolid"),
        (b"Version 9.5 JT  DM 8.0.7.0", "JT"),
        (b"V5_CFV2\0\0\x01", "CATIA V5"),
        (b"#UGC:2 PART 1 2", "Creo"),
        (b"ISO-10303-21;\nHEADER;\nFILE_SCHEMA (('IFC4'));", "IFC"),
        (b"  0\r\nSECTION\r\n  2\r\nHEADER", "DXF"),
        (b"ply\nformat ascii 1.0\n", "PLY"),
        (b"\xff\xfe\xff\x0eS\0k\0e\0t\0c\0h\0U\0p\0 \0M\0o\0d\0e\0l\0", "SketchUp"),
        (b"\n\n<!DOCTYPE html><html>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:", "git lfs pull"),
        (b"7z\xbc\xaf\x27\x1c\0\x04", "unpack it"),
        (b"%PDF-1.7", "PDF"),
    ];
    for (content, words) in cases {
        let refusal = refusal(content, "part.stl");
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn the_extension_names_what_the_content_does_not() {
    let compound = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0";
    let cases: [(&[u8], &str, &str); 5] = [
        (compound, "a.ipt", "Inventor"),
        (compound, "a.step", "SolidWorks, Inventor or Solid Edge"),
        (b"\x12\x34", "Pump.SLDPRT", "a SolidWorks file"),
        (b"\x12\x34", "pump.prt.12", "NX or Creo"),
        (b"\x12\x34", "pump", "not in a format that hybrep reads"),
    ];
    for (content, name, words) in cases {
        assert!(refusal(content, name).contains(words), "{}", refusal(content, name));
    }
}

#[test]
fn content_wins_over_the_extension() {
    assert_eq!(detect(b"# ply\nv 0 0 0\n", "a.sldprt"), Ok(Format::Obj));
    assert_eq!(detect(b"ISO-10303-21;FILE_NAME('IFC4');", "a.ifc"), Ok(Format::Step));
}

#[test]
fn noise_is_no_model() {
    let mut random = fastrand::Rng::with_seed(3);
    for sparseness in (1..200).map(|round| 1 + round % 8) {
        let byte = |_| if random.u8(..sparseness) == 0 { random.u8(..) } else { 0 };
        let noise: Vec<u8> = (0..2000).map(byte).collect();
        assert!(detect(&noise, "").is_err());
    }
}
