//! The free-format parameters of an entity or of the global section.

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

use super::columns::integer;
use super::fault::{Decoded, Fault, Id};
use crate::reading::shortened;

#[derive(Clone, Copy, Debug)]
pub struct Delimiters {
    pub parameter: u8,
    pub record: u8,
}

/// A cursor over parameters. One that is empty, or left off the end, has its default.
#[derive(Debug)]
pub struct Fields {
    id: Id,
    text: Vec<u8>,
    at: usize,
    /// The number of the next parameter, for messages.
    number: usize,
    delimiters: Delimiters,
}

impl Fields {
    pub(super) fn new(id: Id, text: Vec<u8>, delimiters: Delimiters) -> Self {
        Self { id, text, at: 0, number: 0, delimiters }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::new(self.id, cause)
    }

    #[inline]
    pub fn real_or(&mut self, default: f64) -> Decoded<f64> {
        self.skip_blanks();
        let rest = &self.text[self.at..];
        // Most weights, and the third coordinates of curves in parameter space, are one digit.
        let parsed = match *rest {
            [digit @ b'0'..=b'9', b'.', b',', ..] => Ok((f64::from(digit - b'0'), 2)),
            _ => fast_float2::parse_partial::<f64, _>(rest),
        };
        if let Ok((value, length)) = parsed
            && self.text.get(self.at + length) == Some(&self.delimiters.parameter)
            && value.is_finite()
        {
            self.at += length + 1;
            self.number += 1;
            return Ok(value);
        }
        self.unusual_real(default)
    }

    /// One that is last, is empty, has a D for its exponent, or has blanks in it.
    fn unusual_real(&mut self, default: f64) -> Decoded<f64> {
        let end = self.next_delimiter(self.at);
        let written = &self.text[self.at..end];
        let spelt = |&byte: &u8| if matches!(byte, b'D' | b'd') { b'e' } else { byte };
        let plain: SmallVec<[u8; 32]> =
            written.iter().filter(|&&byte| byte > b' ').map(spelt).collect();
        let value = if plain.is_empty() { Some(default) } else { fast_float2::parse(&plain).ok() };
        let Some(value) = value.filter(|value| value.is_finite()) else {
            let shown = written[..written.len().min(32)].trim_ascii().escape_ascii();
            let cause = format!("has \"{shown}\" for parameter {}, not a number", self.number);
            return Err(self.fault(cause));
        };
        self.pass(end);
        Ok(value)
    }

    #[inline]
    pub fn real(&mut self) -> Decoded<f64> {
        self.real_or(0.0)
    }

    pub fn array<const N: usize>(&mut self) -> Decoded<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.real()?;
        }
        Ok(values)
    }

    #[inline]
    pub fn point(&mut self) -> Decoded<DVec3> {
        self.array().map(DVec3::from)
    }

    pub fn pair(&mut self) -> Decoded<DVec2> {
        self.array().map(DVec2::from)
    }

    pub fn integer(&mut self) -> Decoded<i32> {
        let value = self.real()?;
        let integer = value as i32;
        if f64::from(integer) == value {
            return Ok(integer);
        }
        Err(self.fault(format!("has {value} for parameter {}, not an integer", self.number - 1)))
    }

    pub fn pointer(&mut self) -> Decoded<Id> {
        self.integer().map(i32::unsigned_abs)
    }

    pub fn count(&mut self) -> Decoded<usize> {
        let count = self.integer()?;
        count.try_into().map_err(|_| self.fault(format!("has a count of {count}")))
    }

    /// `count` items, each of at least one parameter, all of which must be there.
    pub fn list<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Decoded<T>,
    ) -> Decoded<Vec<T>> {
        let mut items = Vec::with_capacity(count.min(self.text.len() - self.at));
        for _ in 0..count {
            if self.at == self.text.len() {
                return Err(self.fault("has fewer parameters than its counts call for"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A count, and then that many pointers.
    pub fn pointers(&mut self) -> Decoded<Vec<Id>> {
        let count = self.count()?;
        self.list(count, Self::pointer)
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.next_string();
        }
        self
    }

    /// The bytes of a Hollerith string, or of any other parameter as it is written.
    pub fn string(&mut self) -> Vec<u8> {
        shortened(self.next_string()).to_vec()
    }

    fn next_string(&mut self) -> &[u8] {
        self.skip_blanks();
        let rest = &self.text[self.at..];
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (start, end) = match (integer(&rest[..digits]), rest.get(digits)) {
            (Some(length), Some(b'H' | b'h')) if digits > 0 => {
                let start = self.at + digits + 1;
                (start, self.string_end(start, length.unsigned_abs() as usize))
            }
            _ => (self.at, self.next_delimiter(self.at)),
        };
        self.pass(self.next_delimiter(end));
        &self.text[start..end]
    }

    /// Lengths count bytes, or characters once a file has been converted, or are simply wrong.
    fn string_end(&self, start: usize, length: usize) -> usize {
        let rest = &self.text[start..];
        let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
        let characters = (0..rest.len()).filter(|&at| !is_continuation(rest[at])).nth(length);
        let is_end = |&length: &usize| {
            let after = rest.get(length..).map(<[u8]>::trim_ascii_start);
            after.is_some_and(|after| after.first().is_some_and(|&byte| self.is_delimiter(byte)))
        };
        let length = [Some(length), characters].into_iter().flatten().find(is_end);
        length.map_or_else(|| self.next_delimiter(start), |length| start + length)
    }

    fn is_delimiter(&self, byte: u8) -> bool {
        byte == self.delimiters.parameter || byte == self.delimiters.record
    }

    fn next_delimiter(&self, from: usize) -> usize {
        let length = self.text[from..].iter().position(|&byte| self.is_delimiter(byte));
        length.map_or(self.text.len(), |length| from + length)
    }

    /// Moves past the delimiter at `end`. What follows a record delimiter is a comment.
    fn pass(&mut self, end: usize) {
        let goes_on = self.text.get(end) == Some(&self.delimiters.parameter);
        self.at = if goes_on { end + 1 } else { self.text.len() };
        self.number += 1;
    }

    #[inline]
    fn skip_blanks(&mut self) {
        while self.text.get(self.at) == Some(&b' ') {
            self.at += 1;
        }
    }
}
