//! A model's report, for people and in JSON.

use hybrep_engine::model::{Finding, Report, Severity};
use serde::{Deserialize, Serialize};

use super::numbers::counted;

/// A broken file can warn of every face. Losses have no such limit.
const MOST_WARNINGS: usize = 10;

/// A finding in JSON.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Entry {
    severity: Label,
    pub place: String,
    pub cause: String,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Label {
    Warning,
    Lost,
}

impl Entry {
    pub fn is_loss(&self) -> bool {
        self.severity == Label::Lost
    }
}

pub fn entries(report: &Report) -> Vec<Entry> {
    let entry = |found: &Finding| Entry {
        severity: if found.severity == Severity::Lost { Label::Lost } else { Label::Warning },
        place: found.place.clone(),
        cause: found.cause.clone(),
    };
    report.findings.iter().map(entry).collect()
}

pub fn warning_lines(report: &Report) -> Vec<String> {
    let mut warnings = report.findings.iter().filter(|found| found.severity != Severity::Lost);
    let first = warnings.by_ref().take(MOST_WARNINGS);
    let mut lines: Vec<String> = first.map(|found| format!("warning: {found}")).collect();
    if let more @ 1.. = warnings.count() {
        lines.push(format!("and {}; --json lists all", counted(more, "more warning")));
    }
    lines
}
