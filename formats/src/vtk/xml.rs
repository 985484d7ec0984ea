//! The XML forms.

use hybrep_engine::model::Model;
use memchr::memmem;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::arrays::{Packing, Stored, scalar_named};
use super::piece::{Cells, LINE, POLYGON, Piece, STRIP};
use crate::cells::{Number, Order, Scalar, Zones};
use crate::error::ReadError;
use crate::facets::{line_at, quoted};
use crate::reading::expansion_limit;
use crate::reading::{ReadOptions, Unit};

/// The root element starts within so many bytes.
const OPENING_BYTES: usize = 2048;
/// The sections that list cells, in the order in which cells are numbered, and the type of each.
const LISTS: [(&str, Option<i64>); 5] = [
    ("Cells", None),
    ("Verts", Some(LINE)),
    ("Lines", Some(LINE)),
    ("Polys", Some(POLYGON)),
    ("Strips", Some(STRIP)),
];

pub fn recognise(bytes: &[u8]) -> bool {
    let opening = &bytes[..bytes.len().min(OPENING_BYTES)];
    opening.trim_ascii_start().starts_with(b"<") && memmem::find(opening, b"<VTKFile").is_some()
}

/// A start tag, and the text up to the next tag.
struct Tag<'a> {
    start: BytesStart<'a>,
    offset: usize,
    text: &'a [u8],
}

impl Tag<'_> {
    fn is(&self, name: &str) -> bool {
        self.start.name().0 == name
    }

    /// Empty if it has none.
    fn get(&self, name: &str) -> String {
        let found = self.start.try_get_attribute(name).ok().flatten();
        found.map_or(String::new(), |attribute| attribute.value.trim().to_owned())
    }
}

struct File<'a> {
    markup: &'a [u8],
    packing: Packing,
    /// What follows the underscore.
    appended: Option<Stored<'a>>,
    /// Where each appended array starts, rising.
    offsets: Vec<usize>,
}

pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    // Raw appended data is no XML.
    let (markup, tail) =
        bytes.split_at(memmem::find(bytes, b"<AppendedData").unwrap_or(bytes.len()));
    let markup = String::from_utf8_lossy(markup);
    let tags = tags(&markup, tail.is_empty())?;
    let root = tags.first().ok_or_else(|| ReadError::new("the XML has no element"))?;
    let format = match root.get("type").as_str() {
        "UnstructuredGrid" => "VTU",
        "PolyData" => "VTP",
        "StructuredGrid" => "VTS",
        other => {
            let cause = "is not read; save it as one unstructured grid (.vtu)";
            return Err(ReadError::new(format!("a data set {} {cause}", quoted(other.as_bytes()))));
        }
    };
    let packing = Packing {
        order: if root.get("byte_order") == "BigEndian" { Order::Big } else { Order::Little },
        header: Scalar::Unsigned(if root.get("header_type") == "UInt64" { 8 } else { 4 }),
        compressor: root.get("compressor"),
        room: expansion_limit(bytes.len()),
    };
    let mut offsets: Vec<usize> =
        tags.iter().filter_map(|it| it.get("offset").parse().ok()).collect();
    offsets.sort_unstable();
    let mut file = File { markup: markup.as_bytes(), packing, appended: appended(tail), offsets };
    let (unit, mut zones) = (options.units.unwrap_or(Unit::MILLIMETRE), Zones::default());
    let pieces: Vec<&[Tag]> = tags.chunk_by(|_, next| !next.is("Piece")).skip(1).collect();
    for (index, tags) in pieces.iter().enumerate() {
        let name = if pieces.len() > 1 { format!("piece {index}") } else { String::new() };
        file.piece(tags, format == "VTS")?.add_to(&mut zones, name, unit)?;
        let fields = ["PointData", "CellData"].map(|name| section(tags, name).len());
        zones.outcome.pass_over("fields", fields.iter().sum());
    }
    zones.finish(options, format, unit)
}

fn tags(markup: &str, must_close: bool) -> Result<Vec<Tag<'_>>, ReadError> {
    let (mut reader, mut tags, mut depth) = (Reader::from_str(markup), Vec::new(), 0);
    let bytes = markup.as_bytes();
    loop {
        let event = reader.read_event();
        let offset = (reader.buffer_position() as usize).min(bytes.len());
        let fail = |cause: String| Err(ReadError::at(line_at(bytes, offset), cause));
        depth += i64::from(matches!(event, Ok(Event::Start(_))));
        match event {
            Ok(Event::Start(start) | Event::Empty(start)) => {
                let rest = &bytes[offset..];
                let text = &rest[..memchr::memchr(b'<', rest).unwrap_or(rest.len())];
                if !["InformationKey", "Value"].contains(&start.name().0) {
                    tags.push(Tag { start, offset, text });
                }
            }
            Ok(Event::End(end)) => {
                depth -= 1;
                // An array's numbers may also follow its keys.
                if let (Some(tag), "InformationKey") = (tags.last_mut(), end.name().0)
                    && tag.text.trim_ascii().is_empty()
                {
                    let rest = &bytes[offset..];
                    tag.text = &rest[..memchr::memchr(b'<', rest).unwrap_or(rest.len())];
                }
            }
            Ok(Event::Eof) if must_close && depth > 0 => {
                return fail("the file is cut short".into());
            }
            Ok(Event::Eof) => return Ok(tags),
            Ok(_) => {}
            Err(cause) => return fail(cause.to_string()),
        }
    }
}

