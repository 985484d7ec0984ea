use std::sync::OnceLock;

use hybrep_engine::model::Progress;
use memchr::{memchr_iter, memrchr};

use super::encoding::guess;
use super::entries::Slot;
use super::fault::{Decoded, Fault};
use super::fields::Fields;
use super::header::{Header, recognise};
use super::index::Index;
use super::kind::Kind;
use super::pages::Pages;
use super::scan::{Chunk, Stop, parts, scan};
use super::text::{decode, is_placeholder};
use super::tokens::{Unclosed, digits, keyword, past_blanks, without_line_breaks};
use crate::error::ReadError;
use crate::reading::{Budget, Encoding, Mapped, shortened};

/// An indexed STEP file.
#[derive(Debug)]
pub struct File<'a> {
    bytes: &'a [u8],
    pub pages: Pages<'a>,
    pub budget: Budget,
    index: Index,
    /// The ids of each listed kind, rising.
    lists: Vec<Vec<u64>>,
    stated_encoding: Option<Encoding>,
    guessed_encoding: OnceLock<Encoding>,
    pub header: Header,
    /// The lowest id that is defined twice.
    pub repeated_id: Option<u64>,
}

/// One entity instance, not yet decoded.
#[derive(Clone, Copy, Debug)]
pub struct Entity<'a> {
    pub id: u64,
    pub kind: Kind,
    slot: Slot,
    bytes: &'a [u8],
}

impl<'a> File<'a> {
    pub fn new(
        bytes: &'a [u8],
        encoding: Option<Encoding>,
        mapped: Option<Mapped<'a>>,
        progress: &Progress,
    ) -> Result<Self, ReadError> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let pages = Pages::new(bytes, mapped);
        if past_blanks(bytes).is_empty() {
            return Err(ReadError::at("line 1", "the file is empty"));
        }
        if !recognise(bytes) {
            let start = past_blanks(bytes);
            let shown = start[..start.len().min(16)].escape_ascii();
            let cause = format!("not a STEP file: it starts with `{shown}`, not `ISO-10303-21;`");
            return Err(ReadError::at(place(bytes, &pages, bytes.len() - start.len()), cause));
        }
        let chunks = scan(bytes, &pages, progress);
        chunks.last().map_or(Ok(()), |last| check_ending(bytes, &pages, last))?;
        let others = chunks.iter().flat_map(|chunk| &chunk.others).copied();
        let header = Header::new(bytes, others.inspect(|&offset| pages.touch(offset)));
        let (entities, listed): (Vec<_>, Vec<_>) =
            chunks.into_iter().map(|chunk| (chunk.entities, chunk.listed)).unzip();
        let (index, repeated_id) = Index::new(entities);
        let mut lists = vec![Vec::new(); Kind::ALL.len()];
        for (kind, id) in listed.into_iter().flatten() {
            if repeated_id.is_none() || index.get(id).is_some_and(|slot| slot.kind() == kind) {
                lists[kind as usize].push(id);
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.dedup();
        }
        let (stated_encoding, guessed_encoding) = (encoding, OnceLock::new());
        Ok(Self {
            bytes,
            pages,
            budget: Budget::for_file(bytes.len()),
            index,
            lists,
            stated_encoding,
            guessed_encoding,
            header,
            repeated_id,
        })
    }

    #[inline]
    pub fn get(&self, id: u64) -> Decoded<Entity<'a>> {
        match self.index.get(id) {
            Some(slot) => {
                self.pages.touch(slot.offset());
                Ok(Entity { id, kind: slot.kind(), slot, bytes: self.bytes })
            }
            None => Err(Fault::new(id, "is not in the file")),
        }
    }

    /// Accounts for the points, edges, faces or other members that one use of entity `id` makes.
    #[inline]
    pub fn spend(&self, id: u64, members: usize) -> Decoded<()> {
        /// A point with its weight.
        const BYTES_A_MEMBER: usize = 32;
        let is_within = self.budget.spend(members * BYTES_A_MEMBER);
        if is_within { Ok(()) } else { Err(Fault::new(id, Budget::SPENT)) }
    }

    /// An entity's kind; [`Kind::Other`] if there is no such entity.
    #[inline]
    pub fn kind(&self, id: u64) -> Kind {
        self.index.get(id).map_or(Kind::Other, Slot::kind)
    }

    /// The attributes that `kind` declares, of an entity that is taken to be of it or a subtype.
    #[inline]
    pub fn fields(&self, id: u64, kind: Kind) -> Decoded<Fields<'a>> {
        self.get(id)?.fields(kind)
    }

    /// The attributes that `kind` declares, of an entity that must be of just that kind.
    #[inline]
    pub fn expect(&self, id: u64, kind: Kind, what: &str) -> Decoded<Fields<'a>> {
        let entity = self.get(id)?;
        if entity.kind == kind { entity.fields(kind) } else { Err(entity.is_not(what)) }
    }

    /// The ids of listed kinds, kind by kind.
    pub fn all<'s>(&'s self, kinds: &'s [Kind]) -> impl Iterator<Item = u64> + 's {
        debug_assert!(kinds.iter().all(|kind| kind.is_listed()));
        kinds.iter().flat_map(|&kind| &self.lists[kind as usize]).copied()
    }

    /// Reads a string attribute.
    pub fn text(&self, fields: &mut Fields) -> Decoded<String> {
        let raw = without_line_breaks(shortened(fields.raw_text()?));
        let encoding = self.stated_encoding.unwrap_or_else(|| match str::from_utf8(&raw) {
            Ok(_) => Encoding::UTF_8,
            Err(_) => *self
                .guessed_encoding
                .get_or_init(|| guess(self.pages.pieces(self.bytes, 0..self.bytes.len()))),
        });
        Ok(decode(&raw, encoding))
    }

    /// Reads a name, which is empty if it is unreadable or only a placeholder.
    pub fn name(&self, fields: &mut Fields) -> String {
        self.text(fields).ok().filter(|name| !is_placeholder(name)).unwrap_or_default()
    }

    /// The name of a representation or of an item in one.
    pub fn item_name(&self, id: u64) -> String {
        let fields = self.get(id).ok().and_then(|entity| match entity.is_complex() {
            true => entity.part(Kind::RepresentationItem).or(entity.part(Kind::Representation)),
            false => Some(entity.attributes()),
        });
        fields.map(|mut fields| self.name(&mut fields)).unwrap_or_default()
    }

    /// The encoding that had to be guessed for some string read so far.
    pub fn guessed_encoding(&self) -> Option<Encoding> {
        self.guessed_encoding.get().copied().filter(|&guess| guess != Encoding::UTF_8)
    }

    /// The line of an offset, and the entity that starts there if one does.
    pub fn place(&self, offset: usize) -> String {
        place(self.bytes, &self.pages, offset)
    }
}

