//! `hybrep check`.

mod arguments;
mod cells;
mod page;
mod pdf;
pub(super) mod profile;
mod report;
mod rows;
mod summary;

use std::borrow::Cow;

pub use arguments::Check;
use hybrep_engine::model::choose_level;
use hybrep_systems::Schedule;
use serde::Serialize;

use super::console::{print_json, print_lines};
use super::failure::{Failure, Outcome};
use super::findings::{self, Entry};
use super::job::Job;
use super::report_file::ReportFile;
use super::timings::Stage;
use cells::Cells;
use report::Format;
use rows::{Row, Tally};

#[derive(Serialize)]
struct Checked<'a> {
    input: Cow<'a, str>,
    repaired: bool,
    errors: usize,
    warnings: usize,
    tests: &'a [Tally],
    #[serde(skip_serializing_if = "Option::is_none")]
    cells: Option<Cells<'a>>,
    defects: &'a [Row<'a>],
    findings: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

pub fn execute(arguments: &Check, mut job: Job) -> Result<Outcome, Failure> {
    let Check { source, repaired, .. } = arguments;
    let (profile, settings) = (profile::of(arguments)?, source.modelling.settings()?);
    let inputs = arguments.profile.iter().chain(&arguments.against).chain([&source.input]);
    let formats = Format::all(arguments)?;
    let report = arguments.report.as_ref().map(|path| ReportFile::new(path, &formats, inputs));
    let report = report.transpose()?;
    job.wants_parameter_curves = !repaired;
    // The cells of an OBJ are those of the whole file.
    job.wants_cells = arguments.only.remark().is_none();
    let mut model = job.open(&source.input, &source.modelling.reading)?;
    choose_level(model.world_mut(), 0);
    arguments.only.apply(&mut model)?;
    let schedule = if *repaired { Schedule::check_repaired } else { Schedule::check };
    let has_shapes = !cells::is_analysis_mesh(&model);
    if has_shapes {
        job.run(&mut model, schedule(profile.clone()), &settings)?;
    }
    cells::check(&mut model, arguments, &profile, &settings, &mut job)?;
    if let Some(report) = &report {
        report.format.prepare(&mut model, arguments, &mut job)?;
    }

    let rows = Row::all_of(&model);
    let (tallies, cells) = (Tally::all_of(&model, has_shapes, &profile, &rows), Cells::of(&model));
    let errors = tallies.iter().map(|tally| tally.errors).sum();
    if let Some(report) = &report {
        report.write(&mut job, |out| {
            report.format.write(&model, arguments, (&tallies, &rows), out)
        })?;
    }
    job.warn(model.report());
    let printed = if job.common.json {
        print_json(&Checked {
            input: source.input.to_string_lossy(),
            repaired: *repaired,
            errors,
            warnings: tallies.iter().map(|tally| tally.warnings).sum(),
            tests: &tallies,
            cells,
            defects: &rows,
            findings: findings::entries(model.report()),
            timings: job.stages(),
        })
    } else {
        print_lines(
            &[cells.map_or(Vec::new(), |it| it.lines()), summary::lines(&tallies, &rows)].concat(),
        )
    };
    printed.map_err(Failure::Stdout)?;
    // What cannot be read is a fault of the file too.
    Ok(match job.finish(&[&model]) {
        Outcome::Whole if errors == 0 => Outcome::Whole,
        _ => Outcome::Found,
    })
}
