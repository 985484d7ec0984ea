//! The side file that lists a model's ports.

use std::path::Path;

use hybrep_engine::glam::DVec3;
use hybrep_formats::decode_text;
use hybrep_systems::GivenPort;

use crate::cli::failure::Failure;

pub fn read(path: &Path) -> Result<Vec<GivenPort>, Failure> {
    let fail = |cause: String| Failure::Ports { path: path.into(), cause };
    let bytes = std::fs::read(path).map_err(|error| fail(error.to_string()))?;
    parse(&decode_text(&bytes)).map_err(fail)
}

const NOT_A_NUMBER: &str = "each of x, y, z and the radius must be a plain number, in mm";

/// The places of a table's cells, from its heading.
struct Columns {
    position: [usize; 3],
    radius: Option<usize>,
    count: usize,
}

pub fn parse(text: &str) -> Result<Vec<GivenPort>, String> {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n");
    let (mut ports, mut columns) = (Vec::new(), None);
    for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
        let line = line.trim_end().trim_end_matches([',', ';']).trim_end();
        if line.is_empty() || line.trim_start().starts_with('#') {
            continue;
        }
        if let Some(heading) = Columns::of(&cells(line)) {
            columns = Some(heading);
        } else {
            ports.push(port(line, columns.as_ref()).map_err(|it| format!("line {number}: {it}"))?);
        }
    }
    Ok(ports)
}

fn port(line: &str, columns: Option<&Columns>) -> Result<GivenPort, &'static str> {
    let text = line.trim();
    if text.contains('\0') || text.starts_with(['{', '[', '<']) {
        return Err("expected a name, or x y z and perhaps a radius, as plain text");
    }
    let has_cells = text.contains([',', ';', '\t']);
    if let Some(columns) = columns.filter(|_| has_cells) {
        return columns.read(&cells(line));
    }
    let cells = cells(text);
    let mut numbers: Vec<f64> = cells.iter().rev().map_while(|cell| number(cell)).collect();
    numbers.reverse();
    let label = &cells[..cells.len() - numbers.len()];
    // A name may have numbers in it, but does not start with two.
    let words = label.iter().flat_map(|cell| cell.split_whitespace());
    if words.take(2).filter_map(number).count() == 2
        || (has_cells && label.len() > 1 && cells.len() > 2)
    {
        return Err(NOT_A_NUMBER);
    }
    match numbers[..] {
        [x, y, z] => at([x, y, z], None),
        // In `Nozzle 2 10 20 30`, the 2 could be either.
        [_, _, _, _] if !label.is_empty() && !has_cells => {
            Err("part a label from four numbers with commas")
        }
        [x, y, z, radius] => at([x, y, z], Some(radius)),
        [_, _] if label.is_empty() || has_cells => Err("a position needs x, y and z"),
        [] | [_] | [_, _] => Ok(GivenPort::Named(text.trim_matches('"').to_owned())),
        _ => Err("expected x y z and perhaps a radius, but there are more numbers"),
    }
}

fn at(position: [f64; 3], radius: Option<f64>) -> Result<GivenPort, &'static str> {
    if !position.iter().chain(&radius).all(|it| it.is_finite()) {
        Err("a number is not finite")
    } else if radius.is_some_and(|radius| radius <= 0.0) {
        Err("the radius must be above zero")
    } else {
        Ok(GivenPort::At(DVec3::from(position), radius))
    }
}

impl Columns {
    fn of(heading: &[&str]) -> Option<Self> {
        let place = |name: &str| heading.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let position = [place("x")?, place("y")?, place("z")?];
        Some(Self { position, radius: place("radius").or(place("r")), count: heading.len() })
    }

    fn read(&self, cells: &[&str]) -> Result<GivenPort, &'static str> {
        if cells.len() > self.count {
            return Err("it has more cells than the heading");
        }
        let read = |place: usize| cells.get(place).and_then(|it| number(it)).ok_or(NOT_A_NUMBER);
        let [x, y, z] = self.position.map(read);
        let radius = self.radius.filter(|&place| cells.get(place).is_some_and(|it| !it.is_empty()));
        at([x?, y?, z?], radius.map(read).transpose()?)
    }
}

/// Spreadsheets that write decimal commas part their cells by semicolons or tabs.
fn cells(line: &str) -> Vec<&str> {
    let split = |gap: char| -> Vec<&str> {
        let mut is_quoted = false;
        let is_gap = |it: char| {
            is_quoted ^= it == '"';
            it == gap && !is_quoted
        };
        line.split(is_gap).map(|cell| cell.trim().trim_matches('"').trim()).collect()
    };
    let parted = [';', '\t', ','].into_iter().map(split).find(|cells| cells.len() > 1);
    parted.unwrap_or_else(|| line.split_whitespace().collect())
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").replace('\u{2212}', "-").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_is_read_however_it_was_typed() {
        let texts = [
            "1.5 -2 30 4",
            "# Ports\r\n\r\n 1.5, -2, 3e1, 4,\r\n\u{1a}",
            "name;x;y;z;radius\r\"Nozzle 2\";1,5;\u{2212}2;30;4\r;;;;",
            "Z,Y,X,R,Note\n30,-2,1.5,4,\"a, b; c\"",
            "Inlet\t1,5\t-2\t30\t4",
            "N1,\"1.5\",\"-2\",\"30\",\"4\"",
        ];
        for text in texts {
            let expected = GivenPort::At(DVec3::new(1.5, -2.0, 30.0), Some(4.0));
            assert_eq!(parse(text), Ok(vec![expected]), "{text:?}");
        }
    }

    #[test]
    fn a_number_in_a_label_is_no_coordinate() {
        let expected = GivenPort::At(DVec3::new(10.0, 20.0, 30.0), None);
        for text in ["Nozzle 2, 10, 20, 30", "\"Nozzle 2\";10;20;30", "Inlet 10 20 30"] {
            assert_eq!(parse(text), Ok(vec![expected.clone()]), "{text:?}");
        }
    }

    #[test]
    fn any_other_line_is_a_name() {
        let names = ["Flange*", "Nozzle 2", "4711"].map(|name| GivenPort::Named(name.into()));
        assert_eq!(parse("Flange*\n\"Nozzle 2\",,,\n4711"), Ok(names.to_vec()));
    }

    #[test]
    fn a_line_that_could_be_misread_is_refused_by_its_number() {
        let cases = [
            ("1 2", "needs x, y and z"),
            ("1 2 3 0", "above zero"),
            ("1 2 inf", "not finite"),
            ("1 2 3 4 5", "more numbers"),
            ("1,5 2 3", "must be a plain number"),
            ("Nozzle 2 10 20 30", "with commas"),
            ("10 20 30mm", "must be a plain number"),
            ("10,,30,4", "must be a plain number"),
            ("Inlet,n/a,20,30,4", "must be a plain number"),
            ("[1, 2, 3]", "as plain text"),
        ];
        for (line, words) in cases {
            let error = parse(&format!("Inlet\n{line}")).expect_err(line);
            assert!(error.starts_with("line 2: ") && error.contains(words), "{error}");
        }
    }
}
