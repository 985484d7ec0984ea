//! The formats of `--report`.

use std::io::{self, Write};

use super::page::write_page;
use super::summary::{Row, Summary};

pub const FORMATS: [(&str, Format); 3] =
    [("html", Format::Html), ("csv", Format::Csv), ("json", Format::Json)];

#[derive(Clone, Copy)]
pub enum Format {
    Html,
    Csv,
    Json,
}

pub fn write(summary: &Summary, format: Format, out: &mut impl Write) -> io::Result<()> {
    match format {
        Format::Html => write_page(summary, out),
        Format::Csv => write_table(&summary.features, out),
        Format::Json => Ok(serde_json::to_writer(out, summary)?),
    }
}

fn write_table(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    writeln!(
        out,
        "part,name,type,sign,volume,cv,ce,fsc,importance,rank,grounds,fate,reason,lowest_lod,faces"
    )?;
    for row in rows {
        let Row { sign, volume, cv, ce, fsc, importance, rank, fate, .. } = row;
        let faces: Vec<String> = row.faces.iter().map(u64::to_string).collect();
        writeln!(
            out,
            "{},{},{},{sign},{volume},{cv:e},{ce:e},{fsc:e},{importance:e},{rank},{},{fate},{},{},{}",
            cell(row.part),
            cell(row.name),
            cell(row.kind),
            row.grounds.join(" "),
            cell(row.reason.as_deref().unwrap_or_default()),
            row.lowest_lod.map(|lod| lod.to_string()).unwrap_or_default(),
            faces.join(" "),
        )?;
    }
    Ok(())
}

/// A name from a file, which a spreadsheet must not take for a formula.
fn cell(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
