use std::collections::BTreeMap;
use std::fmt;

use bevy_ecs::resource::Resource;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Severity {
    /// The output is whole, but something had to be guessed or repaired.
    Warning,
    /// Geometry of the source is missing from the output.
    Lost,
}

/// Something that the user should know about a conversion.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about, such as `face #412 of part "Casing"`.
    pub place: String,
    /// What happened, and why.
    pub cause: String,
}

impl Finding {
    #[doc(hidden)]
    pub fn new(severity: Severity, place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { severity, place: place.into(), cause: cause.into() }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.place, self.cause)
    }
}

/// The findings of the reader and of every system so far, in a repeatable order.
#[derive(Clone, Debug, Default, Eq, PartialEq, Resource)]
#[non_exhaustive]
pub struct Report {
    /// Oldest first.
    pub findings: Vec<Finding>,
}

impl Report {
    /// Records a finding.
    pub fn add(&mut self, severity: Severity, place: impl Into<String>, cause: impl Into<String>) {
        self.findings.push(Finding::new(severity, place, cause));
    }

    /// The findings of missing geometry.
    pub fn losses(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Lost)
    }
}

/// Says that the source tells solids from sheets, so that a sheet stays one when it is sewn shut.
#[derive(Clone, Copy, Debug, Default, Resource)]
pub struct DeclaredKinds;

/// What the reader learnt about the file itself.
#[derive(Clone, Debug, Default, Eq, PartialEq, Resource)]
#[non_exhaustive]
pub struct Source {
    /// Such as `STEP AP214`.
    pub format: String,
    /// The system that wrote the file, if it says.
    pub exporter: String,
    /// The length units that its geometry uses, such as `mm` and `inch`.
    pub units: Vec<String>,
    /// What it holds that the model does not, counted by kind, such as `wireframe`.
    pub passed_over: BTreeMap<String, usize>,
    /// The bytes that each block of a lightweight file takes, by name.
    pub blocks: Vec<(String, u64)>,
}
