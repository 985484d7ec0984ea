//! The members of a group: in its header, in a fractal heap, or in the symbol table of old files.

use super::fields::{Fields, UNDEFINED};
use super::objects::Object;
use crate::cgns::tree::{Bytes, DAMAGED, Fault};

const LINK_INFO: usize = 0x02;
const LINK: usize = 0x06;
const SYMBOL_TABLE: usize = 0x11;
/// The mark, version, type and checksum of a node of a version 2 tree.
const NODE_OVERHEAD: usize = 10;
const DEEPEST_TREE: usize = 8;
/// Names are at most 32 bytes, with one more in front and a zero after.
const LONGEST_NAME: usize = 34;

pub struct Link<'a> {
    pub name: &'a [u8],
    /// [`UNDEFINED`] for a link by name.
    pub address: usize,
    order: usize,
}

/// In the order in which they were made, or else by name.
pub fn members<'a>(bytes: &Bytes<'a>, group: &Object<'a>) -> Result<Vec<Link<'a>>, Fault> {
    let mut links = group.messages(LINK).map(link).collect::<Result<Vec<_>, _>>()?;
    if let Ok(mut info) = group.message(LINK_INFO) {
        let has_order = info.take(2)?[1] & 1;
        let (heap, index) = (info.skip(8 * usize::from(has_order))?.number(8)?, info.number(8)?);
        if heap != UNDEFINED {
            let heap = Heap::at(bytes, heap)?;
            for record in records(bytes, index)? {
                links.push(link(heap.object(bytes, *Fields(record).skip(4)?)?)?);
            }
        }
    }
    if let Ok(mut table) = group.message(SYMBOL_TABLE) {
        let (tree, heap) = (table.number(8)?, table.number(8)?);
        let mut heap = Fields(bytes.marked(b"HEAP", heap, 32)?);
        let (length, address) = (heap.skip(4)?.number(8)?, heap.skip(8)?.number(8)?);
        let names = bytes.at(address, length)?;
        for (_, leaf) in old_leaves(bytes, tree, 8)? {
            let count = Fields(bytes.marked(b"SNOD", leaf, 8)?).skip(2)?.number(2)?;
            for mut entry in bytes.at(leaf + 8, 40 * count)?.chunks_exact(40).map(Fields) {
                let name = names.get(entry.number(8)?..).ok_or(DAMAGED)?;
                let name =
                    &name[..name.iter().take(LONGEST_NAME).take_while(|&&it| it != 0).count()];
                links.push(Link { name, address: entry.number(8)?, order: 0 });
            }
        }
    }
    links.sort_by_key(|link| (link.order, link.name));
    Ok(links)
}

fn link(mut fields: Fields<'_>) -> Result<Link<'_>, Fault> {
    let flags = fields.take(2)?[1];
    let mut optional =
        |bit: u8, size: usize| fields.number(if flags & bit == 0 { 0 } else { size });
    let (kind, order, _character_set) = (optional(8, 1)?, optional(4, 8)?, optional(16, 1)?);
    let length = fields.number(1 << (flags & 3))?;
    let name = fields.take(length)?;
    Ok(Link { name, address: if kind == 0 { fields.number(8)? } else { UNDEFINED }, order })
}

/// The key and address of everything that a version 1 tree points at.
pub fn old_leaves<'a>(
    bytes: &Bytes<'a>,
    root: usize,
    key_size: usize,
) -> Result<Vec<(&'a [u8], usize)>, Fault> {
    let (mut pending, mut leaves) = (vec![root], Vec::new());
    while let Some(address) = pending.pop() {
        let mut head = Fields(bytes.marked(b"TREE", address, 24)?);
        let (level, count) = (head.skip(1)?.number(1)?, head.number(2)?);
        let mut entries = Fields(bytes.at(address + 24, count * (key_size + 8))?);
        for _ in 0..count {
            let (key, child) = (entries.take(key_size)?, entries.number(8)?);
            if level == 0 { leaves.push((key, child)) } else { pending.push(child) }
        }
    }
    Ok(leaves)
}

/// The bytes that a number up to `most` needs.
fn size_for(most: usize) -> usize {
    most.max(1).ilog2() as usize / 8 + 1
}

