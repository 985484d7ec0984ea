//! Sews the bodies that have free edges, broken loops or no topology.

mod findings;
mod pools;

use bevy_ecs::entity::{Entity, EntityHashSet};
use bevy_ecs::world::World;
use hybrep_engine::geometry::oriented_diagonal;
use hybrep_engine::meshing::outline_points;
use hybrep_engine::model::{
    ReadyBrep, Report, Rounded, Severity, SewTolerance, Successor, bodies_of, brep_of,
};
use hybrep_engine::sewing::{needs_sewing, rejoin};
use hybrep_engine::topology::Brep;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::bodies::{Member, map_bodies, update_bodies};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "sew";

/// τ is the diagonal of a part's oriented box over this, so that it scales with the part.
const RELATIVE_TOLERANCE: f64 = 250.0;

pub(crate) fn sew(world: &mut World) -> Result<usize, RunError> {
    let surveyed = map_bodies(world, NAME, |_, _, brep| needs_sewing(&brep));
    let needy: Vec<Member> =
        surveyed.results.iter().filter(|result| result.1).map(|result| result.0).collect();
    let mut parts: Vec<Entity> = needy.iter().map(|member| member.part).collect();
    parts.dedup();
    let diagonals: FxHashMap<Entity, f64> =
        parts.par_iter().map(|&part| (part, diagonal(world, part))).collect();
    let usual = |member: Member| diagonals[&member.part] / RELATIVE_TOLERANCE;

    let mend = |world: &World, member: Member, brep: Brep| {
        let mended = rejoin(&brep, usual(member));
        let is_whole = mended.as_ref().is_some_and(|brep| !needs_sewing(brep));
        (mended.map(|brep| ReadyBrep::new(brep, world.get_resource())), is_whole)
    };
    let asked = world.resource::<Settings>().sew_tolerance;
    let mut open = Vec::new();
    update_bodies(world, NAME, &needy, mend, |world, member, (mended, is_whole)| {
        if let Some(brep) = mended {
            brep.replace(world, member.body);
        }
        let tolerance = asked.map_or(usual(member), |asked| asked.length(diagonals[&member.part]));
        let mut body = world.entity_mut(member.body);
        // What stayed open once, here or before it was stored, needs no second look.
        let was_sewn = match body.get::<SewTolerance>() {
            Some(earlier) => asked.is_none() || earlier.0 >= 0.99 * tolerance,
            None => asked.is_none() && body.contains::<Rounded>(),
        };
        if !was_sewn {
            body.insert(SewTolerance(tolerance));
            open.extend((!is_whole).then_some(member));
        }
    });
    let open = without_levels(world, open);
    pools::sew(world, NAME, &open);
    Ok(surveyed.faces)
}

/// Sewing may divide and merge bodies, which the links between levels cannot follow.
fn without_levels(world: &mut World, mut open: Vec<Member>) -> Vec<Member> {
    let coarser: EntityHashSet =
        world.query::<&Successor>().iter(world).filter_map(|next| next.body).collect();
    open.retain(|member| !coarser.contains(&member.body));
    let linked: Vec<Member> =
        open.extract_if(.., |member| world.get::<Successor>(member.body).is_some()).collect();
    for member in linked {
        let place = member.place(world);
        let cause = "it is left open, since it differs between levels; choose one level to sew it";
        world.resource_mut::<Report>().add(Severity::Warning, place, cause);
    }
    open
}

fn diagonal(world: &World, part: Entity) -> f64 {
    let bodies = bodies_of(world, part);
    let points = bodies
        .par_iter()
        .filter_map(|&body| brep_of(world, world.get(body)?))
        .flat_map_iter(|brep| outline_points(&brep));
    oriented_diagonal(&points.collect::<Vec<_>>())
}
