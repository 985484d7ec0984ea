//! Gives each body a mesh.

use bevy_ecs::world::World;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::mesh::{Cracks, Mesh};
use hybrep_engine::meshing::{Flaw, MeshedBody, mesh_body};
use hybrep_engine::model::{Bounds, Report, Severity, Shelf, ShelvedMesh};
use hybrep_engine::topology::Brep;

use crate::bodies::{Member, members, update_bodies};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "tessellate";

/// A body's mesh, on which all has been done that can be done in parallel.
pub(crate) struct ReadyMesh {
    meshed: MeshedBody,
    bounds: Aabb,
    /// If it is on the shelf, `meshed` keeps only the flaws.
    shelved: Option<ShelvedMesh>,
}

pub(crate) fn tessellate(world: &mut World) -> Result<usize, RunError> {
    let mesh = |world: &World, member: Member, brep: Brep| {
        ReadyMesh::new(world, mesh_body(&brep, &member.limits(world)))
    };
    Ok(update_bodies(world, NAME, &members(world), mesh, store))
}

impl ReadyMesh {
    pub fn new(world: &World, mut meshed: MeshedBody) -> Self {
        let bounds = Aabb::of(meshed.mesh.points.iter().copied());
        let shelved = world.get_resource::<Shelf>().and_then(|shelf| {
            // The `heal` system sees only what is in memory.
            if world.resource::<Settings>().heal {
                meshed.heal();
            }
            shelf.put_mesh(&meshed.mesh)
        });
        if shelved.is_some() {
            (meshed.mesh, meshed.cracks) = Default::default();
        }
        Self { meshed, bounds, shelved }
    }
}

/// Adds the faces of a body that fell short to the report.
pub(crate) fn report_flaws(world: &mut World, member: Member, flaws: &[(usize, Flaw)]) {
    if flaws.is_empty() {
        return;
    }
    let brep = member.brep(world).unwrap_or_default();
    let ids: Vec<u64> = brep.faces.into_iter().map(|face| face.source).collect();
    for (face, flaw) in flaws {
        let severity = if flaw.is_loss() { Severity::Lost } else { Severity::Warning };
        let place = match ids.get(*face) {
            Some(&id) => member.place_of(world, "face", id),
            None => member.place(world),
        };
        world.resource_mut::<Report>().add(severity, place, flaw.to_string());
    }
}

/// Keeps a body's mesh, widens its bounds to it, and reports its flaws.
pub(crate) fn store(world: &mut World, member: Member, ready: ReadyMesh) {
    let ReadyMesh { meshed, bounds: of_mesh, shelved } = ready;
    report_flaws(world, member, &meshed.flaws);
    let mut body = world.entity_mut(member.body);
    if let Some(mut bounds) = body.get_mut::<Bounds>() {
        bounds.0 = bounds.0.union(of_mesh);
    }
    match shelved {
        Some(shelved) => body.remove::<(Mesh, Cracks)>().insert(shelved),
        None => body.insert((meshed.mesh, meshed.cracks)),
    };
}
