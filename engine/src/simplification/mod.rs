//! Which features of an assembly to keep: what can be seen of them, what they touch, and the order
//! in which they may go.

mod extent;
mod outcome;
mod ports;
mod selection;
mod sight;
mod surroundings;
#[cfg(test)]
mod tests;

pub use outcome::{Fate, Fates, Grounds, Label, Outcome, Sample, Stage};
pub use ports::Port;
pub use selection::{Assembly, Item, Target, select};
pub use surroundings::Surroundings;
