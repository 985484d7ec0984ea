use std::fmt::Display;
use std::io::BufReader;
use std::str::FromStr;

use glam::DVec3;
use hybrep_engine::topology::Colour;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::ReadError;
use crate::hbx::packing::{Inflater, inflation_limit};
use crate::hbx::text::{from_hex, unprotect};
use crate::stored::check_end;

/// A point that is implied by a curve or a loop counts as so many bytes against the inflation limit.
const BYTES_PER_POINT: u64 = 3;
/// No element has more, and looking one up takes longer with each.
const MOST_ATTRIBUTES: usize = 32;

pub struct Cursor<'a> {
    reader: Reader<BufReader<Inflater<'a>>>,
    buffer: Vec<u8>,
    line: usize,
    points_left: u64,
}

/// A start tag.
pub struct Tag {
    pub name: String,
    line: usize,
    attributes: Vec<(String, String)>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut reader = Reader::from_reader(BufReader::new(Inflater::new(bytes)));
        reader.config_mut().expand_empty_elements = true;
        let points_left = inflation_limit(bytes.len() as u64) / BYTES_PER_POINT;
        Self { reader, buffer: Vec::new(), line: 1, points_left }
    }

    /// The next element inside `parent`, or `None` at its end. With no parent, the root.
    pub fn child(&mut self, parent: Option<&Tag>) -> Result<Option<Tag>, ReadError> {
        loop {
            self.line += memchr::memchr_iter(b'\n', &self.buffer).count();
            self.buffer.clear();
            let line = self.line;
            let fault =
                |cause: &dyn Display| ReadError::at(format!("line {line}"), cause.to_string());
            match self.reader.read_event_into(&mut self.buffer) {
                Ok(Event::Start(start)) => {
                    return Tag::new(&start, line).map(Some).map_err(|cause| fault(&cause));
                }
                Ok(Event::End(_)) => return Ok(None),
                Ok(Event::Eof) => {
                    return parent.map_or(Ok(None), |tag| Err(tag.fault("it is never closed")));
                }
                Ok(Event::DocType(_)) => return Err(fault(&"a document type is not allowed")),
                Ok(_) => {}
                Err(quick_xml::Error::Io(cause)) => {
                    return Err(fault(&format_args!("the zlib stream cannot be read: {cause}")));
                }
                Err(cause) => return Err(fault(&cause)),
            }
        }
    }

    /// Passes the end of an element that may have no children.
    pub fn leaf(&mut self, tag: &Tag) -> Result<(), ReadError> {
        self.child(Some(tag))?.map_or(Ok(()), |child| Err(child.misplaced(tag)))
    }

    /// Accounts for implied points before they are made.
    pub fn imply(&mut self, tag: &Tag, points: u64) -> Result<(), ReadError> {
        let left = self.points_left.checked_sub(points);
        self.points_left =
            left.ok_or_else(|| tag.fault("it implies more points than the file's size allows"))?;
        Ok(())
    }

    /// The bytes of XML so far.
    pub fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    /// Reads to the end of the stream, where its checksum is.
    pub fn finish(mut self) -> Result<(), ReadError> {
        if let Some(tag) = self.child(None)? {
            return Err(tag.fault("it follows the end of the model"));
        }
        check_end(self.reader.get_ref().get_ref().left_over())
    }
}

impl Tag {
    fn new(start: &BytesStart, line: usize) -> Result<Self, quick_xml::Error> {
        let mut attributes = Vec::new();
        for attribute in start.attributes().take(MOST_ATTRIBUTES) {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(Self { name: start.name().0.chars().take(64).collect(), line, attributes })
    }

    pub fn fault(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(format!("line {}, <{}>", self.line, self.name), cause)
    }

    pub fn misplaced(&self, parent: &Self) -> ReadError {
        self.fault(format!("it does not belong at this place in <{}>", parent.name))
    }

    pub fn invalid(&self, attribute: &str) -> ReadError {
        self.fault(format!("\"{attribute}\" is missing or not valid"))
    }

    fn get(&self, name: &str) -> &str {
        self.attributes.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    pub fn text(&self, name: &str) -> Result<String, ReadError> {
        unprotect(self.get(name)).ok_or_else(|| self.invalid(name))
    }

    pub fn bytes(&self, name: &str) -> Result<Vec<u8>, ReadError> {
        from_hex(self.get(name)).ok_or_else(|| self.invalid(name))
    }

    /// Empty if the attribute is missing.
    pub fn list<T: FromStr>(&self, name: &str) -> Result<Vec<T>, ReadError> {
        let values = self.get(name).split_ascii_whitespace().map(str::parse);
        values.collect::<Result<_, _>>().map_err(|_| self.invalid(name))
    }

    pub fn array<T: FromStr, const N: usize>(
        &self,
        name: &str,
    ) -> Result<Option<[T; N]>, ReadError> {
        let values = Some(self.list(name)?).filter(|values| !values.is_empty());
        values.map(|values| values.try_into().map_err(|_| self.invalid(name))).transpose()
    }

    pub fn optional<T: FromStr>(&self, name: &str) -> Result<Option<T>, ReadError> {
        Ok(self.array(name)?.map(|[value]| value))
    }

    pub fn required<T: FromStr>(&self, name: &str) -> Result<T, ReadError> {
        self.optional(name)?.ok_or_else(|| self.invalid(name))
    }

    pub fn flag(&self, name: &str) -> Result<bool, ReadError> {
        match self.get(name) {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            _ => Err(self.invalid(name)),
        }
    }

    pub fn triples<T: FromStr + Copy>(&self, name: &str) -> Result<Vec<[T; 3]>, ReadError> {
        match self.list(name)?.as_chunks() {
            (triples, []) => Ok(triples.to_vec()),
            _ => Err(self.invalid(name)),
        }
    }

    pub fn points(&self) -> Result<Vec<DVec3>, ReadError> {
        Ok(self.triples("points")?.into_iter().map(DVec3::from_array).collect())
    }

    pub fn colour(&self) -> Result<Option<Colour>, ReadError> {
        match self.bytes("colour")?[..] {
            [] => Ok(None),
            [red, green, blue, opacity] => Ok(Some(Colour([red, green, blue, opacity]))),
            _ => Err(self.invalid("colour")),
        }
    }
}
