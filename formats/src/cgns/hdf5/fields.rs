use crate::cells::Order;
use crate::cgns::tree::{DAMAGED, Fault};

/// The address of nothing.
pub const UNDEFINED: usize = usize::MAX;

/// What is left of a record. Addresses and lengths take 8 bytes.
#[derive(Clone, Copy)]
pub struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn take(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..length).ok_or(DAMAGED)
    }

    pub fn skip(&mut self, length: usize) -> Result<&mut Self, Fault> {
        self.take(length).map(|_| self)
    }

    /// A number of `size` bytes.
    pub fn number(&mut self, size: usize) -> Result<usize, Fault> {
        Ok(Order::Little.bits(self.take(size)?).try_into().unwrap_or(UNDEFINED))
    }
}
