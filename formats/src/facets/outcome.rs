//! Makes a model of the bodies that were read, with what has to be said of them.

use std::collections::BTreeMap;
use std::fmt::Display;

use glam::DAffine3;
use hybrep_engine::model::{Model, NewBody, NewInstance, NewPart, Report, Severity};
use rayon::prelude::*;

use super::builder::Facets;
use crate::error::ReadError;
use crate::reading::{Unit, check_reach};

/// The kind under which lines and points are passed over.
pub const WIREFRAME: &str = "wireframe";

/// A damaged mesh can have millions of bad polygons, and finding a line number takes time.
const MOST_LOSSES_NAMED: usize = 20;

/// What a reader has to tell the user.
#[derive(Debug, Default)]
pub struct Outcome {
    pub report: Report,
    passed_over: BTreeMap<String, usize>,
    losses: usize,
}

impl Outcome {
    /// Geometry is missing. `place` is called only for the first few losses.
    pub fn lose(&mut self, place: impl FnOnce() -> String, cause: impl Display) {
        self.losses += 1;
        if self.losses <= MOST_LOSSES_NAMED {
            self.report.add(Severity::Lost, place(), cause.to_string());
        }
    }

    /// Something had to be guessed.
    pub fn warn(&mut self, place: impl Into<String>, cause: impl Into<String>) {
        self.report.add(Severity::Warning, place, cause);
    }

    pub fn pass_over(&mut self, kind: &str, count: usize) {
        match self.passed_over.get_mut(kind) {
            Some(total) => *total += count,
            None => self.passed_over.extend((count > 0).then(|| (kind.to_owned(), count))),
        }
    }

    /// Completes a model, unless it shows nothing.
    pub fn finish(self, mut model: Model, format: &str, unit: Unit) -> Result<Model, ReadError> {
        let Self { mut report, passed_over, losses } = self;
        if model.instances().is_empty() {
            let kinds: Vec<&str> = passed_over.keys().map(String::as_str).collect();
            return Err(ReadError::no_shape(&report.findings, "faces", &kinds));
        }
        check_reach(&model)?;
        if losses > MOST_LOSSES_NAMED {
            let rest = losses - MOST_LOSSES_NAMED;
            report.add(Severity::Lost, "the rest of the file", format!("{rest} more losses"));
        }
        *model.report_mut() = report;
        let mut source = model.source_mut();
        (source.format, source.units) = (format.to_owned(), vec![unit.name()]);
        source.passed_over = passed_over;
        Ok(model)
    }
}

/// Adds the named things of a file that knows no tree. One alone is the root. Several become the
/// parts of an assembly if they `are_parts`, and otherwise the bodies of one part.
pub fn add_flat_tree(
    model: &mut Model,
    root_name: &str,
    mut things: Vec<(String, Facets)>,
    are_parts: bool,
) {
    things.retain(|(_, facets)| !facets.is_empty());
    let body = |(index, (name, facets)): (usize, (String, Facets))| NewBody {
        source: index as u64 + 1,
        name,
        colour: None,
        brep: facets.into_brep(),
    };
    let bodies: Vec<NewBody> = things.into_par_iter().enumerate().map(body).collect();
    let mut place = |name: &str, bodies, parent| {
        let name = if name.is_empty() { root_name } else { name }.to_owned();
        let part = model.add_part(NewPart { name, bodies, ..NewPart::default() });
        let (name, placement) = (String::new(), DAffine3::IDENTITY);
        model.add_instance(NewInstance { name, parent, placement, part, colour: None })
    };
    match &bodies[..] {
        [] => {}
        [only] => _ = place(&only.name.clone(), bodies, None),
        _ if are_parts => {
            let root = place("", Vec::new(), None);
            bodies
                .into_iter()
                .for_each(|body| _ = place(&body.name.clone(), vec![body], Some(root)));
        }
        _ => _ = place("", bodies, None),
    }
}
