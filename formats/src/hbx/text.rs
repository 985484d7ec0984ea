//! The names of elements, and values that XML has no form for.

use std::fmt::Write;

use crate::stored::Kind;

pub const ROOT: &str = "HybridModel";
/// The newest. A file with no levels of detail is written as version 1.
pub const VERSION: u64 = 2;
/// The attributes for the first and second knot vector: degree, knots and range.
pub const KNOT_NAMES: [[&str; 3]; 2] =
    [["degree", "knots", "range"], ["vDegree", "vKnots", "vRange"]];

pub fn element_of(kind: Kind) -> &'static str {
    match kind {
        Kind::SplineCurve => "SplineCurve",
        Kind::SplineSurface => "SplineSurface",
        Kind::Line => "Line",
        Kind::Circle => "Circle",
        Kind::Ellipse => "Ellipse",
        Kind::Hyperbola => "Hyperbola",
        Kind::Parabola => "Parabola",
        Kind::Composite => "Composite",
        Kind::Segment => "Segment",
        Kind::Plane => "Plane",
        Kind::Cylinder => "Cylinder",
        Kind::Cone => "Cone",
        Kind::Sphere => "Sphere",
        Kind::Torus => "Torus",
        Kind::Extrusion => "Extrusion",
        Kind::Revolution => "Revolution",
        Kind::Offset => "Offset",
        Kind::Trimmed => "Trimmed",
    }
}

/// Writes backslashes, and characters that XML forbids or would turn into spaces, as `\uXXXX`.
pub fn protect(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control()
            || matches!(character, '\\' | '\u{2028}' | '\u{fffe}' | '\u{ffff}')
        {
            let _ = write!(safe, "\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}

pub fn unprotect(safe: &str) -> Option<String> {
    let mut pieces = safe.split('\\');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (code, rest) = piece.strip_prefix('u')?.split_at_checked(4)?;
        text.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        text.push_str(rest);
    }
    Some(text)
}

pub fn to_hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

pub fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16).map(|digit| digit as u8);
    text.as_bytes()
        .chunks(2)
        .map(|pair| Some(digit(pair.first())? << 4 | digit(pair.get(1))?))
        .collect()
}

/// In the order of `Method::ALL`.
pub const METHOD_NAMES: [&str; 4] = ["coons", "fill", "plane", "gregory"];
