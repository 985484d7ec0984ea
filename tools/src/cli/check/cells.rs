//! The tests of cells: when they run, and the statistics that they add to the results.

use std::path::Path;

use hybrep_engine::cells::CellMesh;
use hybrep_engine::checks::{Extreme, Profile, Spread, Test};
use hybrep_engine::meshing::{Quality, Tolerance};
use hybrep_engine::model::{Model, choose_level};
use hybrep_systems::{CellStatistics, Schedule, Settings, Surveyed};
use serde::Serialize;

use super::arguments::Check;
use super::rows::Named;
use crate::cli::cells::CellCounts;
use crate::cli::failure::Failure;
use crate::cli::flags::Reading;
use crate::cli::job::Job;
use crate::cli::numbers::significant;

/// The geometry is meshed within this share of the least distance that is reported.
const MESH_ERROR: f64 = 0.2;
/// In mm, but no finer than this.
const FINEST: f64 = 1e-4;

/// Whether the file is one of cells, whose bodies only show them.
pub fn is_analysis_mesh(model: &Model) -> bool {
    !is_of_facets(model) && model.parts().iter().any(|&it| model.get::<CellMesh>(it).is_some())
}

fn is_of_facets(model: &Model) -> bool {
    ["STL", "OBJ"].iter().any(|name| model.source().format.starts_with(name))
}

/// Runs the tests of cells, if the file or the flags call for them.
pub fn check(
    model: &mut Model,
    arguments: &Check,
    profile: &Profile,
    settings: &Settings,
    job: &mut Job,
) -> Result<(), Failure> {
    if !is_analysis_mesh(model) {
        let is_asked = arguments.mesh || arguments.against.is_some();
        match (is_of_facets(model), is_asked) {
            (false, false) => return Ok(()),
            (false, true) => job.run(model, Schedule::tessellation(), settings)?,
            (true, _) => {}
        }
    }
    let against = arguments.against.as_ref().filter(|_| !profile.of(Test::OffGeometry).is_off());
    let allow_folder = arguments.source.modelling.reading.allow_folder.clone();
    let reading = Reading { allow_folder, ..Reading::default() };
    let geometry = against.map(|path| survey(path, &reading, model, profile, job)).transpose()?;
    Ok(job.run(model, Schedule::check_cells(profile.clone(), geometry), settings)?)
}

/// Meshes the geometry. What is lost of it is reported with `checked`.
fn survey(
    path: &Path,
    reading: &Reading,
    checked: &mut Model,
    profile: &Profile,
    job: &mut Job,
) -> Result<Surveyed, Failure> {
    let thresholds = profile.of(Test::OffGeometry);
    let least = [thresholds.low, thresholds.high].into_iter().flatten().flatten().reduce(f64::min);
    let tolerance = Tolerance::Millimetres((MESH_ERROR * least.unwrap_or(0.0)).max(FINEST));
    let mut settings = Settings::default();
    settings.quality = Quality::new(tolerance, Quality::default().angle())?;
    (job.wants_parameter_curves, job.wants_cells) = (false, false);
    let mut geometry = job.open(path, reading)?;
    choose_level(geometry.world_mut(), 0);
    job.run(&mut geometry, Schedule::survey(tolerance), &settings)?;
    for loss in geometry.report().losses() {
        let place = format!("{}: {}", path.display(), loss.place);
        checked.report_mut().add(loss.severity, place, &loss.cause);
    }
    Ok(geometry.world().resource::<Surveyed>().clone())
}

/// The mesh that was tested.
#[derive(Serialize)]
pub struct Cells<'m> {
    #[serde(flatten)]
    counts: CellCounts,
    measures: Vec<Measured<'m>>,
}

#[derive(Serialize)]
struct Measured<'m> {
    name: &'static str,
    test: &'static str,
    unit: &'static str,
    count: usize,
    sum: f64,
    least: Located<'m>,
    most: Located<'m>,
    histogram: Histogram<'m>,
}

#[derive(Serialize)]
struct Located<'m> {
    value: f64,
    on: Named,
    part: &'m str,
    /// On the part's first instance.
    position: [f64; 3],
}

#[derive(Serialize)]
struct Histogram<'m> {
    edges: &'m [f64],
    counts: &'m [usize],
}

impl<'m> Cells<'m> {
    /// None if no cells were tested.
    pub fn of(model: &'m Model) -> Option<Self> {
        let (statistics, placed) =
            (model.world().get_resource::<CellStatistics>()?, model.placed());
        let locate = |Extreme { zone, member, value, .. }: Extreme| {
            let part = statistics.zones[zone];
            let (id, position) = member.locate(model.get(part)?);
            let first = placed.iter().find(|placed| placed.part == part)?;
            let position = first.transform.transform_point3(position).into();
            Some(Located { value, on: Named::new(member, id), part: model.name(part), position })
        };
        let measured = |spread: &'m Spread| {
            Some(Measured {
                name: spread.name,
                test: spread.test.name(),
                unit: spread.test.unit(),
                count: spread.counts.iter().sum(),
                sum: spread.sum,
                least: locate(spread.extremes[0])?,
                most: locate(spread.extremes[1])?,
                histogram: Histogram { edges: &spread.edges, counts: &spread.counts },
            })
        };
        let measures = statistics.spreads.iter().filter_map(measured).collect();
        Some(Self { counts: CellCounts::of(model)?, measures })
    }

    /// The counts and a table of the extremes, for people.
    pub fn lines(&self) -> Vec<String> {
        let entry =
            |it: &Located| format!("{} ({} #{})", significant(it.value), it.on.kind, it.on.id);
        let row = |name: &str, least: &str, most: &str| format!("{name:22}{least:32}{most}");
        let mut lines =
            vec![self.counts.describe(), String::new(), row("Measure", "Least", "Greatest")];
        lines.extend(self.measures.iter().map(|Measured { name, unit, least, most, .. }| {
            let comma = if unit.is_empty() { "" } else { ", " };
            row(&format!("{name}{comma}{unit}"), &entry(least), &entry(most))
        }));
        lines.push(String::new());
        lines
    }
}
