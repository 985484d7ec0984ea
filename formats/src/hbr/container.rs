//! The signature, and the checksummed blocks that follow it.

use std::io::{self, Write};

use crate::error::ReadError;
use crate::stored::{check_end, is_padding};

/// The first byte is not text, so that no tool takes the file for any.
const SIGNATURE: &[u8] = b"\x89HBR";
/// The newest. A file with no levels of detail is written as version 1, which lacks only their block.
const VERSION: u8 = 2;
pub const HEADER_BYTES: usize = SIGNATURE.len() + 1;

/// Whether `bytes` start like an `.hbr` file of any version.
pub fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

/// A block's checksum starts from its number, so blocks cannot change places.
fn checksum(number: u32, bytes: &[&[u8]]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(number);
    bytes.iter().for_each(|bytes| hasher.update(bytes));
    hasher.finalize().to_le_bytes()
}

pub struct BlockWriter<'a, W> {
    out: &'a mut W,
    number: u32,
}

impl<'a, W: Write> BlockWriter<'a, W> {
    pub fn new(out: &'a mut W, has_levels: bool) -> io::Result<Self> {
        out.write_all(SIGNATURE)?;
        out.write_all(&[if has_levels { VERSION } else { 1 }])?;
        Ok(Self { out, number: 0 })
    }

    pub fn write(&mut self, bodies: usize, payload: &[u8]) -> io::Result<()> {
        let mut head = Vec::new();
        for mut value in [bodies, payload.len()] {
            while value >= 0x80 {
                head.push(value as u8 | 0x80);
                value >>= 7;
            }
            head.push(value as u8);
        }
        let sum = checksum(self.number, &[&head, payload]);
        self.number += 1;
        [&head[..], payload, &sum].iter().try_for_each(|bytes| self.out.write_all(bytes))
    }
}

/// A block whose checksum has not been looked at yet.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    number: u32,
    has_levels: bool,
    /// How many bodies it holds.
    pub bodies: usize,
    head: &'a [u8],
    payload: &'a [u8],
    sum: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn payload(&self) -> Result<&'a [u8], ReadError> {
        let is_whole = checksum(self.number, &[self.head, self.payload]) == self.sum;
        is_whole.then_some(self.payload).ok_or_else(|| self.damaged("its checksum does not match"))
    }

    /// The first byte of its stream, unchecked.
    pub fn head(&self) -> u8 {
        self.payload.first().copied().unwrap_or(0)
    }

    /// With its head and checksum.
    pub fn bytes(&self) -> u64 {
        (self.head.len() + self.payload.len() + self.sum.len()) as u64
    }

    pub fn damaged(&self, cause: &str) -> ReadError {
        ReadError::at(place(self.number, self.has_levels), format!("the file is damaged: {cause}"))
    }
}

fn place(number: u32, has_levels: bool) -> String {
    match number {
        0 => "model block".into(),
        1 => "extended block".into(),
        2 if has_levels => "levels block".into(),
        _ => format!("geometry block {}", number - 1 - u32::from(has_levels)),
    }
}

#[derive(Clone)]
pub struct BlockReader<'a> {
    rest: &'a [u8],
    number: u32,
    pub has_levels: bool,
}

impl<'a> BlockReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, ReadError> {
        match bytes.strip_prefix(SIGNATURE) {
            Some([version @ 1..=VERSION, rest @ ..]) => {
                Ok(Self { rest, number: 0, has_levels: *version > 1 })
            }
            Some([version, ..]) if *version > VERSION => Err(ReadError::new(format!(
                "it is .hbr version {version}, and this hybrep reads up to version {VERSION}"
            ))),
            Some(_) => Err(ReadError::at("header", "the file is damaged: it has no version")),
            None => Err(ReadError::new("not an .hbr file")),
        }
    }

    pub fn block(&mut self) -> Result<Block<'a>, ReadError> {
        self.split().ok_or_else(|| {
            ReadError::at(place(self.number, self.has_levels), "the file is cut short")
        })
    }

    fn split(&mut self) -> Option<Block<'a>> {
        let start = self.rest;
        let (bodies, length) = (self.varint()?, self.varint()?);
        let head = &start[..start.len() - self.rest.len()];
        let (payload, sum) = (self.rest.split_off(..length)?, self.rest.split_off(..4)?);
        self.number += 1;
        Some(Block {
            number: self.number - 1,
            has_levels: self.has_levels,
            bodies,
            head,
            payload,
            sum,
        })
    }

    fn varint(&mut self) -> Option<usize> {
        let length = self.rest.iter().take(9).position(|byte| byte & 0x80 == 0)? + 1;
        let bytes = self.rest.split_off(..length)?.iter().rev();
        bytes.fold(0, |value: u64, byte| value << 7 | u64::from(byte & 0x7f)).try_into().ok()
    }

    /// Whether nothing but padding is left.
    pub fn is_at_end(&self) -> bool {
        is_padding(self.rest)
    }

    pub fn end(self) -> Result<(), ReadError> {
        check_end(self.rest)
    }
}
