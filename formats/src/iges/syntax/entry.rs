//! The directory entry of an entity.

use super::columns::{FIELD, integer};
use super::fault::{Fault, Id};
use super::records::BODY;

/// What the directory says of an entity.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub id: Id,
    /// Its type number.
    pub kind: u16,
    pub form: i32,
    pub transform: Id,
    /// A number from 1 to 8, a negated pointer, or zero.
    pub colour: i32,
    pub label: [u8; FIELD],
    pub is_blanked: bool,
    /// Whether it says that it is only a piece of another entity.
    pub is_dependent: bool,
    pub is_annotation: bool,
    pub is_construction: bool,
    /// The sequence number of its first parameter record.
    pub(super) first_record: usize,
    pub(super) records: usize,
}

impl Entry {
    /// `None` if a field that matters is not a number.
    pub(super) fn parse(id: Id, records: [&[u8]; 2]) -> Option<Self> {
        let [first, second] = records.map(right_aligned);
        let number = |record: &[u8; BODY], index: usize| integer(&record[index * FIELD..][..FIELD]);
        let [blank, subordinate, usage] =
            [0, 2, 4].map(|at| integer(&first[BODY - FIELD + at..][..2]).unwrap_or(0));
        Some(Self {
            id,
            kind: number(&first, 0)?.try_into().unwrap_or(u16::MAX),
            form: number(&second, 4)?,
            transform: number(&first, 6)?.unsigned_abs(),
            colour: number(&second, 2).unwrap_or(0),
            label: std::array::from_fn(|column| second[7 * FIELD + column]),
            is_blanked: blank == 1,
            is_dependent: matches!(subordinate, 1 | 3),
            is_annotation: usage == 1,
            is_construction: usage == 6,
            first_record: number(&first, 1)?.try_into().unwrap_or(0),
            records: number(&second, 3).and_then(|count| count.try_into().ok()).unwrap_or(0),
        })
    }

    /// The fault of standing where `expected` should.
    pub fn is_not(&self, expected: &str) -> Fault {
        Fault::new(self.id, format!("is of type {}, which is not {expected}", self.kind))
    }
}

/// A record that has lost or gained leading blanks still ends in the right column. One that is
/// longer because of its label does not.
fn right_aligned(record: &[u8]) -> [u8; BODY] {
    let mut columns = [b' '; BODY];
    let length = record.len().min(BODY);
    let kept = if record.is_ascii() { &record[record.len() - length..] } else { &record[..length] };
    columns[BODY - length..].copy_from_slice(kept);
    columns
}
