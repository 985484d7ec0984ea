//! The page that shows a batch: what failed, and then a card for each output.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use indicatif::DecimalBytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use quick_xml::escape::escape;

use super::log::LOG;
use super::record::{Attempt, Record, Status};
use super::tally::Tally;
use crate::cli::findings::Entry;
use crate::cli::numbers::{counted, grouped};
use crate::cli::page::{OPENING, write_head};

pub const INDEX: &str = "index.html";
/// With the colon encoded, no name can be taken for a scheme.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
const MOST_LISTED: usize = 10;

/// Whether the folder has an index that no batch wrote.
pub fn is_foreign(folder: &Path) -> bool {
    let mut opening = Vec::new();
    let file = Some(folder.join(INDEX)).filter(|path| path.is_file()).map(File::open);
    let read = file.map(|file| file?.take(OPENING.len() as u64).read_to_end(&mut opening));
    read.is_some() && !opening.is_empty() && opening != OPENING.as_bytes()
}

pub fn write(
    title: &str,
    records: &[Record],
    tally: &Tally,
    out: &mut impl Write,
) -> io::Result<()> {
    write_head(title, out)?;
    writeln!(out, "<p>{}. The log is <a href=\"{LOG}\">{LOG}</a>.</p>", tally.line())?;
    write_table("Failed", Status::Failed, records, out)?;
    let mut folders = BTreeMap::<&str, Vec<_>>::new();
    for record in records.iter().filter(|record| record.has_output()) {
        let output = record.output.as_deref().unwrap_or_default();
        let (folder, name) = output.rsplit_once('/').unwrap_or(("", output));
        folders.entry(folder).or_default().push((name, output, record));
    }
    for (folder, cards) in folders {
        let heading = if folder.is_empty() { "Models" } else { folder };
        writeln!(out, "<h2>{}</h2>\n<div class=cards>", escape(heading))?;
        cards
            .iter()
            .try_for_each(|(name, output, record)| write_card(name, output, record, out))?;
        writeln!(out, "</div>")?;
    }
    write_table("Skipped", Status::Skipped, records, out)?;
    writeln!(out, "</html>")
}

fn write_table(
    heading: &str,
    status: Status,
    all: &[Record],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut records = all.iter().filter(|record| record.attempt.status == status).peekable();
    if records.peek().is_none() {
        return Ok(());
    }
    let class = if status == Status::Failed { " class=failed" } else { "" };
    writeln!(out, "<h2{class}>{heading}</h2>\n<table>\n<tr><th>File<th>Why")?;
    for Record { input, attempt, .. } in records {
        let why = attempt.error.as_deref().unwrap_or_default();
        let why = why.strip_prefix(&format!("cannot read {input}: ")).unwrap_or(why);
        writeln!(out, "<tr><td>{}<td>{}", escape(input), escape(why))?;
    }
    writeln!(out, "</table>")
}

fn write_card(name: &str, output: &str, record: &Record, out: &mut impl Write) -> io::Result<()> {
    let link = |path| utf8_percent_encode(path, ENCODED);
    write!(out, "<article title=\"{}\"><a href=\"{}\">", escape(&record.input), link(output))?;
    match &record.thumbnail {
        Some(picture) => write!(out, "<img loading=lazy alt=\"\" src=\"{}\">", link(picture))?,
        None => write!(out, "<span class=blank></span>")?,
    }
    let Attempt { bytes, counts, findings, .. } = &record.attempt;
    let [before, after] = [record.input_bytes, bytes.unwrap_or(0)].map(DecimalBytes);
    write!(out, "{}</a><p>{after}, from {before}</p>", escape(name))?;
    if let Some(counts) = counts {
        let (parts, faces) =
            (counted(counts.parts, "part"), counted(counts.distinct.faces, "face"));
        write!(out, "<p>{parts}, {faces}</p>")?;
    }
    let (losses, warnings): (Vec<_>, Vec<_>) = findings.iter().partition(|it| it.is_loss());
    write_findings(
        &format!("<span class=incomplete>{} lost</span>", grouped(losses.len())),
        &losses,
        out,
    )?;
    write_findings(&counted(warnings.len(), "warning"), &warnings, out)?;
    writeln!(out, "</article>")
}

fn write_findings(summary: &str, findings: &[&Entry], out: &mut impl Write) -> io::Result<()> {
    if findings.is_empty() {
        return Ok(());
    }
    write!(out, "<details><summary>{summary}</summary><ul>")?;
    for finding in findings.iter().take(MOST_LISTED) {
        write!(out, "<li>{}: {}", escape(&finding.place), escape(&finding.cause))?;
    }
    let more = if findings.len() > MOST_LISTED { "<li>The log has more." } else { "" };
    write!(out, "{more}</ul></details>")
}
