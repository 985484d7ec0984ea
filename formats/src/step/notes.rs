//! What the reader has to tell the user, gathered where it is found.

use std::collections::BTreeMap;
use std::fmt::Display;

use hybrep_engine::model::{Finding, Severity};

pub const ANNOTATIONS: &str = "annotations";
pub const CONSTRUCTION: &str = "construction geometry";
pub const OTHER_ITEMS: &str = "other representation items";
pub const PLACED_FACE_COLOURS: &str = "colours of one face or body in one instance";
pub const TESSELLATED_TWINS: &str = "tessellated copies of exact shapes";
pub const TOLERANCES: &str = "dimensions, tolerances and datums";
pub const UNUSED_SHAPES: &str = "shapes that no product uses";
pub const WIREFRAME: &str = "wireframe";

/// Findings in order, and counts of what was passed over.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub findings: Vec<Finding>,
    pub passed_over: BTreeMap<&'static str, usize>,
}

impl Notes {
    /// Geometry is missing.
    pub fn lose(&mut self, place: impl Display, cause: impl Display) {
        self.add(Severity::Lost, place, cause);
    }

    /// Something had to be guessed.
    pub fn warn(&mut self, place: impl Display, cause: impl Display) {
        self.add(Severity::Warning, place, cause);
    }

    pub fn add(&mut self, severity: Severity, place: impl Display, cause: impl Display) {
        self.findings.push(Finding::new(severity, place.to_string(), cause.to_string()));
    }

    pub fn pass_over(&mut self, kind: &'static str, count: usize) {
        if count > 0 {
            *self.passed_over.entry(kind).or_default() += count;
        }
    }

    /// Takes in `other`, adding `whereabouts` to each of its places.
    pub fn absorb(&mut self, other: Self, whereabouts: impl Display) {
        for mut finding in other.findings {
            finding.place = format!("{}{whereabouts}", finding.place);
            self.findings.push(finding);
        }
        other.passed_over.into_iter().for_each(|(kind, count)| self.pass_over(kind, count));
    }
}
