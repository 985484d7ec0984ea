//! ADF: CGNS's own container. Version A writes addresses and sizes in hexadecimal, and B in binary.

use std::borrow::Cow;

use super::tree::{Bytes, DAMAGED, Data, Fault, Node, Store, text};
use crate::cells::{Order, Scalar};

/// An address is a block and an offset in it.
pub const BLOCK: usize = 4096;
pub const ADDRESS: usize = 12;
pub const NAME: usize = 32;
pub const HEADER: usize = 246;
/// The mark of a table or of data, and the address of its end.
pub const OPENING: usize = 4 + ADDRESS;

pub fn recognise(bytes: &[u8]) -> bool {
    bytes.get(4..).is_some_and(|rest| rest.starts_with(b"ADF Database Version"))
}

pub struct Adf<'a> {
    bytes: Bytes<'a>,
    order: Order,
    is_hexadecimal: bool,
    root: &'a [u8],
}

fn hexadecimal(digits: &[u8]) -> Result<usize, Fault> {
    str::from_utf8(digits).ok().and_then(|it| usize::from_str_radix(it, 16).ok()).ok_or(DAMAGED)
}

impl<'a> Adf<'a> {
    pub fn new(all: &'a [u8]) -> Result<Self, Fault> {
        let bytes = Bytes::new(all);
        let head = bytes.at(0, 146)?;
        let order = match head[100] {
            b'L' => Order::Little,
            b'B' => Order::Big,
            _ => return Err("its numbers are not in IEEE form".into()),
        };
        Ok(Self { bytes, order, is_hexadecimal: head[25] == b'A', root: &head[134..] })
    }

    fn size(&self, field: &[u8]) -> Result<usize, Fault> {
        match self.is_hexadecimal {
            true => hexadecimal(field),
            false => self.order.bits(field).try_into().or(Err(DAMAGED)),
        }
    }

    fn address(&self, field: &[u8]) -> Result<usize, Fault> {
        let (block, offset) = (self.size(&field[..8])?, self.size(&field[8..ADDRESS])?);
        block.checked_mul(BLOCK).and_then(|start| start.checked_add(offset)).ok_or(DAMAGED)
    }

    fn header(&self, address: usize) -> Result<Header<'a>, Fault> {
        let (name, rest) = self.bytes.marked(b"NoDe", address, HEADER)?.split_at(NAME);
        let (label, rest) = rest.split_at(NAME);
        Ok(Header {
            name,
            label,
            children: &rest[..8],
            table: &rest[16..28],
            scalar: &rest[28..30],
            rank: &rest[60..62],
            dimensions: &rest[62..158],
            chunks: &rest[158..162],
            data: &rest[162..174],
        })
    }

    /// The first `length` bytes of a table or of data.
    fn content(&self, mark: &[u8; 4], address: &[u8], length: usize) -> Result<&'a [u8], Fault> {
        let whole =
            self.bytes.marked(mark, self.address(address)?, length.saturating_add(OPENING))?;
        Ok(&whole[ADDRESS..])
    }
}

struct Header<'a> {
    name: &'a [u8],
    label: &'a [u8],
    children: &'a [u8],
    table: &'a [u8],
    scalar: &'a [u8],
    rank: &'a [u8],
    dimensions: &'a [u8],
    chunks: &'a [u8],
    data: &'a [u8],
}

impl Store for Adf<'_> {
    fn root(&self) -> Result<usize, Fault> {
        self.address(self.root)
    }

    fn children(&self, address: usize) -> Result<Vec<Node>, Fault> {
        let header = self.header(address)?;
        let count @ 1.. = hexadecimal(header.children)? else { return Ok(Vec::new()) };
        let table = self.content(b"SNTb", header.table, count.saturating_mul(NAME + ADDRESS))?;
        let child = |entry: &[u8]| {
            let address = self.address(&entry[NAME..])?;
            let Header { name, label, scalar, .. } = self.header(address)?;
            Ok(Node { name: text(name), label: text(label), is_link: scalar == b"LK", address })
        };
        table.chunks_exact(NAME + ADDRESS).map(child).collect()
    }

    fn data(&self, address: usize) -> Result<Data<'_>, Fault> {
        let header = self.header(address)?;
        let scalar = match *header.scalar {
            [b'I', size @ (b'4' | b'8')] => Scalar::Signed(usize::from(size - b'0')),
            [b'U', size @ (b'4' | b'8')] => Scalar::Unsigned(usize::from(size - b'0')),
            [b'R', size @ (b'4' | b'8')] => Scalar::Float(usize::from(size - b'0')),
            [b'C' | b'B', b'1'] => Scalar::Unsigned(1),
            _ => return Err("it holds no numbers".into()),
        };
        let mut length = scalar.size();
        for field in header.dimensions.chunks_exact(8).take(hexadecimal(header.rank)?) {
            length = length.saturating_mul(self.size(field)?);
        }
        let bytes: Cow<[u8]> = match hexadecimal(header.chunks)? {
            0 => Cow::default(),
            1 => self.content(b"DaTa", header.data, length)?.into(),
            chunks => {
                let (table, mut all) =
                    (self.content(b"DCtb", header.data, chunks * 2 * ADDRESS)?, Vec::new());
                for entry in table.chunks_exact(2 * ADDRESS) {
                    let span =
                        self.address(&entry[ADDRESS..])?.saturating_sub(self.address(entry)?);
                    let own = span.saturating_sub(OPENING).min(length - all.len());
                    all.extend_from_slice(self.content(b"DaTa", entry, own)?);
                }
                all.into()
            }
        };
        Ok(Data { scalar, order: self.order, bytes })
    }
}
