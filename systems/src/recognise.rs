//! Replaces freeform surfaces and curves with the analytic ones that they really are.

use bevy_ecs::world::World;
use hybrep_engine::hybrid::Classification;
use hybrep_engine::model::{Body, Boundary, ReadyBrep};
use hybrep_engine::recognition::{Recognised, recognise_body};
use hybrep_engine::topology::Brep;

use crate::bodies::{Member, members, update_bodies};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "recognise";

/// The rest is left for sharing and the file's rounding.
const SHARE_OF_PRECISION: f64 = 0.3;

enum Change {
    Members(Recognised),
    /// A body on the shelf has no members to change.
    Whole(ReadyBrep),
}

pub(crate) fn recognise(world: &mut World) -> Result<usize, RunError> {
    let Settings { classification, precision, .. } = *world.resource();
    if classification != Classification::Auto {
        return Ok(0);
    }
    let find = |world: &World, member: Member, mut brep: Brep| {
        let diagonal = member.diagonal(world);
        let found = recognise_body(&brep, SHARE_OF_PRECISION * precision * diagonal, diagonal);
        if found == Recognised::default() {
            return None;
        }
        Some(match world.get::<Body>(member.body)?.shelved {
            Some(_) => {
                found.apply(&mut brep);
                Change::Whole(ReadyBrep::new(brep.into_owned(), world.get_resource()))
            }
            None => Change::Members(found),
        })
    };
    Ok(update_bodies(world, NAME, &members(world), find, |world, member, change| match change {
        Some(Change::Members(found)) => change_members(world, member, found),
        Some(Change::Whole(brep)) => brep.replace(world, member.body),
        None => {}
    }))
}

fn change_members(world: &mut World, member: Member, found: Recognised) {
    let Some(Body { edges, faces, .. }) = world.get(member.body).cloned() else { return };
    for (index, curve) in found.curves {
        world.entity_mut(edges[index]).insert(curve);
    }
    for (index, surface, reversed) in found.surfaces {
        let mut face = world.entity_mut(faces[index]);
        if let Some(mut boundary) = face.insert(surface).get_mut::<Boundary>() {
            boundary.reversed = reversed;
        }
    }
}
