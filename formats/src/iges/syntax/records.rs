//! Cuts a file into its 80-column records, each of which ends in a section's letter and a number.

use std::borrow::Cow;

use memchr::memchr2;

use super::columns::right_aligned;
use crate::ReadError;

/// The columns before the letter.
pub const BODY: usize = 72;
/// The columns of the letter and the number.
const TAG: usize = 8;
const LETTERS: &[u8; 5] = b"SGDPT";
const TERMINATE: usize = 4;
/// The first two records end within this many bytes, even after a mail header or a comment.
const HEAD: usize = 4096;
/// A record grows to at most this when its characters take several bytes each.
const LONGEST_BODY: usize = 4 * BODY;

/// The records of the sections that matter, without their tags.
#[derive(Debug, Default)]
pub struct Sections<'a> {
    pub global: Vec<&'a [u8]>,
    pub directory: Vec<&'a [u8]>,
    pub parameters: Vec<&'a [u8]>,
    pub is_terminated: bool,
}

/// Whether the bytes start as IGES does, in any of its forms. Other text may look like one record,
/// so it takes two.
pub fn recognise(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(HEAD)];
    let open = |first: Tag, second: Tag| {
        matches!(first, Tag { section: 0 | 1, number: 1 }) && second.follows(first)
    };
    let in_lines = || {
        let mut tags = lines(head).map(|line| split_tag(line).filter(|_| line.len() >= TAG));
        Some(open(tags.next()??.1, tags.next()??.1))
    };
    let in_a_run = || {
        let run = joined(head);
        let (_, first, rest) = first_record(&run, Tag::NONE)?;
        Some(open(first, first_record(rest, first)?.1))
    };
    other_form(head).is_some() || in_lines() == Some(true) || in_a_run() == Some(true)
}

/// The name of the form, if a flag record says that it is not the usual one.
fn other_form(bytes: &[u8]) -> Option<&'static str> {
    let (flag, number) = bytes.get(BODY..BODY + TAG)?.split_first()?;
    match (flag, number.trim_ascii()) {
        (b'B', [.., b'1']) if bytes[0] == b'B' => Some("binary"),
        (b'C', b"1" | b"0000001") => Some("compressed ASCII"),
        (b'C', b"") if bytes[..BODY].trim_ascii().is_empty() => Some("compressed ASCII"),
        _ => None,
    }
}

/// The bytes that [`Sections::of`] takes: with no line ends, unless each line is one record.
pub fn unwrapped(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    /// A file that was wrapped anew shows it within this many lines.
    const TELLING_LINES: usize = 16;
    if let Some(form) = other_form(bytes) {
        let cause = format!("this is IGES in its {form} form; export it as plain ASCII IGES");
        return Err(ReadError::at("line 1", cause));
    }
    let is_record = |line| split_tag(line).is_some();
    let head = &bytes[..bytes.len().min(HEAD)];
    let whole_lines = lines(head).count().saturating_sub(1).min(TELLING_LINES);
    let is_lined = whole_lines > 0 && lines(head).take(whole_lines).all(is_record);
    Ok(if is_lined { Cow::Borrowed(bytes) } else { Cow::Owned(joined(bytes)) })
}

