//! Deletes faces, and extends their neighbours until the body is closed again.
//!
//! The edges that run into the opening are its *spokes*. Going round it, two spokes at a time are
//! extended to where they meet, which closes the face between them. What is added to each neighbour
//! is a *patch*; the patches and the deleted faces bound the feature's solid.

mod clearance;
mod clipping;
mod meeting;
mod opening;
mod plan;
mod repeats;
mod rim;
mod solid;
mod spoke;

use crate::features::graph::Graph;
use crate::features::kinds::Obstacle;
pub(super) use clearance::Original;
pub(super) use opening::Opening;
pub(super) use plan::Plan;
pub(super) use repeats::Repeats;
pub(super) use solid::Solid;

/// Works out the edit that closes `opening`, and the solid that it adds or takes away.
/// `area` is that of its faces.
pub(super) fn heal(
    graph: &Graph,
    opening: &Opening,
    area: f64,
    repeats: &mut Repeats,
) -> Result<(Plan, Solid), Obstacle> {
    /// The corner of a wedge lies within this share of its size from it.
    const REACH: f64 = 0.5;
    let rim = rim::trace(graph, opening)?;
    let bounds = graph.bounds_of(&opening.faces);
    let reach = opening.reach.unwrap_or(REACH * bounds.diagonal());
    let region = bounds.widened(reach);
    let closure = clipping::close(graph, &rim, region)?;
    let (mut plan, borders) = Plan::new(graph, opening, &rim, &closure)?;
    // A round face may have small edges, or none.
    let size = bounds.diagonal().max(area.sqrt());
    let solid = Solid::new(graph, opening, size, &mut plan, borders, repeats)?;
    Ok((plan, solid))
}
