//! Writes a tree as an ADF file of version A, which every release of the CGNS library reads.

use std::io::{self, Write};

use super::adf::{ADDRESS, BLOCK, HEADER, NAME, OPENING};

/// The file's header and its table of free space come before the root.
const FREE_TABLE: usize = 186;
const ROOT: usize = 266;
const NOWHERE: &str = "000000001000";
const CLOSING: usize = 4;

pub struct NewNode {
    /// At most 32 bytes, and unlike its siblings'.
    name: String,
    label: &'static str,
    scalar: &'static str,
    dimensions: Vec<usize>,
    data: Vec<u8>,
    pub children: Vec<NewNode>,
}

impl NewNode {
    pub fn new(name: &str, label: &'static str) -> Self {
        let (name, scalar) = (name.to_owned(), "MT");
        Self { name, label, scalar, dimensions: Vec::new(), data: Vec::new(), children: Vec::new() }
    }

    pub fn holding<const SIZE: usize>(
        self,
        scalar: &'static str,
        numbers: impl IntoIterator<Item = [u8; SIZE]>,
    ) -> Self {
        let numbers: Vec<[u8; SIZE]> = numbers.into_iter().collect();
        Self { scalar, dimensions: vec![numbers.len()], data: numbers.into_flattened(), ..self }
    }

    /// They must fit 31 bits, which a zone's limit on cells and nodes sees to.
    pub fn integers(self, numbers: impl IntoIterator<Item = usize>) -> Self {
        self.holding("I4", numbers.into_iter().map(|number| (number as u32).to_le_bytes()))
    }

    pub fn reals(self, numbers: impl IntoIterator<Item = f64>) -> Self {
        self.holding("R8", numbers.into_iter().map(f64::to_le_bytes))
    }

    pub fn text(self, text: &str) -> Self {
        self.holding("C1", text.bytes().map(|byte| [byte]))
    }

    pub fn shaped(self, dimensions: [usize; 2]) -> Self {
        Self { dimensions: dimensions.into(), ..self }
    }

    pub fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// The bytes of its table of children, and of its data.
    fn records(&self) -> [usize; 2] {
        [self.children.len() * (NAME + ADDRESS), self.data.len()]
            .map(|length| if length == 0 { 0 } else { OPENING + length + CLOSING })
    }

    fn length(&self) -> usize {
        HEADER
            + self.records().iter().sum::<usize>()
            + self.children.iter().map(Self::length).sum::<usize>()
    }

    /// Its header, its table, its data and then its children, from the address `at`.
    fn write(&self, at: usize, out: &mut dyn Write) -> io::Result<()> {
        let Self { name, label, scalar, dimensions, data, children } = self;
        let [table_length, data_length] = self.records();
        let (table_at, data_at) = (at + HEADER, at + HEADER + table_length);
        let point = |at, length| if length == 0 { NOWHERE.to_owned() } else { address(at) };
        let (count, rank) = (children.len(), dimensions.len());
        write!(out, "NoDe{name:NAME$}{label:NAME$}{count:08X}{count:08X}")?;
        write!(out, "{}{scalar:NAME$}{rank:02X}", point(table_at, table_length))?;
        (0..12).try_for_each(|axis| write!(out, "{:08X}", dimensions.get(axis).unwrap_or(&0)))?;
        write!(out, "{:04X}{}TaiL", data.len().min(1), point(data_at, data_length))?;
        let advance =
            |next: &mut usize, child: &Self| Some(std::mem::replace(next, *next + child.length()));
        let places: Vec<usize> = children.iter().scan(data_at + data_length, advance).collect();
        if table_length > 0 {
            write!(out, "SNTb{}", address(data_at - CLOSING))?;
            for (child, &place) in children.iter().zip(&places) {
                write!(out, "{:NAME$}{}", child.name, address(place))?;
            }
            write!(out, "snTE")?;
        }
        if data_length > 0 {
            write!(out, "DaTa{}", address(data_at + data_length - CLOSING))?;
            out.write_all(data)?;
            write!(out, "dEnD")?;
        }
        children.iter().zip(places).try_for_each(|(child, place)| child.write(place, out))
    }
}

fn address(at: usize) -> String {
    format!("{:08X}{:04X}", at / BLOCK, at % BLOCK)
}

pub fn write(nodes: Vec<NewNode>, out: &mut dyn Write) -> io::Result<()> {
    let root = NewNode::new("ADF MotherNode", "Root Node of ADF File").with(nodes);
    let end = ROOT + root.length();
    // A fixed date keeps the output repeatable.
    let date = format!("{:28}", "Thu Jan  1 00:00:00 1970");
    out.write_all(b"\xc0\xa8\xa3\xa9ADF Database Version A02011>")?;
    write!(out, "AdF0{date}AdF1{date}AdF2LBAdF3010204080408080808080808")?;
    write!(out, "AdF4{}{}{}{NOWHERE}AdF5", address(ROOT), address(end - 1), address(FREE_TABLE))?;
    write!(out, "fCbt{}Fcte", NOWHERE.repeat(6))?;
    root.write(ROOT, out)?;
    out.write_all(&[b' '; BLOCK][..end.next_multiple_of(BLOCK) - end])
}
