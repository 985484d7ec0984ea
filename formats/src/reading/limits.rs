//! The limits that several readers share. `docs/limits.md` lists them all.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hybrep_engine::model::Model;

use crate::error::ReadError;

/// In millimetres; several times the distance to the sun. Squares and cubes of it stay finite.
pub const LARGEST_LENGTH: f64 = 1e15;
/// Scales multiply down a tree. Past this, or under its inverse, squared lengths leave `f64`.
pub const LARGEST_SCALE: f64 = 1e30;
/// CAD text packs to about a tenth, so a file that grows more than this is a bomb.
pub const MOST_EXPANSION: usize = 200;
/// Any file may grow to this many bytes.
const ALWAYS_ALLOWED: usize = 64 << 20;
/// A name is copied for each use, and for each message about it.
const LONGEST_NAME: usize = 4096;
/// About what an instance takes with no name.
const BYTES_OF_AN_INSTANCE: usize = 256;

/// How many bytes may come of so many.
pub fn expansion_limit(bytes: usize) -> usize {
    bytes.saturating_mul(MOST_EXPANSION).max(ALWAYS_ALLOWED)
}

/// The start of a name that is too long, up to a whole character if it is UTF-8.
pub fn shortened(name: &[u8]) -> &[u8] {
    let is_boundary = |&end: &usize| name.get(end).is_none_or(|byte| byte & 0xc0 != 0x80);
    let end = (LONGEST_NAME - 3..=LONGEST_NAME).rfind(is_boundary).unwrap_or(LONGEST_NAME);
    &name[..name.len().min(end)]
}

/// How many instances a long name counts as, besides the one that has it.
pub fn weight_of_name(name: impl AsRef<[u8]>) -> usize {
    name.as_ref().len() / BYTES_OF_AN_INSTANCE
}

/// Refuses a tree whose placements, each finite, multiply out to one that nothing can be done with.
pub fn check_reach(model: &Model) -> Result<(), ReadError> {
    let is_near = |number: &f64| number.abs() <= LARGEST_SCALE;
    let mut placed = model.placed().into_iter();
    placed.find(|it| !it.transform.to_cols_array().iter().all(is_near)).map_or(Ok(()), |it| {
        let place = format!("instance \"{}\"", model.name(it.instance));
        Err(ReadError::at(place, "its placement, with those above it, is absurdly large"))
    })
}

/// The bytes that decoding a file may still read or make. A definition is decoded for each use, so
/// a long one that is used often multiplies.
#[derive(Debug)]
pub struct Budget {
    spent: AtomicUsize,
    limit: usize,
}

impl Budget {
    /// What is said of an entity once [`Self::spend`] has failed.
    pub const SPENT: &str = "is past the limit on decoding";

    pub fn for_file(bytes: usize) -> Self {
        Self { spent: AtomicUsize::new(0), limit: expansion_limit(bytes) }
    }

    /// False from the moment that the limit is passed.
    #[inline]
    #[must_use]
    pub fn spend(&self, bytes: usize) -> bool {
        self.spent.fetch_add(bytes, Relaxed) + bytes <= self.limit
    }

    /// The error names no entity, since threads may pass the limit at any.
    pub fn check(&self) -> Result<(), ReadError> {
        self.spend(0).then_some(()).ok_or_else(|| {
            let limit = self.limit;
            ReadError::at("its shapes", format!("what they share multiplies out to more than the {limit} bytes that the file's size allows"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_is_cut_between_characters() {
        assert_eq!(shortened("Größe".as_bytes()), "Größe".as_bytes());
        assert_eq!(shortened("轴".repeat(2000).as_bytes()), "轴".repeat(1365).as_bytes());
    }
}
