//! The flag that picks part of a model.

use clap::Args;
use hybrep_engine::model::{Model, Severity};
use hybrep_systems::{Unmatched, keep_only};

#[derive(Args)]
pub struct Only {
    /// Keep only the instances, parts and bodies with this name; * and ? are wildcards. Repeatable
    #[arg(long = "only", value_name = "PATTERN")]
    patterns: Vec<String>,
}

impl Only {
    pub fn apply(&self, model: &mut Model) -> Result<(), Unmatched> {
        if !self.patterns.is_empty() && model.levels().len() > 1 {
            let cause = "it keeps one level of detail, the finest unless --level names another";
            model.report_mut().add(Severity::Warning, "--only", cause);
        }
        keep_only(model, &self.patterns)
    }

    /// What a page says of it.
    pub fn remark(&self) -> Option<String> {
        (!self.patterns.is_empty()).then(|| format!("Only {}", self.patterns.join(", ")))
    }
}
