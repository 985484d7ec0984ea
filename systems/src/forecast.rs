//! Refuses a quality whose mesh would exhaust memory, before any of it is made.

use bevy_ecs::world::World;
use hybrep_engine::meshing::{Quality, forecast_triangles};
use hybrep_engine::model::Bounds;

use crate::bodies::map_bodies;
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "forecast";

/// The peak while one large face is refined, which is more than a mesh and its file take.
const BYTES_PER_TRIANGLE: f64 = 250.0;
/// Indices are 32 bits, and a triangle has three half-edges.
const MOST_TRIANGLES: f64 = 1e9;
/// A mesh at most this many times the default's is about as large as its source, so it fits.
const SAFE_GROWTH: f64 = 16.0;

pub(crate) fn forecast(world: &mut World) -> Result<usize, RunError> {
    let Settings { quality, memory_limit, available_memory, .. } = *world.resource();
    let usual = Quality::default();
    let largest =
        world.query::<&Bounds>().iter(world).map(|bounds| bounds.0.diagonal()).fold(0.0, f64::max);
    let by_distance = usual.tolerance().length(largest) / quality.tolerance().length(largest);
    if by_distance.max((usual.angle() / quality.angle()).powi(2)) <= SAFE_GROWTH {
        return Ok(0);
    }
    let memory_limit = memory_limit.or_else(available_memory);
    let mapped = map_bodies(world, NAME, |world, member, brep| {
        forecast_triangles(&brep, member.diagonal(world), &quality)
    });
    let triangles: f64 = mapped.results.iter().map(|result| result.1).sum();
    let limit = memory_limit.unwrap_or(u64::MAX).min((MOST_TRIANGLES * BYTES_PER_TRIANGLE) as u64);
    let bytes = triangles * BYTES_PER_TRIANGLE;
    if bytes <= limit as f64 {
        Ok(mapped.faces)
    } else {
        Err(RunError::TooFine { triangles, bytes, limit })
    }
}
