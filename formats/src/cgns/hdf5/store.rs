use super::datasets::data;
use super::fields::{Fields, UNDEFINED};
use super::groups::{Link, members};
use super::objects::Object;
use crate::cgns::tree::{Bytes, DAMAGED, Data, Fault, Node, Store, text};

pub fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89HDF\r\n\x1a\n")
}

pub struct Hdf5<'a> {
    bytes: Bytes<'a>,
    root: usize,
}

impl<'a> Hdf5<'a> {
    pub fn new(all: &'a [u8]) -> Result<Self, Fault> {
        // Where each version of the superblock has the sizes of addresses and lengths, and the root.
        let (sizes, root) = match all.get(8) {
            Some(0) => (13, 64),
            Some(1) => (13, 68),
            Some(2 | 3) => (9, 36),
            _ => return Err(DAMAGED),
        };
        if Fields(all).skip(sizes)?.take(2)? != [8, 8] {
            return Err("its addresses are not of 64 bits; rewrite it with `cgnsconvert`".into());
        }
        Ok(Self { root: Fields(all).skip(root)?.number(8)?, bytes: Bytes::new(all) })
    }

    fn members(&self, address: usize) -> Result<Vec<Link<'a>>, Fault> {
        members(&self.bytes, &Object::at(&self.bytes, address)?)
    }
}

impl Store for Hdf5<'_> {
    fn root(&self) -> Result<usize, Fault> {
        Ok(self.root)
    }

    fn children(&self, address: usize) -> Result<Vec<Node>, Fault> {
        let child = |Link { name, address, .. }: Link| {
            let name = text(name);
            if address == UNDEFINED {
                return Ok(Node { name, is_link: true, ..Node::default() });
            }
            let group = Object::at(&self.bytes, address)?;
            let (label, scalar) = (text(group.attribute(b"label")?), group.attribute(b"type")?);
            Ok(Node { name, label, is_link: scalar.starts_with(b"LK"), address })
        };
        // A name with a blank in front is the library's own.
        let links = self.members(address)?.into_iter();
        links.filter(|link| !link.name.starts_with(b" ")).map(child).collect()
    }

    fn data(&self, address: usize) -> Result<Data<'_>, Fault> {
        let link = self.members(address)?.into_iter().find(|link| link.name == b" data");
        data(&self.bytes, &Object::at(&self.bytes, link.ok_or("it holds no data")?.address)?)
    }
}
