//! The side file that lists a model's ports.

use std::path::Path;

use hybrep_engine::glam::DVec3;
use hybrep_formats::decode_text;
use hybrep_systems::GivenPort;

use crate::cli::job::Failure;

pub fn read(path: &Path) -> Result<Vec<GivenPort>, Failure> {
    let fail = |cause: String| Failure::Ports { path: path.into(), cause };
    let bytes = std::fs::read(path).map_err(|error| fail(error.to_string()))?;
    parse(&decode_text(&bytes)).map_err(fail)
}

fn parse(text: &str) -> Result<Vec<GivenPort>, String> {
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n");
    let mut ports = Vec::new();
    for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
        let line = line.trim().trim_end_matches([',', ';']).trim_end();
        if !line.is_empty() && !line.starts_with('#') {
            ports.extend(port(line).map_err(|cause| format!("line {number}: {cause}"))?);
        }
    }
    Ok(ports)
}

/// None for the heading of a table.
fn port(line: &str) -> Result<Option<GivenPort>, &'static str> {
    if line.contains('\0') || line.starts_with(['{', '[', '<']) {
        return Err("expected a name, or x y z and perhaps a radius, as plain text");
    }
    let cells = cells(line);
    if cells.windows(3).any(|cells| cells.concat().eq_ignore_ascii_case("xyz")) {
        return Ok(None);
    }
    let number = |cell: &&str| cell.replace(',', ".").replace('\u{2212}', "-").parse::<f64>().ok();
    let mut numbers: Vec<f64> = cells.iter().rev().map_while(number).collect();
    numbers.reverse();
    let label = &cells[..cells.len() - numbers.len()];
    let is_labelled = !label.is_empty();
    // A name may have numbers in it, but does not start with two.
    let words = label.iter().flat_map(|cell| cell.split_whitespace());
    if words.take(2).filter_map(|word| number(&word)).count() == 2 || label.contains(&"") {
        return Err("each of x, y, z and the radius must be a plain number, in mm");
    }
    match numbers[..] {
        _ if numbers.len() > 2 && !numbers.iter().all(|it| it.is_finite()) => {
            Err("a number is not finite")
        }
        [x, y, z] => Ok(Some(GivenPort::At(DVec3::new(x, y, z), None))),
        // In `Nozzle 2 10 20 30`, the 2 could be either.
        [_, _, _, _] if is_labelled && !line.contains([',', ';', '\t']) => {
            Err("part a label from four numbers with commas")
        }
        [x, y, z, radius] if radius > 0.0 => {
            Ok(Some(GivenPort::At(DVec3::new(x, y, z), Some(radius))))
        }
        [_, _, _, _] => Err("the radius must be above zero"),
        [_, _] if !is_labelled => Err("a position needs x, y and z"),
        [] | [_] | [_, _] => Ok(Some(GivenPort::Named(line.trim_matches('"').to_owned()))),
        _ => Err("expected x y z and perhaps a radius, but there are more numbers"),
    }
}

/// Spreadsheets that write decimal commas part their cells by semicolons or tabs.
fn cells(line: &str) -> Vec<&str> {
    let Some(gap) = [';', '\t', ','].into_iter().find(|&gap| line.contains(gap)) else {
        return line.split_whitespace().collect();
    };
    let cells = line.split(gap).map(|cell| cell.trim().trim_matches('"').trim());
    cells.filter(|cell| gap != '\t' || !cell.is_empty()).collect()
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
            ("[1, 2, 3]", "as plain text"),
        ];
        for (line, words) in cases {
            let error = parse(&format!("Inlet\n{line}")).expect_err(line);
            assert!(error.starts_with("line 2: ") && error.contains(words), "{error}");
        }
    }
}
