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
    // Spreadsheets that write decimal commas part their cells by semicolons or tabs.
    let has_decimal_commas = line.contains([';', '\t']);
    let is_gap = |it: char| it.is_whitespace() || it == ';' || (it == ',' && !has_decimal_commas);
    let cells: Vec<&str> =
        line.split(is_gap).map(|it| it.trim_matches('"')).filter(|it| !it.is_empty()).collect();
    if cells.windows(3).any(|cells| cells.concat().eq_ignore_ascii_case("xyz")) {
        return Ok(None);
    }
    let number = |cell: &&str| cell.replace(',', ".").replace('\u{2212}', "-").parse::<f64>().ok();
    let mut numbers: Vec<f64> = cells.iter().rev().map_while(number).collect();
    numbers.reverse();
    let is_labelled = numbers.len() < cells.len();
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
