//! The nodes of a CGNS file, whatever keeps them.

use std::borrow::Cow;
use std::cell::Cell;

use crate::cells::{Number, Order, Scalar};
use crate::reading::expansion_limit;

/// Why a node cannot be read. The caller knows its path.
pub type Fault = Cow<'static, str>;

pub const DAMAGED: Fault = Cow::Borrowed("the file is damaged or cut short");
pub const LINKED: Fault =
    Cow::Borrowed("it is a link, which is not followed; join the files with `cgnsconvert -l`");

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    /// Such as `Zone_t`.
    pub label: String,
    pub is_link: bool,
    pub address: usize,
}

pub struct Data<'a> {
    pub scalar: Scalar,
    pub order: Order,
    pub bytes: Cow<'a, [u8]>,
}

pub trait Store {
    fn root(&self) -> Result<usize, Fault>;
    fn children(&self, address: usize) -> Result<Vec<Node>, Fault>;
    fn data(&self, address: usize) -> Result<Data<'_>, Fault>;
}

/// A file whose parts point at one another. All that is taken from it counts against one budget, so
/// that no ring or repeat of pointers can keep a reader busy.
pub struct Bytes<'a> {
    all: &'a [u8],
    room: Cell<usize>,
}

impl<'a> Bytes<'a> {
    pub fn new(all: &'a [u8]) -> Self {
        Self { all, room: Cell::new(expansion_limit(all.len())) }
    }

    pub fn at(&self, address: usize, length: usize) -> Result<&'a [u8], Fault> {
        let found = self.all.get(address..).and_then(|rest| rest.get(..length)).ok_or(DAMAGED)?;
        self.spend(length).map(|()| found)
    }

    /// As [`Self::at`], for a record that opens with `mark`, and without that.
    pub fn marked(&self, mark: &[u8; 4], address: usize, length: usize) -> Result<&'a [u8], Fault> {
        self.at(address, length)?.strip_prefix(mark).ok_or(DAMAGED)
    }

    pub fn spend(&self, length: usize) -> Result<(), Fault> {
        let left = self.room.get().checked_sub(length.saturating_add(64));
        left.map(|left| self.room.set(left)).ok_or("the file expands too far, or is damaged".into())
    }
}

/// A name that is padded with blanks or zeros.
pub fn text(padded: &[u8]) -> String {
    let own = padded.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(own.trim_ascii()).into_owned()
}

impl Data<'_> {
    pub fn numbers<T: Number>(&self) -> impl Iterator<Item = T> {
        self.scalar.decode(self.order, &self.bytes)
    }
}
