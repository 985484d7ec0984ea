//! The numbers of a dataset: in its header, in one run, or in chunks that may be deflated.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::fields::{Fields, UNDEFINED};
use super::groups::old_leaves;
use super::objects::Object;
use crate::cells::{Order, Scalar};
use crate::cgns::tree::{Bytes, DAMAGED, Data, Fault};

const DATASPACE: usize = 0x01;
const DATATYPE: usize = 0x03;
const LAYOUT: usize = 0x08;
const FILTERS: usize = 0x0b;
const DEFLATE: usize = 1;
const SHUFFLE: usize = 2;
const FLETCHER: usize = 3;
const UNKNOWN: Fault =
    Cow::Borrowed("its data is stored in a way that is not read; rewrite it with `cgnsconvert`");

pub fn data<'a>(bytes: &Bytes<'a>, dataset: &Object<'a>) -> Result<Data<'a>, Fault> {
    let mut datatype = dataset.message(DATATYPE)?;
    let (class, bits) = (datatype.number(1)? & 0x0f, datatype.number(3)?);
    let scalar = match (class, datatype.number(4)?) {
        (0, size @ (1 | 2 | 4 | 8)) if bits & 8 == 0 => Scalar::Unsigned(size),
        (0, size @ (1 | 2 | 4 | 8)) => Scalar::Signed(size),
        (1, size @ (4 | 8)) => Scalar::Float(size),
        _ => return Err("it holds no numbers".into()),
    };
    let mut space = dataset.message(DATASPACE)?;
    let (version, rank) = (space.number(1)?, space.number(1)?);
    space.skip(if version == 1 { 6 } else { 2 })?;
    // With the bytes of a number as the last dimension, as chunks have it.
    let mut extent = (0..rank).map(|_| space.number(8)).collect::<Result<Vec<_>, _>>()?;
    extent.push(scalar.size());
    let mut layout = dataset.message(LAYOUT)?;
    let bytes = match (layout.number(1)?, layout.number(1)?) {
        _ if product(&extent) == 0 => Cow::default(),
        (3.., 0) => layout.skip(2)?.take(product(&extent))?.into(),
        (3.., 1) => bytes.at(layout.number(8)?, product(&extent))?.into(),
        (3, 2) => chunked(bytes, layout, &extent, &filters(dataset)?)?.into(),
        _ => return Err(UNKNOWN),
    };
    Ok(Data { scalar, order: if bits & 1 == 0 { Order::Little } else { Order::Big }, bytes })
}

fn product(extent: &[usize]) -> usize {
    extent.iter().copied().fold(1, usize::saturating_mul)
}

/// In the order in which they were applied.
fn filters(dataset: &Object) -> Result<Vec<usize>, Fault> {
    let Ok(mut fields) = dataset.message(FILTERS) else { return Ok(Vec::new()) };
    let (is_old, count) = (fields.number(1)? == 1, fields.number(1)?);
    fields.skip(if is_old { 6 } else { 0 })?;
    let filter = |_| {
        let id = fields.number(2)?;
        let name = fields.number(if is_old || id >= 256 { 2 } else { 0 })?;
        let values = fields.skip(2)?.number(2)?;
        fields.skip(name + 4 * if is_old { values.next_multiple_of(2) } else { values }).map(|_| id)
    };
    (0..count).map(filter).collect()
}

fn chunked(
    bytes: &Bytes,
    mut layout: Fields,
    extent: &[usize],
    filters: &[usize],
) -> Result<Vec<u8>, Fault> {
    let (rank, tree) = (layout.number(1)?, layout.number(8)?);
    let shape = (0..rank).map(|_| layout.number(4)).collect::<Result<Vec<_>, _>>()?;
    if rank != extent.len() || rank < 2 || shape.last() != extent.last() || tree == UNDEFINED {
        return Err(DAMAGED);
    }
    // What no chunk covers is zero, so a few bytes can stand for any amount of nodes.
    bytes.spend(product(&extent[..rank - 1]).saturating_mul(size_of::<f64>()))?;
    let (mut all, size, last) = (vec![0; product(extent)], extent[rank - 1], rank - 2);
    for (key, address) in old_leaves(bytes, tree, 8 + 8 * rank)? {
        let mut key = Fields(key);
        let (mut chunk, skipped) = (bytes.at(address, key.number(4)?)?.to_vec(), key.number(4)?);
        let origin = (0..rank).map(|_| key.number(8)).collect::<Result<Vec<_>, _>>()?;
        for (index, &filter) in filters.iter().enumerate().rev() {
            bytes.spend(product(&shape))?;
            if index >= 32 || skipped >> index & 1 == 0 {
                chunk = undo(filter, chunk, product(&shape), size)?;
            }
        }
        if chunk.is_empty() || chunk.len() != product(&shape) || origin[last] >= extent[last] {
            return Err(DAMAGED);
        }
        let length = size * shape[last].min(extent[last] - origin[last]);
        'rows: for (mut index, row) in chunk.chunks_exact(size * shape[last]).enumerate() {
            let (mut start, mut stride) = (size * origin[last], size * extent[last]);
            for axis in (0..last).rev() {
                let place = origin[axis].saturating_add(index % shape[axis]);
                if place >= extent[axis] {
                    continue 'rows;
                }
                (start, stride, index) =
                    (start + place * stride, stride * extent[axis], index / shape[axis]);
            }
            all[start..start + length].copy_from_slice(&row[..length]);
        }
    }
    Ok(all)
}

/// Takes one filter off a chunk that comes to `length` bytes, in numbers of `size`.
fn undo(filter: usize, mut chunk: Vec<u8>, length: usize, size: usize) -> Result<Vec<u8>, Fault> {
    match filter {
        DEFLATE => {
            let (mut stream, mut plain) =
                (ZlibDecoder::new(&chunk[..]).take(length as u64 + 4), Vec::new());
            stream.read_to_end(&mut plain).map(|_| plain).or(Err(DAMAGED))
        }
        SHUFFLE => {
            let count = chunk.len() / size;
            let from =
                |at: usize| if at < count * size { at % size * count + at / size } else { at };
            Ok((0..chunk.len()).map(|at| chunk[from(at)]).collect())
        }
        FLETCHER => {
            chunk.truncate(chunk.len().saturating_sub(4));
            Ok(chunk)
        }
        _ => Err(UNKNOWN),
    }
}
