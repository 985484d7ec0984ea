//! Drops a freeform surface where its boundary all but implies it, and builds it again from there.
//!
//! What [`restore`] does is part of the stored formats, and `docs/prediction.md` specifies it. How
//! [`predict_faces`] searches is not.

mod recipe;
mod restoring;
mod searching;
#[cfg(test)]
mod tests;

pub use recipe::{Method, Pins, Predicted, Predictions, Recipe, SPANS, Standing, placeholder};
pub use restoring::restore;

pub use searching::{Prediction, predict_faces};
