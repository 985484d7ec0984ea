//! The file that `--report` names.

use std::io::{self, Write};
use std::path::Path;

use super::arguments::Simplify;
use super::page::write_page;
use super::summary::{Row, Summary};
use crate::cli::convert::is_same_file;
use crate::cli::job::Failure;
use crate::error::Error;
use crate::files::{Staged, Unfinished, resolve};

#[derive(Clone, Copy)]
enum Format {
    Html,
    Csv,
    Json,
}

pub struct ReportFile<'p> {
    path: &'p Path,
    format: Format,
}

impl<'p> ReportFile<'p> {
    /// Checks the path as far as it can be without writing.
    pub fn new(path: &'p Path, arguments: &Simplify) -> Result<Self, Failure> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("html" | "htm") => Format::Html,
            Some("csv") => Format::Csv,
            Some("json") => Format::Json,
            _ => return Err(Failure::ReportFormat(path.into(), ".html, .csv or .json")),
        };
        let mut inputs = arguments.ports.iter().chain([&arguments.convert.source.input]);
        if inputs.any(|input| is_same_file(path, input)) {
            return Err(Failure::OutputIsInput(path.into()));
        }
        resolve(path).map_err(|cause| Error::Write { path: path.into(), cause: cause.into() })?;
        Ok(Self { path, format })
    }

    pub fn write(&self, summary: &Summary, unfinished: &Unfinished) -> Result<(), Error> {
        let staged = Staged::write(self.path, unfinished, |out| {
            Ok(match self.format {
                Format::Html => write_page(summary, out),
                Format::Csv => write_table(&summary.features, out),
                Format::Json => serde_json::to_writer(out, summary).map_err(io::Error::from),
            }?)
        });
        let written = staged.and_then(|staged| Ok(staged.commit()?));
        written.map_err(|cause| Error::Write { path: self.path.into(), cause })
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
