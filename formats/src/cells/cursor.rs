//! A place in a file whose keywords are text, and whose numbers are text or binary.

use super::scalar::{Number, Order, Scalar};
use crate::error::ReadError;
use crate::facets::{is_blank, line_at, quoted, trimmed};

#[derive(Clone)]
pub struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// None while numbers are text.
    pub order: Option<Order>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, order: None }
    }

    /// An error at this place.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        match self.order {
            Some(_) => ReadError::at(format!("byte {}", self.at), cause),
            None => ReadError::at(line_at(self.bytes, self.at), cause),
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// The next word; empty at the end.
    pub fn word(&mut self) -> &'a [u8] {
        self.at += self.rest().iter().take_while(|&&byte| is_blank(byte)).count();
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| !is_blank(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// What is left of the line, trimmed. Binary data may start with any byte, so a lone CR ends a
    /// line only in text.
    pub fn line(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let end = match self.order {
            Some(_) => memchr::memchr(b'\n', rest),
            None => memchr::memchr2(b'\n', b'\r', rest),
        };
        let (line, after) = rest.split_at(end.unwrap_or(rest.len()));
        self.at += line.len() + if after.starts_with(b"\r\n") { 2 } else { after.len().min(1) };
        trimmed(line)
    }

    /// Moves past the next `mark`, if there is one.
    pub fn pass(&mut self, mark: &[u8]) -> bool {
        let found = memchr::memmem::find(self.rest(), mark);
        found.inspect(|offset| self.at += offset + mark.len()).is_some()
    }

    /// A number that is text in any file.
    pub fn written<T: Number>(&mut self) -> Result<T, ReadError> {
        match self.word() {
            b"" => Err(self.cut_short()),
            word => T::parse(word)
                .ok_or_else(|| self.error(format!("expected {}, not {}", T::NAME, quoted(word)))),
        }
    }

    /// A number that is a `scalar` if the file is binary.
    #[inline]
    pub fn number<T: Number>(&mut self, scalar: Scalar) -> Result<T, ReadError> {
        let Some(order) = self.order else { return self.written() };
        let bytes = self.rest().get(..scalar.size()).ok_or_else(|| self.cut_short())?;
        self.at += bytes.len();
        Ok(scalar.one(order, bytes))
    }

    /// A number of things, each of which takes at least a byte of what is left.
    pub fn bounded(&self, count: i64) -> Result<usize, ReadError> {
        let fitting = usize::try_from(count).ok().filter(|&count| count <= self.rest().len());
        fitting.ok_or_else(|| {
            self.error(format!(
                "the rest of the file cannot hold {count} items; it may be cut short"
            ))
        })
    }

    pub fn count(&mut self, scalar: Scalar) -> Result<usize, ReadError> {
        self.number(scalar).and_then(|count| self.bounded(count))
    }

    pub fn written_count(&mut self) -> Result<usize, ReadError> {
        self.written().and_then(|count| self.bounded(count))
    }

    pub fn numbers<T: Number>(&mut self, count: usize, of: Scalar) -> Result<Vec<T>, ReadError> {
        (0..count).map(|_| self.number(of)).collect()
    }

    fn cut_short(&self) -> ReadError {
        self.error("the file is cut short")
    }
}
