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
    /// Removes features as the settings' [`Request`] says. It leaves an entity for each feature, and
    /// an [`Outcome`](hybrep_engine::simplification::Outcome) resource that lists them.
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
