//! The XML itself.

use std::borrow::Cow;

use hybrep_engine::importance::Sign;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::ReadError;
use crate::facets::trimmed;
use crate::reading::Encoding;

const ROOT: &str = "FeatureHistory";
const VERSION: u64 = 1;
/// Each feature is combined with all before it, so the time grows with the square of their number.
const MOST_FEATURES: usize = 2000;
/// The root element must start within so many bytes for the file to be recognised.
const OPENING_BYTES: usize = 1 << 16;

#[derive(Debug, Default, PartialEq)]
pub struct Listing {
    /// May be empty.
    pub name: String,
    pub features: Vec<Entry>,
}

#[derive(Debug, PartialEq)]
pub struct Entry {
    pub line: usize,
    pub name: String,
    pub sign: Sign,
    pub kind: String,
    pub solid: String,
}

/// Whether [unpacked](crate::unpack) content starts like a history.
pub fn recognise(content: &[u8]) -> bool {
    let opening = content[..content.len().min(OPENING_BYTES)].trim_ascii_start();
    if !opening.starts_with(b"<") {
        return false;
    }
    let text = String::from_utf8_lossy(opening);
    let mut reader = Reader::from_str(&text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return root.local_name().as_ref() == ROOT;
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// Text that is not UTF-8 is in the encoding that is given, or else declared, or else guessed.
fn decoded(content: &[u8], given: Option<Encoding>) -> Cow<'_, str> {
    let declared = || {
        let opening = String::from_utf8_lossy(&content[..content.len().min(OPENING_BYTES)]);
        let Ok(Event::Decl(declaration)) = Reader::from_str(&opening).read_event() else {
            return None;
        };
        declaration.encoding()?.ok()?.parse().ok().filter(|&it| it != Encoding::UTF_8)
    };
    match (given, str::from_utf8(content)) {
        (None, Ok(text)) => text.into(),
        _ => given.or_else(declared).unwrap_or_else(|| Encoding::guess([content])).decode(content),
    }
}

pub fn parse(content: &[u8], encoding: Option<Encoding>) -> Result<Listing, ReadError> {
    let lines_in = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).count();
    let mut line = 1 + lines_in(&content[..content.len() - content.trim_ascii_start().len()]);
    let text = decoded(trimmed(content), encoding);
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let (mut listing, mut depth, mut counted) = (None::<Listing>, 0, 0);
    loop {
        let start = (reader.buffer_position() as usize).min(text.len());
        line += lines_in(&text.as_bytes()[std::mem::replace(&mut counted, start)..start]);
        let fault = |cause: String| ReadError::at(format!("line {line}"), cause);
        match reader.read_event().map_err(|cause| fault(cause.to_string()))? {
            Event::Start(tag) => {
                match (depth, tag.local_name().as_ref(), &mut listing) {
                    (0, ROOT, None) => listing = Some(root(&tag).map_err(fault)?),
                    (1, "Feature", Some(listing)) if listing.features.len() == MOST_FEATURES => {
                        return Err(fault(format!(
                            "a history may have at most {MOST_FEATURES} features"
                        )));
                    }
                    (1, "Feature", Some(it)) => {
                        it.features.push(feature(&tag, line).map_err(fault)?)
                    }
                    (_, name, _) => {
                        return Err(fault(format!("<{name:.64}> does not belong here")));
                    }
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            Event::DocType(_) => return Err(fault("a document type is not allowed".into())),
            Event::Eof if depth > 0 => return Err(fault("the file is cut short".into())),
            Event::Eof => return listing.ok_or_else(|| fault(format!("there is no <{ROOT}>"))),
            _ => {}
        }
    }
}

/// The values of some attributes, without blanks round them; empty for one that is missing. Any
/// other is refused, since it may be a misspelling or carry a meaning.
fn attributes<const N: usize>(tag: &BytesStart, names: [&str; N]) -> Result<[String; N], String> {
    let mut values = [const { String::new() }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|cause| cause.to_string())?;
        let key = attribute.key.0;
        match names.iter().position(|name| *name == key) {
            Some(place) if !values[place].is_empty() => {
                return Err(format!("{key:?} is given twice"));
            }
            Some(place) => {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                values[place] = value.map_err(|cause| cause.to_string())?.trim().to_owned();
            }
            None if key == "xmlns" || key.contains(':') => {}
            None => return Err(format!("\"{key:.64}\" is not one of {}", names.join(", "))),
        }
    }
    Ok(values)
}

fn root(tag: &BytesStart) -> Result<Listing, String> {
    let [version, name] = attributes(tag, ["version", "name"])?;
    match version.parse::<u64>() {
        Ok(VERSION) => Ok(Listing { name, features: Vec::new() }),
        Ok(newer) if newer > VERSION => Err(format!(
            "it is a history of version {newer}, and this hybrep reads version {VERSION}"
        )),
        _ => Err(format!("<{ROOT}> needs version=\"{VERSION}\"")),
    }
}

fn feature(tag: &BytesStart, line: usize) -> Result<Entry, String> {
    let [name, sign, kind, solid] = attributes(tag, ["name", "sign", "kind", "solid"])?;
    let sign = match sign.to_ascii_lowercase().as_str() {
        _ if name.is_empty() => return Err("a feature has no \"name\"".into()),
        _ if solid.is_empty() => return Err(format!("feature {name:?} has no \"solid\"")),
        "additive" => Sign::Additive,
        "subtractive" => Sign::Subtractive,
        _ => {
            return Err(format!(
                "the \"sign\" of feature {name:?} must be additive or subtractive"
            ));
        }
    };
    Ok(Entry { line, name, sign, kind, solid })
}