/// Every record of a version 2 tree.
fn records<'a>(bytes: &Bytes<'a>, address: usize) -> Result<Vec<&'a [u8]>, Fault> {
    let mut head = Fields(bytes.marked(b"BTHD", address, 26)?);
    let (node_size, size, depth) = (head.skip(2)?.number(4)?, head.number(2)?, head.number(2)?);
    let (root, count) = (head.skip(2)?.number(8)?, head.number(2)?);
    if size == 0 || depth > DEEPEST_TREE {
        return Err(DAMAGED);
    }
    // A pointer has its child's count, and above the lowest level the count of all under that.
    let room = node_size.saturating_sub(NODE_OVERHEAD);
    let (mut most_under, count_size) = (room / size, size_for(room / size));
    let mut pointer_sizes = vec![0];
    for level in 1..=depth {
        let pointer = 8 + count_size + if level > 1 { size_for(most_under) } else { 0 };
        let most = room.saturating_sub(pointer) / (size + pointer);
        most_under = most_under.saturating_mul(most + 1).saturating_add(most);
        pointer_sizes.push(pointer);
    }
    let (mut pending, mut all) =
        (Vec::from_iter((root != UNDEFINED).then_some((root, count, depth))), Vec::new());
    while let Some((address, count, level)) = pending.pop() {
        let (mark, pointer) = (if level == 0 { b"BTLF" } else { b"BTIN" }, pointer_sizes[level]);
        let mut node =
            Fields(bytes.marked(mark, address, 6 + count * (size + pointer) + pointer)?);
        all.extend(node.skip(2)?.take(count * size)?.chunks_exact(size));
        while !node.0.is_empty() {
            let mut child = Fields(node.take(pointer)?);
            pending.push((child.number(8)?, child.number(count_size)?, level - 1));
        }
    }
    Ok(all)
}

/// A fractal heap: rows of `width` blocks, whose size doubles with each row after the second.
struct Heap {
    width: usize,
    first_size: usize,
    /// Larger blocks are tables of blocks.
    largest_size: usize,
    offset_size: usize,
    length_size: usize,
    root: usize,
    has_rows: bool,
}

impl Heap {
    fn at(bytes: &Bytes, address: usize) -> Result<Self, Fault> {
        let mut head = Fields(bytes.marked(b"FRHP", address, 142)?);
        let (filters, longest) = (head.skip(3)?.number(2)?, head.skip(1)?.number(4)?);
        let (width, first_size, largest_size) =
            (head.skip(96)?.number(2)?, head.number(8)?, head.number(8)?);
        let (bits, root, rows) = (head.number(2)?, head.skip(2)?.number(8)?, head.number(2)?);
        if filters != 0 || width == 0 || first_size == 0 || bits > 64 {
            return Err(DAMAGED);
        }
        let length_size = size_for(longest).min(size_for(largest_size.saturating_sub(1)));
        let (offset_size, has_rows) = (bits.div_ceil(8), rows > 0);
        Ok(Self { width, first_size, largest_size, offset_size, length_size, root, has_rows })
    }

    fn object<'a>(&self, bytes: &Bytes<'a>, mut id: Fields) -> Result<Fields<'a>, Fault> {
        (id.number(1)? == 0).then_some(()).ok_or(DAMAGED)?;
        let (mut offset, length) = (id.number(self.offset_size)?, id.number(self.length_size)?);
        let (mut block, mut is_table) = (self.root, self.has_rows);
        while is_table {
            let (mut row, mut size) = (0, self.first_size);
            while offset / size >= self.width {
                (offset, row) = (offset - size * self.width, row + 1);
                size = if row > 1 { size.saturating_mul(2) } else { size };
            }
            bytes.marked(b"FHIB", block, 4)?;
            let entry = block + 13 + self.offset_size + 8 * (row * self.width + offset / size);
            block = Fields(bytes.at(entry, 8)?).number(8)?;
            (offset, is_table) = (offset % size, size > self.largest_size);
        }
        bytes.marked(b"FHDB", block, 4)?;
        bytes.at(block.saturating_add(offset), length).map(Fields)
    }
}
