//! The flags that several commands have, and the values that they take.

mod common;
mod framing;
mod modelling;
mod only;
mod reading;
mod size;
mod spelt;
mod values;
mod writing;

pub use common::Common;
pub use modelling::{Preset, Source};
pub use only::Only;
pub use reading::Reading;
pub use size::Size;
pub use spelt::Spelt;
pub use values::{duration, length, percent};
pub use writing::{Files, Writing};
