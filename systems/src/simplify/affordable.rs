//! The level that suits a budget of triangles.

use std::sync::OnceLock;

use bevy_ecs::world::World;
use hybrep_engine::decimation::most_triangles;
use rayon::prelude::*;

use super::levels::{Change, changes};
use super::workbench::{Piece, Workbench};
use crate::budget::limits;

/// The highest whole percentage with at most so many distinct triangles, or else with as few as
/// the lowest has. It bisects, since fewer features all but always mean fewer triangles.
pub(super) fn level_within(world: &World, most: usize) -> f64 {
    let bench = world.resource::<Workbench>();
    let unchanged = vec![OnceLock::new(); bench.bodies.len()];
    let count = |((piece, change), known): ((&Piece, Change), &OnceLock<usize>)| {
        let limits = limits(world, piece.member);
        match change {
            Change::Gone => 0,
            Change::Into(brep) => most_triangles(&brep, &limits),
            Change::None => known.get().copied().unwrap_or_else(|| {
                let brep = piece.member.brep(world);
                let count = brep.map_or(0, |brep| most_triangles(&brep, &limits));
                *known.get_or_init(|| count)
            }),
        }
    };
    let triangles = |percent: u32| -> usize {
        let changes = changes(world, f64::from(percent)).0;
        bench.bodies.par_iter().zip(changes).zip(&unchanged).with_max_len(1).map(count).sum()
    };
    let (mut fits, mut exceeds) = (0, 100);
    let all = triangles(exceeds);
    let goal = if all <= most { most } else { most.max(triangles(fits)) };
    if all <= goal {
        return 100.0;
    }
    while exceeds - fits > 1 {
        let middle = fits.midpoint(exceeds);
        *(if triangles(middle) <= goal { &mut fits } else { &mut exceeds }) = middle;
    }
    f64::from(fits)
}
