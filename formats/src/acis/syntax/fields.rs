//! Reads the values of a record or a subtype in turn.

use std::ops::Range;

use glam::DVec3;

use super::binary::{Cursor, Glossary, Layout};
use super::fault::{Decoded, Fault};
use super::record::Id;
use super::text;
use super::token::Token;
use crate::reading::Budget;

/// Numbers beyond this are damage: sums of their squares would lose all meaning.
const LARGEST: f64 = 1e15;

/// The lowest and highest value of a parameter. Either may be infinite.
pub type Span = [f64; 2];

/// What the fields of all records are read from.
#[derive(Debug)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub version: u32,
    /// None for text.
    pub layout: Option<Layout>,
    pub glossary: Glossary<'a>,
    pub subtypes: Vec<Range<usize>>,
    pub budget: Budget,
}

#[derive(Clone, Copy, Debug)]
pub struct Fields<'a> {
    source: &'a Source<'a>,
    /// The record that faults are laid to.
    record: Id,
    /// The file up to the end of the fields.
    bytes: &'a [u8],
    layout: Option<Layout>,
    cursor: Cursor,
}

impl<'a> Iterator for Fields<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let Some(layout) = self.layout else {
            return text::next_token(self.bytes, &mut self.cursor.at);
        };
        Some(match layout.next_token(self.bytes, &mut self.cursor).ok()? {
            Token::Word(word) => Token::Word(self.source.glossary.word(word)),
            token => token,
        })
    }
}

impl<'a> Fields<'a> {
    pub(super) fn new(source: &'a Source<'a>, record: Id, range: Range<usize>) -> Self {
        let (bytes, cursor) = (&source.bytes[..range.end], Cursor::new(range.start));
        Self { source, record, bytes, layout: source.layout, cursor }
    }

    /// Accounts for reading all of them.
    pub(super) fn paid(self) -> Decoded<Self> {
        let is_within = self.source.budget.spend(self.bytes.len().saturating_sub(self.cursor.at));
        if is_within { Ok(self) } else { Err(self.fault(Budget::SPENT)) }
    }

    pub fn version(&self) -> u32 {
        self.source.version
    }

    pub fn fault(&self, predicate: impl Into<String>) -> Fault {
        Fault::new(self.record, predicate)
    }

    fn expect<T>(&mut self, what: &str, read: impl Fn(Token<'a>) -> Option<T>) -> Decoded<T> {
        self.next().and_then(read).ok_or_else(|| self.fault(format!("lacks {what}")))
    }

    pub fn peek(mut self) -> Option<Token<'a>> {
        self.next()
    }

