use std::ops::Range;

use hybrep_engine::geometry::Surface;
use hybrep_engine::hybrid::Effort;
use hybrep_engine::model::{Attachment, Attachments, Model};

use super::samples::{dome, exact_bodies, finial, hybrid_plate, meshed, moved, plate, wedge};
use super::support::Encoding::Binary;
use super::support::{PRECISION, assert_meshes, assert_same_shape, bodies, measure, model_of};
use super::tree::assembly;
use crate::hbr::{edit_attachments, read_part, read_tree};

/// Where each block starts, and where its payload lies.
pub fn blocks(bytes: &[u8]) -> Vec<(usize, Range<usize>)> {
    let (mut blocks, mut at) = (Vec::new(), 5);
    while at < bytes.len() {
        let start = at;
        let [_, length] = [(); 2].map(|()| {
            let size = bytes[at..].iter().position(|byte| byte & 0x80 == 0).unwrap() + 1;
            at += size;
            bytes[at - size..at]
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 7 | usize::from(byte & 0x7f))
        });
        blocks.push((start, at..at + length));
        at += length + 4;
    }
    blocks
}

pub fn reseal(bytes: &mut [u8]) {
    for (number, (start, payload)) in (0..).zip(blocks(bytes)) {
        let mut hasher = crc32fast::Hasher::new_with_initial(number);
        hasher.update(&bytes[start..payload.end]);
        bytes[payload.end..][..4].copy_from_slice(&hasher.finalize().to_le_bytes());
    }
}

