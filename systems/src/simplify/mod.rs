//! Level of detail by feature: find the features, judge them, rank them, and remove the least.

mod affordable;
mod curve;
mod find;
mod judge;
mod levels;
mod modelled;
mod names;
mod rank;
mod remove;
mod wishes;

mod workbench;

use crate::schedule::Schedule;
use crate::{bound, sew};

impl Schedule {
    /// Removes features as the settings' [`Request`](crate::Request) says.
    pub fn simplification() -> Self {
        Self::restoration()
            .then(sew::NAME, "faces", sew::sew)
            .then(bound::NAME, "faces", bound::bound)
            .then(find::NAME, "faces", find::find)
            .then(judge::NAME, "features", judge::judge)
            .then(rank::NAME, "features", rank::rank)
            .then(remove::NAME, "features", remove::remove)
    }
}
