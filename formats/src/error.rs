use std::fmt;

use hybrep_engine::model::{Finding, Severity};

/// Why a file cannot be read, and where in it.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct ReadError {
    place: Option<String>,
    cause: String,
}

impl ReadError {
    /// An error of the file as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into() }
    }

    /// An error at a place, such as `line 12, #7`.
    pub fn at(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: Some(place.into()), cause: cause.into() }
    }

    /// For a file that shows nothing: its first loss, or else the kinds that it has for `shapes`.
    pub(crate) fn no_shape(findings: &[Finding], shapes: &str, others: &[&str]) -> Self {
        if let Some(loss) = findings.iter().find(|finding| finding.severity == Severity::Lost) {
            return Self::at(&loss.place, format!("{}; no shape is left", loss.cause));
        }
        let only = if others.is_empty() { "" } else { ", only " };
        Self::new(format!("the file holds no {shapes}{only}{}", others.join(" and ")))
    }

    /// Where in the file, unless the whole of it is at fault.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(formatter, "{place}: {}", self.cause),
            None => formatter.write_str(&self.cause),
        }
    }
}

impl std::error::Error for ReadError {}