    pub fn next_if(&mut self, is_wanted: impl Fn(Token<'a>) -> bool) -> Option<Token<'a>> {
        let mut after = *self;
        let token = after.next().filter(|&token| is_wanted(token))?;
        *self = after;
        Some(token)
    }

    /// Moves up to the next token of a sort that is not inside braces. Versions differ most in the
    /// fields that say nothing of the shape, and this passes over any number of them.
    pub fn seek(&mut self, is_wanted: impl Fn(Token<'a>) -> bool) -> Option<Token<'a>> {
        loop {
            let mut after = *self;
            match after.next()? {
                token if is_wanted(token) => return Some(token),
                Token::Open => _ = self.braces().ok()?,
                _ => *self = after,
            }
        }
    }

    /// The next pointer, whatever comes before it.
    pub fn pointer(&mut self) -> Decoded<Option<Id>> {
        let id =
            self.find_map(|token| if let Token::Pointer(id) = token { Some(id) } else { None });
        match id.ok_or_else(|| self.fault("lacks a pointer"))? {
            ..0 => Ok(None),
            id => Id::try_from(id).map(Some).map_err(|_| self.fault("points beyond the file")),
        }
    }

    pub fn pointers<const N: usize>(&mut self) -> Decoded<[Option<Id>; N]> {
        let mut pointers = [None; N];
        for pointer in &mut pointers {
            *pointer = self.pointer()?;
        }
        Ok(pointers)
    }

    pub fn number(&mut self) -> Decoded<f64> {
        self.expect("a number, or has one that is too large", |token| {
            token.number().filter(|number| number.abs() < LARGEST)
        })
    }

    pub fn vector(&mut self) -> Decoded<DVec3> {
        Ok(DVec3::new(self.number()?, self.number()?, self.number()?))
    }

    /// A count of values to come. The bytes that are left bound it.
    pub fn count_of_values(&mut self) -> Decoded<usize> {
        let most = (self.bytes.len() - self.cursor.at) as f64;
        self.expect("a count, or values to match it", |token| {
            let is_count = |count: &f64| (0.0..=most).contains(count) && count.fract() == 0.0;
            token.number().filter(is_count).map(|count| count as usize)
        })
    }

    pub fn keyword(&mut self) -> Decoded<&'a [u8]> {
        self.expect("a keyword", Token::keyword)
    }

    /// A sense or the like. Old versions write 0 or 1, and later ones a word for each.
    pub fn flag(&mut self) -> Decoded<bool> {
        self.expect("a flag", |token| match token {
            Token::Flag(flag) => Some(flag),
            Token::Word(
                b"reversed" | b"reverse_v" | b"reversed_v" | b"double" | b"in" | b"convex" | b"T",
            ) => Some(true),
            Token::Word(b"forward" | b"forward_v" | b"single" | b"out" | b"concave" | b"F") => {
                Some(false)
            }
            Token::Choice(choice) => Some(choice != 0),
            token => token.number().map(|number| number != 0.0),
        })
    }

    /// An interval. The oldest versions have none, which is to say an infinite one.
    pub fn span(&mut self) -> Decoded<Span> {
        let mut span = [f64::NEG_INFINITY, f64::INFINITY];
        for bound in &mut span {
            let mark =
                self.next_if(|mark| matches!(mark, Token::Flag(_) | Token::Word(b"I" | b"F")));
            if let Some(Token::Flag(true) | Token::Word(b"F")) = mark {
                let value = self.expect("the bound of an interval", Token::number)?;
                if value.abs() < LARGEST {
                    *bound = value;
                }
            }
        }
        Ok(span)
    }

    /// The inside of the braces that come next, or of those that they refer to.
    pub fn subtype(&mut self) -> Decoded<Self> {
        self.braces()?.paid()
    }

    fn braces(&mut self) -> Decoded<Self> {
        self.expect("an opening brace", |token| (token == Token::Open).then_some(()))?;
        let subtypes = &self.source.subtypes;
        let range = match subtypes.binary_search_by_key(&self.cursor.at, |range| range.start) {
            Ok(index) if subtypes[index].end <= self.bytes.len() => {
                self.cursor = Cursor::new(subtypes[index].end);
                &subtypes[index]
            }
            _ => {
                self.next_if(|token| token == Token::Word(b"ref"));
                self.expect("a subtype, or refers to one that is missing", |token| {
                    subtypes.get(token.number().filter(|&index| index >= 0.0)? as usize)
                })?
            }
        };
        self.expect("a closing brace", |token| (token == Token::Close).then_some(()))?;
        Ok(Self::new(self.source, self.record, range.clone()))
    }

    /// The next string. Old text has no mark on one, so there it is the next count that fits.
    pub fn string(&mut self) -> Option<&'a [u8]> {
        let is_unmarked = self.layout.is_none() && self.version() < text::MARKED_STRINGS;
        loop {
            match self.next()? {
                Token::String(string) => return Some(string),
                Token::Number(count) if is_unmarked && count >= 1.0 => {
                    let mut after = self.cursor.at;
                    if let Some(string) =
                        text::counted_string(self.bytes, &mut after, count as usize)
                    {
                        self.cursor.at = after;
                        return Some(string);
                    }
                }
                _ => {}
            }
        }
    }

    /// The next string, as the key of an attribute.
    pub fn key(&mut self) -> Option<&'a [u8]> {
        self.string().map(|key| self.source.glossary.key(key))
    }

    /// Some binary files hold a record's values as text in one string. If so, these are its values.
    pub fn unquoted(self) -> Self {
        match self.peek() {
            Some(Token::String(bytes)) => {
                Self { bytes, layout: None, cursor: Cursor::new(0), ..self }
            }
            _ => self,
        }
    }
}