impl<'a> Entity<'a> {
    /// The attributes that `kind`, which is this entity's or a supertype of it, declares.
    #[inline]
    pub fn fields(&self, kind: Kind) -> Decoded<Fields<'a>> {
        if self.is_complex() {
            return self
                .part(kind)
                .ok_or_else(|| Fault::new(self.id, format!("lacks its {kind:?}")));
        }
        let mut fields = self.attributes();
        fields.skip(kind.inherited())?;
        Ok(fields)
    }

    /// Moves a cursor from the end of a supertype's attributes to those that `kind` declares. In a
    /// simple instance it is already there.
    #[inline]
    pub fn continue_to(&self, kind: Kind, fields: &mut Fields<'a>) -> Decoded<()> {
        if self.is_complex() {
            *fields = self.fields(kind)?;
        }
        Ok(())
    }

    /// Every attribute of a simple instance.
    #[inline]
    pub fn attributes(&self) -> Fields<'a> {
        Fields::new(self.id, &self.bytes[self.slot.offset()..])
    }

    /// The attributes that `kind` declares, if this is of just that kind or has it as a part.
    pub fn part(&self, kind: Kind) -> Option<Fields<'a>> {
        if !self.is_complex() {
            return (self.kind == kind).then(|| self.fields(kind).ok())?;
        }
        let found = parts(&self.bytes[self.slot.offset()..]).find(|(part, _)| *part == kind);
        found.map(|(_, attributes)| Fields::new(self.id, attributes))
    }

    #[inline]
    pub fn is_complex(&self) -> bool {
        self.slot.is_complex()
    }

    /// The name of its type; empty for a complex instance.
    pub fn type_name(&self) -> String {
        let head = &self.bytes[..self.slot.offset()];
        let start = memrchr(b'=', head).map_or(0, |at| at + 1);
        keyword(past_blanks(&head[start..]), |word| word.escape_ascii().to_string()).0
    }

    /// The fault of being something other than `what`.
    #[cold]
    pub fn is_not(&self, what: &str) -> Fault {
        let name =
            if self.is_complex() { "a complex instance".to_owned() } else { self.type_name() };
        Fault::new(self.id, format!("is {name}, which cannot be read as {what}"))
    }
}

fn check_ending(bytes: &[u8], pages: &Pages, last: &Chunk) -> Result<(), ReadError> {
    let cause = match last.stop {
        Stop::Terminator => return Ok(()),
        Stop::Boundary => "it ends before `END-ISO-10303-21;`",
        Stop::Unclosed(Unclosed::Statement) => "it ends inside this statement",
        Stop::Unclosed(Unclosed::String) => "it ends inside a string of this statement",
        Stop::Unclosed(Unclosed::Comment) => "it ends inside a comment",
    };
    let offset = last.end.min(bytes.trim_ascii_end().len());
    Err(ReadError::at(place(bytes, pages, offset), format!("the file is truncated: {cause}")))
}

fn line(bytes: &[u8], pages: &Pages, offset: usize) -> usize {
    let count = |mark: u8| -> usize {
        pages.pieces(bytes, 0..offset).map(|piece| memchr_iter(mark, piece).count()).sum()
    };
    match count(b'\n') {
        0 => 1 + count(b'\r'),
        feeds => 1 + feeds,
    }
}

fn place(bytes: &[u8], pages: &Pages, offset: usize) -> String {
    let line = line(bytes, pages, offset);
    match bytes[offset..].strip_prefix(b"#").and_then(digits) {
        Some((id, _)) => format!("line {line}, #{id}"),
        None => format!("line {line}"),
    }
}
