//! Runs of parts that are stored together, and so are converted by one shard.

use std::ops::Range;

use bevy_ecs::component::Component;
use bevy_ecs::world::World;

use super::world::parts_of;
use crate::geometry::Aabb;
use crate::hybrid::Effort;

/// What a part amounted to before its faces were converted. Every shard knows that of every part,
/// so all cut the file into the same blocks and round the tree alike.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct Stature {
    /// The edges of its bodies.
    pub edges: usize,
    /// The boxes of its bodies, if another shard has them.
    pub absent: Vec<Aabb>,
}

/// Each lot as places in [`parts_of`]. A lot ends once it would fill a block of a file.
pub fn lots(world: &World, effort: Effort) -> Vec<Range<usize>> {
    let (parts, mut lots) = (parts_of(world), Vec::new());
    let (mut start, mut edges) = (0, 0);
    for (place, &part) in parts.iter().enumerate() {
        edges += world.get::<Stature>(part).map_or(0, |stature| stature.edges);
        if edges >= effort.block_weight() || place + 1 == parts.len() {
            lots.push(start..place + 1);
            (start, edges) = (place + 1, 0);
        }
    }
    lots
}
