//! The header of a group or dataset, which is a list of messages.

use super::fields::Fields;
use crate::cgns::tree::{Bytes, DAMAGED, Fault};

const ATTRIBUTE: usize = 0x0c;
const CONTINUATION: usize = 0x10;
const CHECKSUM: usize = 4;

/// Each message with its type.
pub struct Object<'a>(Vec<(usize, &'a [u8])>);

impl<'a> Object<'a> {
    pub fn at(bytes: &Bytes<'a>, address: usize) -> Result<Self, Fault> {
        let opening = bytes.at(address, 16)?;
        let (is_old, flags) = (!opening.starts_with(b"OHDR"), opening[5]);
        let first = if is_old {
            (opening[0] == 1).then_some(()).ok_or(DAMAGED)?;
            bytes.at(address + 16, Fields(&opening[8..]).number(4)?)?
        } else {
            let (times, limits) = (usize::from(flags & 0x20) / 2, usize::from(flags & 0x10) / 4);
            let (at, size) = (address + 6 + times + limits, 1 << (flags & 3));
            bytes.at(at + size, Fields(bytes.at(at, size)?).number(size)?)?
        };
        // A message opens with its type, its length, and some bytes that do not matter here.
        let (type_size, rest) = if is_old { (2, 4) } else { (1, 1 + usize::from(flags & 4) / 2) };
        let (mut chunks, mut messages) = (vec![Fields(first)], Vec::new());
        while let Some(mut chunk) = chunks.pop() {
            while chunk.0.len() >= type_size + 2 + rest {
                let (kind, length) = (chunk.number(type_size)?, chunk.number(2)?);
                let mut body = Fields(chunk.skip(rest)?.take(length)?);
                if kind != CONTINUATION {
                    messages.extend((kind != 0).then_some((kind, body.0)));
                    continue;
                }
                let (address, length) = (body.number(8)?, body.number(8)?);
                chunks.push(Fields(match is_old {
                    true => bytes.at(address, length)?,
                    false => bytes.marked(b"OCHK", address, length.saturating_sub(CHECKSUM))?,
                }));
            }
        }
        Ok(Self(messages))
    }

    pub fn messages(&self, kind: usize) -> impl Iterator<Item = Fields<'a>> {
        self.0.iter().filter(move |message| message.0 == kind).map(|message| Fields(message.1))
    }

    pub fn message(&self, kind: usize) -> Result<Fields<'a>, Fault> {
        self.messages(kind).next().ok_or(DAMAGED)
    }

    /// The bytes of an attribute; none if it has no such.
    pub fn attribute(&self, wanted: &[u8]) -> Result<&'a [u8], Fault> {
        for mut fields in self.messages(ATTRIBUTE) {
            let version = fields.take(2)?[0];
            let padded = |size: usize| if version == 1 { size.next_multiple_of(8) } else { size };
            let [name, scalar, space] = [fields.number(2)?, fields.number(2)?, fields.number(2)?];
            let name = fields.skip(usize::from(version == 3))?.take(padded(name))?;
            if name.split(|&byte| byte == 0).next() == Some(wanted) {
                return Ok(fields.skip(padded(scalar) + padded(space))?.0);
            }
        }
        Ok(&[])
    }
}
