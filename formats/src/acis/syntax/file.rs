//! A file with its index.

use super::binary::{self, Glossary};
use super::fault::{Decoded, Fault};
use super::fields::{Fields, Source};
use super::header::Header;
use super::record::{Id, Kind, Record};
use super::text;
use super::token::Token;
use crate::error::ReadError;
use crate::reading::Budget;

/// Enough records to outvote one that is damaged.
const VOTERS: usize = 3;
/// Each edge of a spline surface may refer to the whole of it, so these files share more than others.
const MORE_SHARING: usize = 5;

#[derive(Debug)]
pub struct File<'a> {
    pub header: Header<'a>,
    source: Source<'a>,
    /// By rising number.
    records: Vec<Record<'a>>,
    /// From version 7 on, a record has an id for history after its first pointer, and topology and
    /// geometry have a pointer to a pattern after that.
    has_ids: bool,
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let header = Header::read(bytes)?;
        let (mut index, glossary) = match header.layout {
            Some(layout) => binary::index(bytes, header.end, layout)?,
            None => (text::index(bytes, header.end, header.version)?, Glossary::default()),
        };
        index.records.sort_by_key(|record| record.id);
        if let Some(pair) = index.records.windows(2).find(|pair| pair[0].id == pair[1].id) {
            let cause = format!("the file is damaged: two records have the number {}", pair[1].id);
            return Err(ReadError::at(text::place(bytes, pair[1].fields.start), cause));
        }
        let (subtypes, records) = (index.subtypes, index.records);
        let budget = Budget::for_file(bytes.len().saturating_mul(MORE_SHARING));
        let Header { version, layout, .. } = header;
        let source = Source { bytes, version, layout, glossary, subtypes, budget };
        let mut file = Self { header, source, records, has_ids: false };
        // Programs that write ACIS without the kernel may state the wrong version, so records decide.
        let is_topology =
            |record: &&Record| matches!(record.kind, Kind::Body | Kind::Face | Kind::Edge);
        let has_id = |record| file.whole(record).nth(1).and_then(Token::number).is_some();
        let votes: Vec<bool> =
            file.records.iter().filter(is_topology).take(VOTERS).map(has_id).collect();
        file.has_ids = 2 * votes.iter().filter(|&&vote| vote).count() > votes.len();
        // Drawings hold their solids with no end marker.
        if !index.is_finished && !file.is_whole() {
            let place = match file.header.layout {
                Some(_) => format!("byte {}", bytes.len()),
                None => text::place(bytes, bytes.len()),
            };
            return Err(ReadError::at(place, "the file is truncated: records are missing"));
        }
        Ok(file)
    }

    /// Whether it has as many records as it says, and all that its pointers name.
    fn is_whole(&self) -> bool {
        let Some(last) = self.records.last() else { return false };
        let is_beyond = |token| matches!(token, Token::Pointer(id) if id > i64::from(last.id));
        self.records.len() >= self.header.records
            && !self.records.iter().any(|record| self.whole(record).any(is_beyond))
    }

    pub fn budget(&self) -> &Budget {
        &self.source.budget
    }

    /// The records of a kind.
    pub fn all(&self, kind: Kind) -> impl Iterator<Item = Id> {
        self.records.iter().filter(move |record| record.kind == kind).map(|record| record.id)
    }

    fn find(&self, id: Id) -> Option<&Record<'a>> {
        self.records.get(id as usize).filter(|record| record.id == id).or_else(|| {
            let place = self.records.binary_search_by_key(&id, |record| record.id).ok()?;
            self.records.get(place)
        })
    }

    fn whole(&self, record: &Record) -> Fields<'_> {
        Fields::new(&self.source, record.id, record.fields.clone())
    }

    /// A record's class, such as `plane` or `rgb_color`; empty if there is no such record.
    pub fn class(&self, id: Id) -> &'a [u8] {
        self.find(id).map_or(&[], |record| record.class)
    }

    /// The first of a record's attributes.
    pub fn first_attribute(&self, id: Id) -> Option<Id> {
        self.whole(self.find(id)?).pointer().ok()?
    }

    /// The fields of a record of this kind, after those that all records have.
    pub fn fields(&self, id: Id, kind: Kind) -> Decoded<Fields<'_>> {
        let record = self.find(id).ok_or_else(|| Fault::new(id, "is missing"))?;
        if record.kind != kind {
            return Err(Fault::new(id, format!("is not the {} that it should be", kind.name())));
        }
        let mut fields = self.whole(record).paid()?;
        fields.pointer()?;
        if self.has_ids {
            fields.next();
            match kind {
                Kind::Attribute => {}
                Kind::Transform => _ = fields.next_if(|token| matches!(token, Token::Pointer(_))),
                _ => _ = fields.pointer()?,
            }
        }
        Ok(fields)
    }
}
