//! The record of a check: its tests, what they found, and the cells that they measured.

mod defects;
mod selection;
mod zones;

use hybrep_engine::cells::{CellKind, Measure};
use hybrep_engine::checks::{Spread, Test, Thresholds};
use hybrep_engine::model::Model;
use hybrep_systems::CellStatistics;
use serde::Serialize;

use super::layout::Layout;
use super::record::{Record, record};
use defects::Listed;
use zones::Cells;

/// A test that was run, and how much it found.
pub struct Judged {
    pub test: Test,
    pub thresholds: Thresholds,
    pub errors: usize,
    pub warnings: usize,
}

#[derive(Serialize)]
struct Content<'m> {
    tests: Vec<Described<'m>>,
    /// The corners round each face, for each kind of cell.
    kinds: [&'static [&'static [usize]]; CellKind::ALL.len()],
    cells: Option<Cells>,
}

#[derive(Serialize)]
struct Described<'m> {
    name: &'static str,
    unit: &'static str,
    meaning: &'static str,
    low: [Option<f64>; 2],
    high: [Option<f64>; 2],
    /// Warnings, then errors.
    counts: [usize; 2],
    /// The first is judged by `low`, and the last by `high`. The page finds their defects itself.
    measures: Vec<&'static str>,
    defects: Vec<Listed>,
    /// The edges and counts of the bins of values that the page does not get.
    spread: Option<(&'m [f64], &'m [usize])>,
}

pub fn check_record(model: &Model, layout: &Layout, tests: &[Judged]) -> Record {
    let statistics = model.world().get_resource::<CellStatistics>();
    let spreads_of =
        |test| statistics.into_iter().flat_map(|it| &it.spreads).filter(move |it| it.test == test);
    let measure_of = |it: &Spread| Measure::ALL.into_iter().find(|own| own.name() == it.name);
    let mut judged = Vec::new();
    let describe = |&Judged { test, thresholds, errors, warnings }: &Judged| {
        let measures: Vec<Measure> = spreads_of(test).filter_map(measure_of).collect();
        judged.extend(measures.iter().map(|&measure| (measure, thresholds)));
        let spread = spreads_of(test).next().filter(|_| measures.is_empty());
        Described {
            name: test.name(),
            unit: test.unit(),
            meaning: test.meaning(),
            low: thresholds.low,
            high: thresholds.high,
            counts: [warnings, errors],
            measures: measures.iter().map(|measure| measure.name()).collect(),
            defects: if measures.is_empty() { Listed::all_of(model, layout, test) } else { vec![] },
            spread: spread.map(|it| (&it.edges[..], &it.counts[..])),
        }
    };
    let tests = tests.iter().map(describe).collect();
    let cells = statistics.map(|it| Cells::of(model, layout, &it.zones, &judged));
    record("check", &Content { tests, kinds: CellKind::ALL.map(CellKind::faces), cells })
}
