//! VTU: one piece in millimetres, with every instance placed.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use hybrep_engine::cells::Measure;
use hybrep_engine::model::Model;

use super::piece::CELLS;
use crate::cells::{PlacedZone, placed_zones};
use crate::output::WriteError;

/// Writes a model's measured cells as a VTU file, with the measures and the source's ids as fields.
pub fn write(model: &Model, mut out: impl Write) -> Result<(), WriteError> {
    let (zones, out) = (&placed_zones(model)?, &mut out as &mut dyn Write);
    let mut firsts = vec![0];
    zones.iter().for_each(|zone| firsts.push(firsts[firsts.len() - 1] + zone.mesh.nodes().len()));
    let cells = || {
        let zones = zones.iter().enumerate();
        zones.flat_map(|(at, zone)| (0..zone.mesh.len()).map(move |cell| (at, zone, cell)))
    };
    let (nodes, count) = (firsts[zones.len()], zones.iter().map(|it| it.mesh.len()).sum::<usize>());
    writeln!(out, "<?xml version=\"1.0\"?>")?;
    let root = r#"type="UnstructuredGrid" version="1.0" byte_order="LittleEndian""#;
    writeln!(out, "<VTKFile {root} header_type=\"UInt64\">\n<UnstructuredGrid>")?;
    writeln!(out, "<Piece NumberOfPoints=\"{nodes}\" NumberOfCells=\"{count}\">\n<Points>")?;
    let coordinates = zones.iter().flat_map(PlacedZone::nodes).flat_map(|node| node.to_array());
    array(out, "Float64", "Points", 3, coordinates.map(f64::to_le_bytes))?;

    writeln!(out, "</Points>\n<Cells>")?;
    let firsts = &firsts;
    let corners = cells().flat_map(|(at, zone, cell)| {
        zone.corners(cell).map(move |node| (firsts[at] as u64 + u64::from(node)).to_le_bytes())
    });
    array(out, "Int64", "connectivity", 1, corners)?;
    let ends = cells().scan(0, |end, (_, zone, cell)| {
        *end += zone.mesh.corners(cell).len() as u64;
        Some(end.to_le_bytes())
    });
    array(out, "Int64", "offsets", 1, ends)?;
    let types = cells().map(|(_, zone, cell)| [CELLS[zone.mesh.kind(cell) as usize][0] as u8]);
    array(out, "UInt8", "types", 1, types)?;

    writeln!(out, "</Cells>\n<PointData>")?;
    let ids = zones.iter().flat_map(|it| (0..it.mesh.nodes().len()).map(|at| it.mesh.node_id(at)));
    array(out, "UInt64", "node_id", 1, ids.map(u64::to_le_bytes))?;
    writeln!(out, "</PointData>\n<CellData>")?;
    let ids = cells().map(|(_, zone, cell)| zone.mesh.id(cell).to_le_bytes());
    array(out, "UInt64", "cell_id", 1, ids)?;
    array(out, "UInt32", "zone", 1, cells().map(|(at, ..)| (at as u32).to_le_bytes()))?;
    let blocks = cells().map(|(_, zone, cell)| (zone.mesh.block(cell) as u32).to_le_bytes());
    array(out, "UInt32", "block", 1, blocks)?;
    for measure in Measure::ALL {
        if zones.iter().any(|zone| !zone.values.all(measure).is_empty()) {
            let values = cells().map(|(_, zone, cell)| zone.values.get(cell, measure));
            let values = values.map(|value| value.unwrap_or(f64::NAN).to_le_bytes());
            array(out, "Float64", measure.name(), 1, values)?;
        }
    }
    Ok(writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")?)
}

fn array<const SIZE: usize>(
    out: &mut dyn Write,
    scalar: &str,
    name: &str,
    components: usize,
    numbers: impl Iterator<Item = [u8; SIZE]>,
) -> io::Result<()> {
    let bytes = numbers.collect::<Vec<_>>().into_flattened();
    let form = format!("NumberOfComponents=\"{components}\" format=\"binary\"");
    write!(out, "<DataArray type=\"{scalar}\" Name=\"{name}\" {form}>")?;
    let mut encoder = EncoderWriter::new(out, &STANDARD);
    encoder.write_all(&(bytes.len() as u64).to_le_bytes())?;
    encoder.write_all(&bytes)?;
    writeln!(encoder.finish()?, "</DataArray>")
}
