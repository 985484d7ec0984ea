//! The numbers of an XML file's `DataArray`.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::bufread::ZlibDecoder;

use crate::cells::{Number, Order, Scalar};
use crate::facets::{is_blank, quoted, words};

/// An array as it stands in the file.
#[derive(Clone, Copy)]
pub enum Stored<'a> {
    Text(&'a [u8]),
    Base64(&'a [u8]),
    Raw(&'a [u8]),
}

/// How all the binary arrays of a file are laid out.
pub struct Packing {
    pub order: Order,
    /// The lengths that come before the data.
    pub header: Scalar,
    /// Empty for none.
    pub compressor: String,
    /// How many more bytes the arrays may come to.
    pub room: usize,
}

pub fn scalar_named(name: &str) -> Result<Scalar, String> {
    let (kind, bits) = name.split_at(name.trim_end_matches(|it: char| it.is_ascii_digit()).len());
    match (kind, bits.parse::<usize>()) {
        ("Int", Ok(bits @ (8 | 16 | 32 | 64))) => Ok(Scalar::Signed(bits / 8)),
        ("UInt", Ok(bits @ (8 | 16 | 32 | 64))) => Ok(Scalar::Unsigned(bits / 8)),
        ("Float", Ok(bits @ (32 | 64))) => Ok(Scalar::Float(bits / 8)),
        _ => Err(format!("{} is no type of number", quoted(name.as_bytes()))),
    }
}

impl Packing {
    pub fn numbers<T: Number>(&mut self, stored: Stored, of: Scalar) -> Result<Vec<T>, String> {
        let packed: Cow<[u8]> = match stored {
            Stored::Text(text) => {
                let refuse = |word| format!("expected {}, not {}", T::NAME, quoted(word));
                return words(text)
                    .map(|word| T::parse(word).ok_or_else(|| refuse(word)))
                    .collect();
            }
            Stored::Base64(text) => from_base64(text)?.into(),
            Stored::Raw(bytes) => bytes.into(),
        };
        let plain = match self.compressor.as_str() {
            "" => self.plain(&packed).map(Cow::Borrowed),
            "vtkZLibDataCompressor" => self.inflated(&packed).map(Cow::Owned),
            other => {
                return Err(format!("{} is not read; save with zlib", quoted(other.as_bytes())));
            }
        };
        let refusal = "its data is cut short or damaged, or expands too far";
        let plain = plain.ok_or(refusal)?;
        // Any number of arrays may name the same appended data.
        let decoded = if matches!(packed, Cow::Owned(_)) { packed.len() } else { 0 };
        let cost = decoded.max(plain.len() / of.size() * size_of::<T>());
        self.room = self.room.checked_sub(cost).ok_or(refusal)?;
        Ok(of.decode(self.order, &plain).collect())
    }

    fn length(&self, packed: &mut &[u8]) -> Option<usize> {
        self.order.bits(packed.split_off(..self.header.size())?).try_into().ok()
    }

    fn plain<'a>(&self, mut packed: &'a [u8]) -> Option<&'a [u8]> {
        let length = self.length(&mut packed)?;
        packed.get(..length)
    }

    /// The header has the number of blocks, their size, the last one's, and each one's when packed.
    fn inflated(&self, mut packed: &[u8]) -> Option<Vec<u8>> {
        let blocks = self.length(&mut packed)?;
        let [usual, last] = [self.length(&mut packed)?, self.length(&mut packed)?];
        let mut lengths = packed.split_off(..blocks.checked_mul(self.header.size())?)?;
        let mut plain = Vec::new();
        for block in 1..=blocks {
            let size = if block == blocks && last > 0 { last } else { usual };
            let end = plain.len().checked_add(size).filter(|&end| end <= self.room)?;
            let stream = packed.split_off(..self.length(&mut lengths)?)?;
            ZlibDecoder::new(stream).take(size as u64 + 1).read_to_end(&mut plain).ok()?;
            (plain.len() == end).then_some(())?;
        }
        Some(plain)
    }
}

/// The header and the data may be padded separately.
fn from_base64(text: &[u8]) -> Result<Vec<u8>, String> {
    let letters: Vec<u8> = text.iter().copied().filter(|&byte| !is_blank(byte)).collect();
    let (mut rest, mut bytes) = (&letters[..], Vec::new());
    while !rest.is_empty() {
        let end =
            memchr::memchr(b'=', rest).map_or(rest.len(), |at| (at / 4 * 4 + 4).min(rest.len()));
        STANDARD.decode_vec(&rest[..end], &mut bytes).map_err(|_| "its base64 is damaged")?;
        rest = &rest[end..];
    }
    Ok(bytes)
}