#[test]
fn every_flipped_bit_is_refused() {
    let mut bytes = Binary.write(&assembly());
    for (place, bit) in (0..bytes.len()).flat_map(|place| (0..8).map(move |bit| (place, 1 << bit)))
    {
        bytes[place] ^= bit;
        assert!(Binary.read(&bytes).is_err(), "byte {place}");
        bytes[place] ^= bit;
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut bytes = Binary.write(&assembly());
    bytes[4] = 7;
    assert_eq!(
        Binary.read(&bytes).unwrap_err().cause(),
        "it is .hbr version 7, and this hybrep reads up to version 2"
    );
}

#[test]
fn damage_under_a_valid_checksum_is_refused_or_gives_a_model_that_meshes() {
    let mut random = fastrand::Rng::with_seed(5);
    let hybrids = [hybrid_plate(7), meshed(&finial(), |_| true), meshed(&dome(), |face| face == 1)];
    let singles =
        exact_bodies().into_iter().chain(hybrids).map(|brep| model_of([brep], Some(0.01)));
    let (mut refused, mut accepted) = (0, 0);
    for whole in singles.chain([assembly()]).map(|model| Binary.write(&model)) {
        let payloads: Vec<usize> =
            blocks(&whole).into_iter().flat_map(|(_, payload)| payload).collect();
        for _ in 0..150 {
            let mut bytes = whole.clone();
            bytes[random.choice(&payloads).copied().unwrap()] = random.u8(..);
            reseal(&mut bytes);
            let Ok(model) = Binary.read(&bytes) else {
                refused += 1;
                continue;
            };
            assert_meshes(&model);
            accepted += 1;
        }
    }
    assert!(refused > 500 && accepted > 25, "{refused} refused, {accepted} accepted");
}

#[test]
fn a_block_cannot_declare_more_than_its_bytes_can_hold() {
    let mut bytes = Binary.write(&assembly());
    let (_, payload) = blocks(&bytes).remove(2);
    // Zeros decode as ones, so the first count is as large as can be.
    bytes[payload.start + 2..payload.end].fill(0);
    let causes = (0..=255).filter_map(|first| {
        bytes[payload.start + 1] = first;
        reseal(&mut bytes);
        Binary.read(&bytes).err().map(|error| error.to_string())
    });
    let expected =
        "geometry block 1: the file is damaged: it declares more than its bytes can hold";
    assert!(causes.filter(|cause| cause == expected).count() > 10);
}

#[test]
fn the_tree_reads_without_the_geometry() {
    let (model, bytes) = (assembly(), Binary.write(&assembly()));
    let tree = read_tree(&bytes[..blocks(&bytes)[2].0]).unwrap();
    let names = |model: &Model| {
        model.instances().iter().map(|&it| model.name(it).to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names(&tree), names(&model));
    assert!(tree.parts().len() == 3 && bodies(&tree).is_empty());
}

#[test]
fn a_part_reads_singly_although_other_blocks_are_damaged() {
    let length = |part: usize| 80.0 + part as f64;
    let mut bytes = Binary.write(&model_of((0..1500).map(|part| plate(length(part))), None));
    let blocks = blocks(&bytes);
    assert!(blocks.len() > 4);
    bytes[blocks[2].1.start + 9] ^= 1;
    for part in [900, 1499] {
        let model = read_part(&bytes, part).unwrap();
        assert_eq!(model.name(model.instances()[0]), format!("part {}", part + 1));
        assert_same_shape(&plate(length(part)), &bodies(&model)[0], 1e-3);
    }
    assert_eq!(read_part(&bytes, 0).unwrap_err().place(), Some("geometry block 1"));
    assert_eq!(
        read_part(&bytes, 1500).unwrap_err().cause(),
        "there is no part 1500 among the file's 1500"
    );
}

#[test]
fn the_tip_of_a_cone_stays_on_its_vertex() {
    let stored = Binary.stored(&moved(&finial(), 33.0), None);
    let Some(Surface::Cone { frame, radius, .. }) = stored.faces[4].surface() else {
        panic!("not a cone")
    };
    assert!(*radius == 0.0 && stored.vertices.iter().any(|vertex| vertex.point == frame.origin));
}

#[test]
fn a_body_like_one_before_costs_a_few_bytes() {
    let size = |count: u32| {
        Binary.write(&model_of((0..count).map(|step| plate(80.0 + f64::from(step))), None)).len()
    };
    assert!(size(1) < 220 && size(101) < size(1) + 100 * 20, "{} and {} bytes", size(1), size(101));
}

/// Every prediction is part of the format, so a change to one must come with a new version.
#[test]
fn a_file_of_version_1_still_reads() {
    let expected = [moved(&plate(80.0), 5.0), finial(), wedge(), dome()];
    let model = Binary.read(include_bytes!("version-1.hbr")).unwrap();
    let stored = bodies(&model);
    expected.iter().zip(&stored).for_each(|(old, new)| assert_same_shape(old, new, 5e-4));
    let volumes: Vec<f64> = stored[4..].iter().map(|brep| measure(brep).0.volume).collect();
    let whole = [plate(80.0), dome(), finial()].map(|brep| measure(&brep).0.volume);
    assert!(
        volumes.len() == 3
            && volumes.iter().zip(whole).all(|(volume, whole)| (volume / whole - 1.0).abs() < 0.08)
    );
}

#[test]
fn every_effort_stores_the_same_shapes_and_the_best_takes_least_room() {
    let model = model_of((0..12).map(|step| plate(80.0 + f64::from(step))), None);
    let [fast, default, best] = [Effort::Fast, Effort::Default, Effort::Best].map(|effort| {
        let mut bytes = Vec::new();
        crate::hbr::write(&model, PRECISION, effort, &mut bytes).unwrap();
        (bytes.len(), Binary.read(&bytes).unwrap())
    });
    assert!(best.0 < default.0 && default.0 < fast.0, "{}, {}, {}", fast.0, default.0, best.0);
    assert!(bodies(&fast.1) == bodies(&best.1) && bodies(&default.1) == bodies(&best.1));
}

#[test]
fn editing_attachments_changes_the_extended_block_alone() {
    let mut before = Vec::new();
    crate::hbr::write(&assembly(), PRECISION, Effort::Default, &mut before).unwrap();
    assert_eq!(edit_attachments(&before, |_| {}).unwrap(), before);

    let note = Attachment { name: "note".into(), data: vec![b'x'; 50_000], ..Default::default() };
    let after = edit_attachments(&before, |all| all.push(note.clone())).unwrap();
    let attached = |bytes| read_tree(bytes).unwrap().world().resource::<Attachments>().0.clone();
    assert_eq!(attached(&after), [attached(&before), vec![note]].concat());
    let [old, new] = [&before, &after].map(|bytes| {
        let blocks = blocks(bytes);
        (&bytes[..blocks[1].0], &bytes[blocks[2].0..])
    });
    assert_eq!(old, new);

    before[8] ^= 1;
    assert!(edit_attachments(&before, |_| {}).is_err());
}