impl<'a> Sections<'a> {
    /// Whatever follows the terminate record is padding.
    pub fn of(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let mut sections = Self::default();
        let mut last = Tag::NONE;
        let mut lines = lines(bytes).peekable();
        while let Some(mut rest) = lines.next() {
            let mut whole = split_tag(rest).map(|(body, tag)| (body, tag, &rest[..0]));
            while whole.is_some() || !is_padding(rest) {
                let Some((body, tag, after)) = whole.take().or_else(|| first_record(rest, last))
                else {
                    let is_end = rest.len() < BODY + TAG && lines.peek().is_none();
                    return if is_end { Ok(sections) } else { Err(last.damage()) };
                };
                match tag.section {
                    1 => sections.global.push(body),
                    2 => sections.directory.push(body),
                    3 => sections.parameters.push(body),
                    TERMINATE => return Ok(Self { is_terminated: true, ..sections }),
                    _ => {}
                }
                (last, rest) = (tag, after);
            }
        }
        Ok(sections)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Tag {
    section: usize,
    number: u32,
}

impl Tag {
    /// What comes before the first record.
    const NONE: Self = Self { section: 0, number: 0 };

    #[inline]
    fn of(columns: &[u8]) -> Option<Self> {
        let (letter, number) = columns.split_first()?;
        let section = LETTERS.iter().position(|known| known == letter)?;
        let digits = number.trim_ascii();
        let is_number = (1..TAG).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
        let add = |sum: u32, digit: &u8| sum * 10 + u32::from(digit - b'0');
        is_number.then(|| Self { section, number: digits.iter().fold(0, add) })
    }

    /// As [`Self::of`], for the usual form alone.
    #[inline]
    fn aligned(mut columns: [u8; TAG]) -> Option<Self> {
        let letter = std::mem::replace(&mut columns[0], b' ');
        let section = LETTERS.iter().position(|&known| known == letter)?;
        let number = right_aligned(columns).filter(|_| columns[TAG - 1] != b' ')?;
        Some(Self { section, number })
    }

    fn follows(self, last: Self) -> bool {
        self == Self { number: last.number + 1, ..last }
            || (self.section > last.section && self.number == 1)
    }

    fn damage(self) -> ReadError {
        let cause = "it does not end in a section letter and a sequence number";
        let place = format!("the record after {} {}", LETTERS[self.section] as char, self.number);
        ReadError::at(if self.number == 0 { "line 1".to_owned() } else { place }, cause)
    }
}

/// The body and tag of a line that is one record, though it may have lost or gained blanks.
#[inline]
fn split_tag(line: &[u8]) -> Option<(&[u8], Tag)> {
    if let Some((body, columns)) = line.split_first_chunk::<BODY>()
        && let Some(tag) = columns.try_into().ok().and_then(Tag::aligned)
    {
        return Some((body, tag));
    }
    let line = line.trim_ascii_end();
    let letter = line.iter().rposition(|&byte| byte != b' ' && !byte.is_ascii_digit())?;
    let (body, tag) = line.split_at(letter);
    let fits = body.len() <= BODY || (body.len() <= LONGEST_BODY && is_one_record(body));
    Some((body, Tag::of(tag).filter(|_| fits)?))
}

/// Whether a body that is too long has no second record in it.
fn is_one_record(body: &[u8]) -> bool {
    body.get(BODY..BODY + TAG).and_then(Tag::of).is_none() && body.len() != 2 * BODY + TAG
}

/// The body and tag of the record that starts a run of several, and what comes after it.
fn first_record(run: &[u8], last: Tag) -> Option<(&[u8], Tag, &[u8])> {
    let tag_at = |at: usize| {
        let columns = run.get(at..at + TAG).filter(|tag| tag[TAG - 1].is_ascii_digit())?;
        let (tag, body) = (Tag::of(columns)?, &run[..at]);
        // What stood for a line end, or came before the file, is no part of the record.
        let start = if body.is_ascii() { at.saturating_sub(BODY) } else { 0 };
        Some((&body[start..], tag, &run[at + TAG..]))
    };
    let reach = if last.number == 0 { HEAD } else { LONGEST_BODY };
    tag_at(BODY).or_else(|| (0..reach).filter_map(tag_at).find(|(_, tag, _)| tag.follows(last)))
}

fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte <= b' ')
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = bytes;
    let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    std::iter::from_fn(move || {
        rest = &rest[rest.iter().position(|byte| !is_end(byte))?..];
        // Checking the usual length takes a few vector instructions, and a search many more.
        let length = match rest.split_first_chunk::<{ BODY + TAG }>() {
            Some((line, [next, ..])) if is_end(next) && is_printed(line) => line.len(),
            _ => memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
        };
        rest.split_off(..length)
    })
}

#[inline]
fn is_printed(line: &[u8; BODY + TAG]) -> bool {
    line.iter().fold(u8::MAX, |least, &byte| least.min(byte)) >= b' '
}

fn joined(bytes: &[u8]) -> Vec<u8> {
    lines(bytes).collect::<Vec<_>>().concat()
}
