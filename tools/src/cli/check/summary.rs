//! The results of a check, for people.

use super::rows::{Row, Tally};
use crate::cli::numbers::{counted, grouped};

/// The text names this many findings of each test; JSON has them all.
const MOST_NAMED: usize = 5;

pub fn lines(tallies: &[Tally], rows: &[Row]) -> Vec<String> {
    let mut lines = vec![format!("{:22}{:>9}{:>10}", "Test", "Errors", "Warnings")];
    lines.extend(tallies.iter().map(|Tally { test, errors, warnings, .. }| {
        format!("{test:22}{:>9}{:>10}", grouped(*errors), grouped(*warnings))
    }));
    for tally in tallies.iter().filter(|it| it.errors + it.warnings > 0) {
        lines.extend([String::new(), format!("{}: the {}", tally.test, tally.test.meaning())]);
        let named: Vec<&Row> =
            rows.iter().filter(|it| it.test == tally.test).take(MOST_NAMED).collect();
        lines.extend(named.iter().map(|row| line(row)));
        if let more @ 1.. = tally.errors + tally.warnings - named.len() {
            lines.push(format!("  and {} more", grouped(more)));
        }
    }
    lines.extend([String::new(), verdict(tallies)]);
    lines
}

/// Such as `2 errors, 1 warning`.
pub fn verdict(tallies: &[Tally]) -> String {
    let total = |of: fn(&Tally) -> usize| tallies.iter().map(of).sum();
    let (errors, warnings) = (total(|it| it.errors), total(|it| it.warnings));
    format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
}

fn line(row: &Row) -> String {
    let place = row.place();
    let (grade, of) = (row.severity.name(), if row.path.is_empty() { "" } else { " of " });
    format!("  {grade}: {}: {}{of}{} at ({place})", row.measure(), row.subject(), row.path)
}