fn appended(tail: &[u8]) -> Option<Stored<'_>> {
    let (tag, rest) = tail.split_at(memchr::memchr(b'>', tail)?);
    let data = &rest[memchr::memchr(b'_', rest)? + 1..];
    Some(match memmem::find(tag, b"base64") {
        Some(_) => Stored::Base64(&data[..memchr::memchr(b'<', data).unwrap_or(data.len())]),
        None => Stored::Raw(data),
    })
}

/// The arrays of a piece's section.
fn section<'t, 'a>(tags: &'t [Tag<'a>], name: &str) -> &'t [Tag<'a>] {
    let after = tags.iter().position(|tag| tag.is(name)).map_or(&[][..], |at| &tags[at + 1..]);
    &after[..after.iter().take_while(|tag| tag.is("DataArray") || tag.is("Array")).count()]
}

impl<'a> File<'a> {
    fn error(&self, tag: &Tag, cause: impl Into<String>) -> ReadError {
        ReadError::at(line_at(self.markup, tag.offset), cause)
    }

    fn piece(&mut self, tags: &[Tag], is_structured: bool) -> Result<Piece, ReadError> {
        let (mut piece, head) = (Piece::default(), &tags[0]);
        if let Some(points) = section(tags, "Points").first() {
            piece.coordinates = self.numbers(points)?;
        }
        self.confirm(head, "Points", piece.coordinates.len() as f64 / 3.0)?;
        if is_structured {
            let extent: Vec<i32> =
                head.get("Extent").split_whitespace().flat_map(str::parse).collect();
            let count = |&[from, to]: &[i32; 2]| from.abs_diff(to) as usize + 1;
            piece.grid = Some(extent.as_chunks().0.iter().take(3).map(count).collect());
        }
        for (list, of_type) in LISTS {
            let arrays = section(tags, list);
            let mut named = |name: &str| {
                let found = arrays.iter().find(|tag| tag.get("Name") == name);
                found.map_or(Ok(Vec::new()), |tag| self.numbers(tag))
            };
            let (nodes, ends) = (named("connectivity")?, named("offsets")?);
            let types =
                of_type.map_or_else(|| named("types"), |code| Ok(vec![code; ends.len()]))?;
            self.confirm(head, list, ends.len() as f64)?;
            piece.lists.push(Cells { nodes, ends, types });
        }
        Ok(piece)
    }

    fn confirm(&self, piece: &Tag, things: &str, found: f64) -> Result<(), ReadError> {
        match piece.get(&format!("NumberOf{things}")).parse::<f64>() {
            Ok(stated) if stated != found => {
                Err(self
                    .error(piece, format!("NumberOf{things} is {stated}, but there are {found}")))
            }
            _ => Ok(()),
        }
    }

    fn numbers<T: Number>(&mut self, tag: &Tag) -> Result<Vec<T>, ReadError> {
        let stored = match tag.get("format").as_str() {
            "binary" => Some(Stored::Base64(tag.text)),
            "appended" => tag.get("offset").parse().ok().and_then(|start| self.appended_at(start)),
            _ => Some(Stored::Text(tag.text)),
        };
        let stored =
            stored.ok_or_else(|| self.error(tag, "the array's appended data is missing"))?;
        let numbers =
            scalar_named(&tag.get("type")).and_then(|of| self.packing.numbers(stored, of));
        numbers.map_err(|cause| self.error(tag, format!("the array cannot be read: {cause}")))
    }

    fn appended_at(&self, start: usize) -> Option<Stored<'a>> {
        let next = self.offsets.get(self.offsets.partition_point(|&offset| offset <= start));
        let own = |all: &'a [u8]| all.get(start..next.map_or(all.len(), |&it| it.min(all.len())));
        match self.appended? {
            Stored::Raw(all) => own(all).map(Stored::Raw),
            Stored::Base64(all) | Stored::Text(all) => own(all).map(Stored::Base64),
        }
    }
}
