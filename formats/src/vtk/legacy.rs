//! The legacy form, up to version 5.1.

use hybrep_engine::model::Model;

use super::piece::{Cells, LINE, POLYGON, Piece, STRIP};
use crate::cells::{Cursor, Number, Order, Scalar, Zones};
use crate::error::ReadError;
use crate::facets::{quoted, words};
use crate::reading::{ReadOptions, Unit};

const SIGNATURE: &[u8] = b"# vtk";
const INT: Scalar = Scalar::Signed(4);

pub fn recognise(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start().get(..SIGNATURE.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(SIGNATURE))
}

pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let mut cursor = Cursor::new(bytes);
    cursor.word();
    cursor.line();
    // The title may be empty, and blank lines may stand about it.
    let is_form = |word: &[u8]| [&b"ASCII"[..], b"BINARY"].contains(&&*word.to_ascii_uppercase());
    let form = std::iter::repeat_with(|| cursor.line()).take(8).find(|line| is_form(line));
    let form = form.ok_or_else(|| ReadError::at("line 3", "expected ASCII or BINARY"))?;
    cursor.order = form.eq_ignore_ascii_case(b"BINARY").then_some(Order::Big);
    let (mut piece, mut zones, mut components) = (Piece::default(), Zones::default(), 3);
    loop {
        let word = cursor.word();
        match &word.to_ascii_uppercase()[..] {
            b"DATASET" => match &cursor.word().to_ascii_uppercase()[..] {
                b"UNSTRUCTURED_GRID" | b"STRUCTURED_GRID" | b"POLYDATA" => {}
                other => {
                    let cause = "is not read; save it as an unstructured grid";
                    return Err(cursor.error(format!("a data set {} {cause}", quoted(other))));
                }
            },
            b"DIMENSIONS" => {
                piece.grid =
                    Some((0..3).map(|_| cursor.written_count()).collect::<Result<_, _>>()?);
            }
            b"POINTS" => {
                let count = cursor.written_count()?;
                (piece.coordinates, components) = (array(&mut cursor, 3 * count)?, 3);
            }
            b"CELLS" => piece.lists.push(cells(&mut cursor, None)?),
            b"VERTICES" | b"LINES" => piece.lists.push(cells(&mut cursor, Some(LINE))?),
            b"POLYGONS" => piece.lists.push(cells(&mut cursor, Some(POLYGON))?),
            b"TRIANGLE_STRIPS" => piece.lists.push(cells(&mut cursor, Some(STRIP))?),
            b"CELL_TYPES" => {
                let count = cursor.written_count()?;
                cursor.line();
                let types = cursor.numbers(count, INT)?;
                piece
                    .lists
                    .last_mut()
                    .ok_or_else(|| cursor.error("CELLS must come first"))?
                    .types = types;
            }
            b"FIELD" => pass_fields(&mut cursor)?,
            b"METADATA" => pass_metadata(&mut cursor, components),
            b"POINT_DATA" | b"CELL_DATA" => break zones.outcome.pass_over("fields", 1),
            b"" => break,
            _ => return Err(cursor.error(format!("expected a keyword, not {}", quoted(word)))),
        }
        components = if word.eq_ignore_ascii_case(b"POINTS") { components } else { 1 };
    }
    let unit = options.units.unwrap_or(Unit::MILLIMETRE);
    piece.add_to(&mut zones, String::new(), unit)?;
    zones.finish(options, if cursor.order.is_some() { "VTK (binary)" } else { "VTK (text)" }, unit)
}

/// The name of a type, the end of its line, and the numbers.
fn array<T: Number>(cursor: &mut Cursor, count: usize) -> Result<Vec<T>, ReadError> {
    let scalar = match &cursor.word().to_ascii_lowercase()[..] {
        b"char" | b"signed_char" | b"vtktypeint8" => Scalar::Signed(1),
        b"unsigned_char" | b"vtktypeuint8" => Scalar::Unsigned(1),
        b"short" | b"vtktypeint16" => Scalar::Signed(2),
        b"unsigned_short" | b"vtktypeuint16" => Scalar::Unsigned(2),
        b"int" | b"vtkidtype" | b"vtktypeint32" => INT,
        b"unsigned_int" | b"vtktypeuint32" => Scalar::Unsigned(4),
        b"long" | b"vtktypeint64" => Scalar::Signed(8),
        b"unsigned_long" | b"vtktypeuint64" => Scalar::Unsigned(8),
        b"float" => Scalar::Float(4),
        b"double" => Scalar::Float(8),
        other => return Err(cursor.error(format!("{} is no type of number", quoted(other)))),
    };
    cursor.line();
    cursor.numbers(count, scalar)
}

/// Version 5 has two arrays. Before it, each cell started with its number of nodes.
fn cells(cursor: &mut Cursor, of_type: Option<i64>) -> Result<Cells, ReadError> {
    let (count, size) = (cursor.written_count()?, cursor.written_count()?);
    cursor.line();
    let mut cells = Cells::default();
    if takes(cursor, b"OFFSETS") {
        cells.ends = array(cursor, count)?.into_iter().skip(1).collect();
        if takes(cursor, b"METADATA") {
            pass_metadata(cursor, 1);
        }
        if !takes(cursor, b"CONNECTIVITY") {
            return Err(cursor.error("expected CONNECTIVITY"));
        }
        cells.nodes = array(cursor, size)?;
    } else {
        for _ in 0..count {
            for _ in 0..cursor.count(INT)? {
                cells.nodes.push(cursor.number(INT)?);
            }
            cells.ends.push(cells.nodes.len() as i64);
        }
    }
    cells.types = of_type.map_or(Vec::new(), |code| vec![code; cells.ends.len()]);
    Ok(cells)
}

/// Moves past `keyword` if it comes next.
fn takes(cursor: &mut Cursor, keyword: &[u8]) -> bool {
    let mut ahead = cursor.clone();
    ahead.word().eq_ignore_ascii_case(keyword).then(|| *cursor = ahead).is_some()
}

fn pass_fields(cursor: &mut Cursor) -> Result<(), ReadError> {
    cursor.word();
    for _ in 0..cursor.written_count()? {
        if cursor.word() == b"NULL_ARRAY" {
            continue;
        }
        let components = cursor.written_count()?;
        let count = (components as i64).saturating_mul(cursor.written()?);
        let count = cursor.bounded(count)?;
        if takes(cursor, b"string") || takes(cursor, b"utf8_string") {
            cursor.line();
            (0..count).try_for_each(|_| pass_string(cursor))?;
        } else {
            array::<f64>(cursor, count)?;
        }
        if takes(cursor, b"METADATA") {
            pass_metadata(cursor, components);
        }
    }
    Ok(())
}

/// In a binary file the top two bits say whether its length takes 8, 4, 2 or 1 bytes.
fn pass_string(cursor: &mut Cursor) -> Result<(), ReadError> {
    let (Some(_), Some(first)) = (cursor.order, cursor.rest().first()) else {
        cursor.line();
        return Ok(());
    };
    let size = 8 >> (first >> 6);
    let length = cursor.number::<i64>(Scalar::Unsigned(size))? & (i64::MAX >> (65 - 8 * size));
    cursor.numbers::<i64>(cursor.bounded(length)?, Scalar::Unsigned(1)).map(drop)
}

/// It ends at an empty line, but the name of a component may be one too.
fn pass_metadata(cursor: &mut Cursor, components: usize) {
    cursor.line();
    while let Some(first) = words(cursor.line()).next() {
        if first.eq_ignore_ascii_case(b"COMPONENT_NAMES") {
            (0..components).for_each(|_| _ = cursor.line());
        }
    }
}
