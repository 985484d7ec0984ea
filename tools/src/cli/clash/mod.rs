//! `hybrep clash`.

mod listing;
mod pair;

use std::borrow::Cow;
use std::path::PathBuf;

use clap::Args;
use hybrep_engine::clash::{Criteria, Verdict};
use hybrep_engine::model::{Report, choose_level};
use hybrep_systems::{Clashes, Schedule, Settings};
pub use listing::listed;
use pair::{Pair, indices};
use serde::Serialize;

use super::console::{print_json, print_lines};
use super::failure::{Failure, Outcome};
use super::findings::{self, Entry};
use super::flags::{Reading, length};
use super::job::Job;
use super::numbers::{grouped, rounded};
use super::report_file::ReportFile;
use super::timings::Stage;
use crate::files::SaveOptions;
use crate::viewer::Review;

/// The text names this many pairs of each verdict; JSON has them all.
const MOST_NAMED: usize = 25;

#[derive(Args)]
pub struct ClashCheck {
    /// An assembly in any format that convert reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// How far apart instances that do not touch must be, in mm or with a unit (0.1in)
    #[arg(long, value_name = "MM", default_value_t = Criteria::default().clearance)]
    #[arg(allow_hyphen_values = true, value_parser = length)]
    clearance: f64,
    /// The largest gap or overlap that is contact, in mm or with a unit (5um)
    #[arg(long, value_name = "MM", default_value_t = Criteria::default().contact)]
    #[arg(allow_hyphen_values = true, value_parser = length)]
    contact: f64,
    /// List pairs of bodies, those of one instance included
    #[arg(long)]
    bodies: bool,
    /// Write a review page (.html) that lists the pairs and shows each on a click
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Checked<'a> {
    input: Cow<'a, str>,
    clearance: f64,
    contact: f64,
    passed: bool,
    counts: Counts,
    pairs: Vec<Pair<'a>>,
    findings: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

#[derive(Serialize)]
struct Counts {
    containment: usize,
    interference: usize,
    near: usize,
    contact: usize,
}

pub fn execute(arguments: &ClashCheck, mut job: Job) -> Result<Outcome, Failure> {
    let &ClashCheck { ref input, clearance, contact, bodies, ref report, ref reading } = arguments;
    let page = report.as_deref().map(|path| ReportFile::new(path, &[("html", ())], [input]));
    let page = page.transpose()?;
    let mut criteria = Criteria::default();
    (criteria.clearance, criteria.contact, criteria.within_parts) = (clearance, contact, bodies);
    let mut model = job.open(input, reading)?;
    choose_level(model.world_mut(), 0);
    job.run(&mut model, Schedule::clash(criteria), &Settings::default())?;
    if let Some(page) = page {
        let (SaveOptions { up, quality, .. }, lists) = (SaveOptions::default(), [listed(&model)]);
        let (review, mut meshing) = (Review::new(&model, input, up, quality), Report::default());
        page.write(&mut job, |out| review.write_page(&model, &lists, out).map(|it| meshing = it))?;
        model.report_mut().findings.extend(meshing.findings);
    }

    let clashes = &model.world().resource::<Clashes>().0;
    let count = |verdict| clashes.iter().filter(|it| it.encounter.verdict == verdict).count();
    let counts = Counts {
        containment: count(Verdict::Containment),
        interference: count(Verdict::Interference),
        near: count(Verdict::Near),
        contact: count(Verdict::Contact),
    };
    let indices = indices(&model);
    let checked = Checked {
        input: input.to_string_lossy(),
        clearance,
        contact,
        passed: counts.contact == clashes.len(),
        counts,
        pairs: clashes.iter().map(|clash| Pair::new(&model, &indices, clash)).collect(),
        findings: findings::entries(model.report()),
        timings: job.stages(),
    };
    job.warn(model.report());
    let printed =
        if job.common.json { print_json(&checked) } else { print_lines(&checked.lines()) };
    printed.map_err(Failure::Stdout)?;
    let outcome = job.finish(&[&model]);
    Ok(if checked.passed { outcome } else { Outcome::Found })
}

impl Checked<'_> {
    fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for alike in self.pairs.chunk_by(|a, b| a.verdict == b.verdict) {
            lines.extend(alike.iter().take(MOST_NAMED).map(Pair::line));
            if alike.len() > MOST_NAMED {
                let more = grouped(alike.len() - MOST_NAMED);
                lines.push(format!("{:14}and {more} more; --json lists all", alike[0].verdict));
            }
        }
        let Counts { containment, interference, near, contact } = self.counts;
        let mut sums = vec![format!("{} interfering", grouped(containment + interference))];
        if self.clearance > 0.0 {
            sums.push(format!("{} nearer than {} mm", grouped(near), rounded(self.clearance)));
        }
        sums.push(format!("{} in contact", grouped(contact)));
        if let meshed @ 1.. = self.pairs.iter().filter(|pair| !pair.exact).count() {
            sums.push(format!("{} of them judged from a mesh", grouped(meshed)));
        }
        let result = if self.passed { "passed" } else { "failed" };
        lines.push(format!("{result:14}pairs: {}", sums.join(", ")));
        lines
    }
}
