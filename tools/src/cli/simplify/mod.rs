//! `hybrep simplify`.

mod arguments;
mod page;
mod plot;
pub(super) mod ports;
mod report;
mod summary;

pub use arguments::{Reducing, Simplify};
use hybrep_engine::model::Model;
use hybrep_systems::{Schedule, Settings};
use serde::Serialize;

use super::console::print_json;
use super::conversion::{Conversion, Converted, title_of};
use super::counts::Counts;
use super::failure::{Failure, Outcome};
use super::job::Job;
use super::report_file::ReportFile;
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
    let Simplify { files, reducing, report, max_memory, writing } = arguments;
    if max_memory.is_some() {
        return Err(Failure::BoundedSimplification);
    }
    let mut conversion = Conversion::new(files, writing, None, &mut job)?;
    reducing.configure(&mut conversion.settings, &conversion.target)?;
    let inputs = reducing.ports.iter().chain([&files.input]);
    let report = report.as_deref().map(|path| ReportFile::new(path, &report::FORMATS, inputs));
    let report = report.transpose()?;
    conversion.settings.simplification.with_curve = report.is_some();

    let mut model = conversion.open(&mut job)?;
    let before = Counts::of(&model);
    reduce(&mut model, &conversion.settings, &mut job)?;
    conversion.process(&mut model, &mut job)?;
    let bytes = conversion.save(&mut model, &mut job)?;
    let is_listed = report.is_some() || job.common.json;
    let summary = Summary::of(&model, title_of(&files.input), &conversion.settings, is_listed);
    if let Some(file) = report {
        file.write(&mut job, |out| Ok(report::write(&summary, file.format, out)?))?;
    }

    let converted = conversion.account(&model, bytes, &job, &summary.lines());
    if job.common.json {
        print_json(&Simplified { converted, before, summary: &summary })
            .map_err(Failure::Stdout)?;
    }
    Ok(job.finish(&[&model]))
}

/// Removes features, and then triangles, as the settings say.
pub fn reduce(model: &mut Model, settings: &Settings, job: &mut Job) -> Result<(), Failure> {
    job.run(model, Schedule::simplification(), settings)?;
    if settings.max_triangles.is_some() {
        job.run(model, Schedule::budget(), settings)?;
    }
    Ok(())
}
