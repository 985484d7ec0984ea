//! The headers of a PRC file, round its deflated sections.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;

use super::bits::Bits;
use super::kind::Kind;
use crate::output::WriteError;

/// That of Acrobat 9.
const VERSION: u32 = 8137;
/// "hybrep PRC files"
const APPLICATION: [u32; 4] = [0x6879_6272, 0x6570_2050, 0x5243_2066, 0x696c_6573];
/// The bytes of the file's header, when it lists one file structure.
const HEADER: usize = 107;

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let done = encoder.write_all(bytes).and_then(|()| encoder.finish());
    done.expect("a vector takes all bytes")
}

/// A file of one structure: its globals, tree, tessellation, geometry and extra geometry. `root`
/// is the index of the occurrence that holds all others.
pub fn assemble(sections: [Bits; 5], name: &str, root: usize) -> Result<Vec<u8>, WriteError> {
    let sections: Vec<Vec<u8>> =
        sections.into_par_iter().map(|section| deflated(&section.into_bytes())).collect();
    // Ids made from the contents keep the output repeatable.
    let [_, tree, meshes, exact, _] = std::array::from_fn(|at| crc32fast::hash(&sections[at]));
    let (file, structure) = ([tree, meshes, exact, 0], [tree, meshes, exact, 1]);

    let mut model = Bits::default();
    // No schema. The unit is the millimetre, and there is one root.
    model.nothing(1).kind(Kind::ModelFile).named(name).flag(true).real(1.0).count(1);
    structure.iter().for_each(|&word| _ = model.count(word as usize));
    model.index(Some(root)).flag(true).nothing(2);

    let mut pieces = vec![[opening(structure), words(&[0])].concat()];
    pieces.extend(sections);
    pieces.push(deflated(&model.into_bytes()));
    let mut offsets = vec![HEADER];
    pieces.iter().for_each(|piece| offsets.push(offsets[offsets.len() - 1] + piece.len()));
    i32::try_from(offsets[pieces.len()]).map_err(|_| WriteError::TooLargeForPdf)?;
    let offsets: Vec<u32> = offsets.into_iter().map(|offset| offset as u32).collect();
    // One structure, of six sections; and no embedded files.
    let contents = words(&[&[1][..], &structure, &[0, 6], &offsets, &[0]].concat());
    pieces.splice(..0, [opening(file), contents]);
    Ok(pieces.concat())
}

fn opening(id: [u32; 4]) -> Vec<u8> {
    [b"PRC".to_vec(), words(&[VERSION; 2]), words(&id), words(&APPLICATION)].concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
