//! The totals of a batch, and what is told of each file.

use indicatif::DecimalBytes;
use serde::Serialize;

use super::record::{Record, Status};
use crate::cli::failure::Outcome;
use crate::cli::numbers::{counted, grouped};

/// The terminal names this many losses of a file; the log has them all.
const MOST_NAMED: usize = 5;

#[derive(Serialize)]
pub struct Tally {
    converted: usize,
    incomplete: usize,
    failed: usize,
    skipped: usize,
    /// Of the first three, those that an earlier run had finished.
    reused: usize,
    /// Of the files that have an output.
    input_bytes: u64,
    bytes: u64,
}

impl Tally {
    pub fn of(records: &[Record], reused: usize) -> Self {
        let count = |status| records.iter().filter(|it| it.attempt.status == status).count();
        let written = || records.iter().filter(|record| record.has_output());
        Self {
            converted: count(Status::Converted),
            incomplete: count(Status::Incomplete),
            failed: count(Status::Failed),
            skipped: count(Status::Skipped),
            reused,
            input_bytes: written().map(|record| record.input_bytes).sum(),
            bytes: written().filter_map(|record| record.attempt.bytes).sum(),
        }
    }

    pub fn outcome(&self) -> Outcome {
        match (self.failed, self.incomplete) {
            (1.., _) => Outcome::SomeFailed,
            (0, 1..) => Outcome::GeometryLost,
            (0, 0) => Outcome::Whole,
        }
    }

    /// Such as `12 models converted, 1 failed, 2 other files skipped; 30 MB became 80 kB`.
    pub fn line(&self) -> String {
        let clauses = [
            (1, format!("{} converted", counted(self.converted + self.incomplete, "model"))),
            (self.incomplete, format!("{} of them with lost geometry", grouped(self.incomplete))),
            (self.failed, format!("{} failed", grouped(self.failed))),
            (self.skipped, format!("{} skipped", counted(self.skipped, "other file"))),
        ];
        let told: Vec<String> = clauses.into_iter().filter(|it| it.0 > 0).map(|it| it.1).collect();
        let [before, after] = [self.input_bytes, self.bytes].map(DecimalBytes);
        format!("{}; {before} became {after}", told.join(", "))
    }
}

/// The lines for an error or for losses, which `--quiet` shows too.
pub fn troubles(Record { input, attempt, .. }: &Record) -> Vec<String> {
    let mut losses = attempt.findings.iter().filter(|finding| finding.is_loss());
    let named = losses.by_ref().take(MOST_NAMED);
    let mut lines: Vec<String> =
        named.map(|loss| format!("lost: {input}: {}: {}", loss.place, loss.cause)).collect();
    if let more @ 1.. = losses.count() {
        lines.push(format!("lost: {input}: and {} more, which the log names", grouped(more)));
    }
    let error = attempt.error.as_ref().filter(|_| attempt.status == Status::Failed);
    lines.extend(error.map(|error| match error.contains(input.as_str()) {
        true => format!("error: {error}"),
        false => format!("error: {input}: {error}"),
    }));
    lines
}
