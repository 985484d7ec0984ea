//! Gives a body what STEP needs and the model lacks, and encodes it.

mod baking;
mod encoding;
mod facets;
mod rim;
mod seams;
mod topology;

pub use crate::output::exact::Fit;
pub use encoding::{Class, Encoded, Item, encode};
