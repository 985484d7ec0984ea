//! What simplifying leaves in the world.
//!
//! Each feature is an entity with a [`Feature`](crate::features::Feature), a [`Label`], [`Grounds`],
//! a [`Score`](crate::importance::Score) and [`Fates`].

use bevy_ecs::component::Component;
use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;

use super::ports::Port;
use crate::features::Obstacle;

/// How a feature is known to people. It outlasts the feature's faces and part.
#[derive(Clone, Component, Debug, Default, Eq, PartialEq)]
pub struct Label {
    /// Such as `through hole 3`, or the name of an instance.
    pub name: String,
    /// Its kind in words, which a history may choose freely.
    pub kind: String,
    /// The name of its part.
    pub part: String,
    /// The source's ids of its faces. None for a whole body or part.
    pub faces: Vec<u64>,
}

/// The reasons to keep a feature or to remove it, whatever its shape.
#[derive(Clone, Component, Copy, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub struct Grounds {
    /// It is, or carries, a connection.
    pub is_port: bool,
    /// The model's box or outline would change without it.
    pub is_outer: bool,
    /// It mates with a part that stays at every level.
    pub is_mating: bool,
    /// It cannot be seen from outside.
    pub is_internal: bool,
    /// The user keeps it.
    pub is_kept: bool,
    /// The user drops it.
    pub is_dropped: bool,
}

impl Grounds {
    /// P in Equation 2. A feature that the user drops has none but the user's own.
    pub fn positives(&self) -> u32 {
        let found = [self.is_port, self.is_outer, self.is_mating].map(u32::from).iter().sum();
        u32::from(self.is_kept) + if self.is_dropped { 0 } else { found }
    }

    /// The sum in Equation 4. A port stays even if it is hidden, so it is zero where P is not.
    pub fn negatives(&self) -> u32 {
        u32::from(self.positives() == 0)
            * (u32::from(self.is_internal) + u32::from(self.is_dropped))
    }
}

/// What becomes of a feature at one level.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Fate {
    /// The level was reached before its turn.
    Kept,
    /// Its [`Grounds`] keep it.
    Protected,
    /// It mates with a part that is still there.
    Mating,
    /// It can only go after the feature at this place in [`Outcome::features`], which stays.
    Waiting(usize),
    /// Its turn came, but it could not go.
    Skipped(Obstacle),
    /// It is gone.
    Removed,
    /// Its body is gone.
    RemovedWithPart,
}

impl Fate {
    /// Whether the level lacks the feature.
    pub fn is_gone(self) -> bool {
        matches!(self, Self::Removed | Self::RemovedWithPart)
    }
}

/// A feature's fate at each of [`Outcome::levels`].
#[derive(Clone, Component, Debug, Default, Eq, PartialEq)]
pub struct Fates(pub Vec<Fate>);

/// What simplifying a model found and did.
#[derive(Clone, Debug, Default, PartialEq, Resource)]
#[non_exhaustive]
pub struct Outcome {
    /// The feature entities, part by part.
    pub features: Vec<Entity>,
    /// The ports that were given or detected.
    pub ports: Vec<Port>,
    /// The levels that were made, the finest first.
    pub levels: Vec<Stage>,
    /// The model at each twentieth, from 100 % down. Empty unless it was needed or asked for.
    pub curve: Vec<Sample>,
}

/// One level that was made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stage {
    /// The share of features to keep, in percent.
    pub percent: f64,
    /// How many it has.
    pub kept: usize,
}

/// A model at one level, ranked by feature shape complexity and by volume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    /// The share of features to keep, in percent.
    pub percent: f64,
    /// Its data units, as a share of the whole model's.
    pub sizes: [f64; 2],
    /// The volume that it visibly gains or loses, as a share of the whole model's.
    pub deviations: [f64; 2],
}
