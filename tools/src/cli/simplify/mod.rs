//! `hybrep simplify`.

mod arguments;
mod page;
mod plot;
pub(super) mod ports;
mod report;
mod summary;

pub use arguments::Simplify;
use hybrep_systems::{Lod, Schedule};
use serde::Serialize;

use super::console::print_json;
use super::convert::{Conversion, Converted};
use super::counts::Counts;
use super::job::{Failure, Job, Outcome};
use report::ReportFile;
use summary::Summary;

#[derive(Serialize)]
struct Simplified<'a> {
    #[serde(flatten)]
    converted: Converted<'a>,
    before: Counts,
    #[serde(flatten)]
    summary: &'a Summary<'a>,
}

pub fn execute(arguments: &Simplify, mut job: Job) -> Result<Outcome, Failure> {
    if arguments.convert.max_memory.is_some() {
        return Err(Failure::BoundedSimplification);
    }
    let mut conversion = Conversion::new(&arguments.convert, &mut job)?;
    let mut request = arguments.request();
    request.ports = arguments.ports.as_deref().map(ports::read).transpose()?.unwrap_or_default();
    if matches!(&request.lod, Lod::Percents(all) if all.len() > 1) && !conversion.holds_levels() {
        return Err(Failure::SeveralLevels(arguments.convert.output.clone()));
    }
    if arguments.max_triangles.is_some() && conversion.is_exact() {
        return Err(Failure::BudgetForExact(arguments.convert.output.clone()));
    }
    let report = arguments.report.as_deref().map(|path| ReportFile::new(path, arguments));
    let report = report.transpose()?;
    let metric = request.metric;
    conversion.settings.simplification = request;
    conversion.settings.max_triangles = arguments.max_triangles;

    let mut model = conversion.open(&mut job)?;
    let before = Counts::of(&model);
    job.run(&mut model, Schedule::simplification(), &conversion.settings)?;
    if arguments.max_triangles.is_some() {
        job.run(&mut model, Schedule::budget(), &conversion.settings)?;
    }
    let bytes = conversion.write(&mut model, &mut job)?;
    let is_listed = report.is_some() || job.common.json;
    let summary = Summary::of(&model, arguments, metric, is_listed);
    report.map(|report| report.write(&summary, &job.unfinished)).transpose()?;

    let converted = conversion.account(&model, bytes, &job, &summary.lines());
    if job.common.json {
        print_json(&Simplified { converted, before, summary: &summary })
            .map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&model]))
}
