//! Measures and tests the cells of analysis meshes, or the triangles of a model that has none.

use bevy_ecs::entity::{Entity, EntityHashMap};
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use glam::{DAffine3, DVec3};
use hybrep_engine::cells::{CellMesh, CellValues};
use hybrep_engine::checks::{Defect, Profile, Ranges, Spread, Test, check_cells};
use hybrep_engine::model::{bodies_of, brep_of, mesh_of, name_of, parts_of, placed_of};
use hybrep_engine::topology::FaceGeometry;
use rayon::prelude::*;

use crate::check::{Defects, Found};
use crate::compare::Surveyed;
use crate::schedule::{RunError, Schedule};

const GATHER: &str = "cells";

/// What [`Schedule::check_cells`] counted.
#[derive(Clone, Debug, Default, PartialEq, Resource)]
#[non_exhaustive]
pub struct CellStatistics {
    /// The part of each zone that `spreads` names.
    pub zones: Vec<Entity>,
    /// One for each test that was run.
    pub ranges: Vec<(Test, Ranges)>,
    /// One for each measure.
    pub spreads: Vec<Spread>,
}

impl Schedule {
    /// Measures the cells of an analysis mesh, as VTU and CGNS output needs. In a model with none,
    /// each part's triangles first become cells: its tessellation, or else its H-Mesh faces.
    pub fn cell_quality() -> Self {
        Self::default().then(GATHER, "cells", gather).then("quality", "cells", measure)
    }

    /// The same, then adds to the resource [`Defects`] and leaves [`CellStatistics`]. Boundary nodes
    /// are measured against `geometry`.
    #[doc(hidden)]
    pub fn check_cells(profile: Profile, geometry: Option<Surveyed>) -> Self {
        let system = move |world: &mut World| -> Result<usize, RunError> {
            Ok(judge(world, &profile, geometry.as_ref()))
        };
        Self::cell_quality().then("judge", "cells", system)
    }
}

fn zones_of(world: &World) -> Vec<(Entity, &CellMesh)> {
    parts_of(world).iter().filter_map(|&part| Some((part, world.get(part)?))).collect()
}

fn count(world: &World) -> usize {
    zones_of(world).iter().map(|(_, mesh)| mesh.len()).sum()
}

fn gather(world: &mut World) -> Result<usize, RunError> {
    if zones_of(world).is_empty() {
        let shared = &*world;
        let of_part = |&part: &Entity| {
            let block = |&body: &Entity| (name_of(shared, body), triangles(shared, body));
            let blocks: Vec<_> = bodies_of(shared, part).iter().map(block).collect();
            CellMesh::of_triangles(&blocks).map(|mesh| (part, mesh))
        };
        let meshes: Vec<_> = parts_of(shared).par_iter().map(of_part).collect();
        let meshes: Vec<_> = (meshes.into_iter().collect::<Result<_, _>>())
            .map_err(|cause| RunError::System { system: GATHER, cause: cause.to_string() })?;
        world.insert_batch(meshes.into_iter().filter(|(_, mesh)| !mesh.is_empty()));
    }
    Ok(count(world))
}

fn triangles(world: &World, body: Entity) -> Vec<[DVec3; 3]> {
    if let Some(mesh) = mesh_of(world, body) {
        return mesh.triangles.iter().map(|&triangle| mesh.positions(triangle)).collect();
    }
    let mut all = Vec::new();
    for face in world.get(body).and_then(|body| brep_of(world, body)).unwrap_or_default().faces {
        if let FaceGeometry::Meshed(set) = face.geometry {
            all.extend(set.triangles.iter().map(|it| it.map(|point| set.points[point as usize])));
        }
    }
    all
}

fn measure(world: &mut World) -> Result<usize, RunError> {
    let values = |(part, mesh)| (part, CellValues::of(mesh));
    let all: Vec<(Entity, CellValues)> = zones_of(world).into_par_iter().map(values).collect();
    world.insert_batch(all);
    Ok(count(world))
}

fn judge(world: &mut World, profile: &Profile, geometry: Option<&Surveyed>) -> usize {
    let first_placings: EntityHashMap<DAffine3> =
        placed_of(world).iter().rev().map(|placed| (placed.part, placed.transform)).collect();
    let zone = |(part, mesh)| Some((part, (mesh, world.get(part)?, *first_placings.get(&part)?)));
    let (parts, zones): (Vec<Entity>, Vec<_>) =
        zones_of(world).into_iter().filter_map(zone).unzip();
    let report = check_cells(&zones, geometry.map(Surveyed::scene), profile);
    let found = |&(zone, defect): &(usize, Defect)| {
        let (part, mesh) = (parts[zone], zones[zone].0);
        let other_id = defect.other.map(|other| other.locate(mesh).0);
        Found { part, body: part, id: defect.member.locate(mesh).0, other_id, defect }
    };
    let found: Vec<Found> = report.defects.iter().map(found).collect();
    let mut defects = world.get_resource_or_init::<Defects>();
    defects.0.extend(found);
    defects.0.sort_by_key(|found| std::cmp::Reverse(found.defect.grade));
    let (ranges, spreads) = (report.ranges, report.spreads);
    world.insert_resource(CellStatistics { zones: parts, ranges, spreads });
    count(world)
}
