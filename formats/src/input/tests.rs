use std::borrow::Cow;
use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{OtherFiles, Package, unpack};

const TEXT: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('a long enough line'),'Größe');";

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn zip(names: &[&str]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(name.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn plain_text_is_borrowed_without_its_mark() {
    let marked = format!("\u{feff}{TEXT}");
    assert!(matches!(unpack(marked.as_bytes()), Ok(Cow::Borrowed(t)) if t == TEXT.as_bytes()));
}

#[test]
fn gzip_members_are_joined_and_padding_is_ignored() {
    let packed = [gzip(b"one "), gzip(b"two"), vec![0; 9]].concat();
    assert_eq!(*unpack(&packed).unwrap(), *b"one two");
}

#[test]
fn every_truncated_archive_is_refused() {
    for packed in [gzip(TEXT.as_bytes()), zip(&["a.stp"])] {
        assert!((4..packed.len()).all(|length| unpack(&packed[..length]).is_err()));
    }
}

#[test]
fn a_zip_gives_its_one_model_and_refuses_to_choose_between_two() {
    let one = zip(&["readme.txt", "cad/A.STP", "__MACOSX/cad/._A.STP"]);
    assert_eq!(*unpack(&one).unwrap(), *b"cad/A.STP");
    let error = unpack(&zip(&["a.stp", "b.stp"])).unwrap_err();
    assert!(error.cause().contains("a.stp and b.stp"), "{error}");
}

#[test]
fn a_bomb_is_refused() {
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat(65);
    assert!(unpack(&bomb).unwrap_err().cause().contains("200 times"));
}

#[test]
fn utf16_is_decoded_in_both_byte_orders_with_or_without_a_mark() {
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(*unpack(&bytes).unwrap(), *TEXT.as_bytes());
        }
    }
}

#[test]
fn a_zip_gives_the_files_beside_its_model() {
    let packed = zip(&["cad/pump", "cad/Paint.mtl", "README", "cad/.DS_Store"]);
    let package = Package::open(&packed).unwrap();
    assert_eq!(package.zip().unwrap().1, "cad/pump");
    let others = OtherFiles::new(&package, packed.len(), None);
    assert_eq!(others.fetch("paint.MTL").unwrap(), b"cad/Paint.mtl");
    assert!(others.fetch("other.mtl").is_err());
}

#[test]
fn a_zip_of_a_foreign_format_is_named() {
    for (names, words) in [
        (["_rels/.rels", "3D/3dmodel.model"], "3MF"),
        (["Manifest.dat", "Breps.BlobParts/BREP.1.smbh"], "Fusion"),
        (["a.SLDPRT", "b.SLDASM"], "SolidWorks"),
    ] {
        assert!(unpack(&zip(&names)).unwrap_err().cause().contains(words));
    }
}
