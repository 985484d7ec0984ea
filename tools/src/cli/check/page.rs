//! The results of a check, as the viewer has them.

use std::io::Write;
use std::path::Path;

use hybrep_engine::checks::Thresholds;
use hybrep_engine::meshing::Quality;
use hybrep_engine::model::Model;
use hybrep_formats::WriteError;
use hybrep_formats::glb::Up;

use super::rows::{Pair, Tally};
use crate::viewer::{Judged, Review};

/// The page meshes the bodies as they stand. What goes wrong in that is listed on it, and stays out
/// of the verdict.
pub fn write(
    model: &Model,
    input: &Path,
    quality: Quality,
    tallies: &[Tally],
    out: &mut impl Write,
) -> Result<(), WriteError> {
    let pair = |&Pair { warning, error }: &Pair| [warning, error];
    let judged = |tally: &Tally| Judged {
        test: tally.test,
        thresholds: Thresholds { low: pair(&tally.low), high: pair(&tally.high) },
        errors: tally.errors,
        warnings: tally.warnings,
    };
    let review = Review::new(model, input, Up::Z, quality);
    review.with_check(tallies.iter().map(judged).collect()).write_page(model, &[], out).map(drop)
}
