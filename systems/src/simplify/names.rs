//! The features and occupants that a pattern picks.

use bevy_ecs::world::World;
use hybrep_engine::simplification::Label;

use super::workbench::{Subject, Workbench, each};
use crate::patterns::Pattern;

/// The features that a pattern names, and the occupants that are in something that it names.
pub(super) struct Picked {
    pub features: Vec<bool>,
    pub occupants: Vec<bool>,
}

impl Picked {
    pub fn new(world: &World, pattern: &str) -> Self {
        let bench = world.resource::<Workbench>();

        let is_qualified = pattern.contains('/');
        let pattern = Pattern::new(pattern);
        let instances = pattern.instances(world, &bench.placed);
        let mut occupants: Vec<bool> = bench.instances.iter().map(|&it| instances[it]).collect();
        for piece in &bench.bodies {
            if pattern.names(world, piece.member.body, piece.member.part) {
                piece.occupants.iter().for_each(|&it| occupants[it as usize] = true);
            }
        }
        let is_named = |label: &Label| {
            [&label.name, &label.kind].into_iter().any(|name| {
                pattern.fits(name)
                    || (is_qualified && pattern.fits(&format!("{}/{name}", label.part)))
            })
        };
        Self { features: each(world).into_iter().map(is_named).collect(), occupants }
    }

    pub fn is_empty(&self) -> bool {
        !self.features.contains(&true) && !self.occupants.contains(&true)
    }

    /// Whether a feature is named, or is on or in something that is.
    pub fn reaches(&self, bench: &Workbench, index: usize, subject: &Subject) -> bool {
        self.features[index]
            || bench.occupants(subject).iter().any(|&it| self.occupants[it as usize])
    }

    /// Whether a feature is named, or is a body or part that is wholly in something that is.
    pub fn covers(&self, bench: &Workbench, index: usize, subject: &Subject) -> bool {
        let mut occupants = bench.occupants(subject).iter();
        self.features[index]
            || (!matches!(subject, Subject::Faces(_))
                && occupants.all(|&it| self.occupants[it as usize]))
    }
}
