//! The meshes of a model, with the colour of each face and the place of each instance.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};
use hybrep_engine::bevy_ecs::entity::{Entity, EntityHashMap};
use hybrep_engine::mesh::{Mesh, Patch};
use hybrep_engine::model::{Body, MeshCounts, Model, Placed, mesh_of};
use hybrep_engine::topology::{BodyKind, Colour};

use super::error::WriteError;

/// A body that has triangles.
pub struct MeshedBody<'m> {
    pub mesh: Cow<'m, Mesh>,
    model: &'m Model,
    body: &'m Body,
    /// The body and its part.
    owners: [Entity; 2],
}

impl MeshedBody<'_> {
    pub fn is_sheet(&self) -> bool {
        self.body.kind == BodyKind::Sheet
    }

    pub fn entity(&self) -> Entity {
        self.owners[0]
    }

    /// Each face that has triangles, with the colour that it shows.
    pub fn patches(
        &self,
        instance_colour: Option<Colour>,
    ) -> impl Iterator<Item = (&Patch, Option<Colour>)> {
        let Self { model, body, owners, .. } = *self;
        let inherited = owners.into_iter().find_map(|owner| model.colour(owner));
        let own: Vec<Option<Colour>> = match body.shelved.and_then(|_| model.brep(owners[0])) {
            Some(brep) => brep.faces.iter().map(|face| face.colour).collect(),
            None => body.faces.iter().map(|&face| model.colour(face)).collect(),
        };
        (self.mesh.patches.iter().zip(own.into_iter().chain(std::iter::repeat(None))))
            .filter(|(patch, _)| !patch.triangles.is_empty())
            .map(move |(patch, own)| (patch, instance_colour.or(own).or(inherited)))
    }
}

fn not_tessellated(model: &Model, part: Entity) -> WriteError {
    WriteError::NotTessellated { part: model.name(part).to_owned() }
}

/// The bodies of a part, less those whose mesh is empty.
pub fn meshed_bodies(model: &Model, part: Entity) -> Result<Vec<MeshedBody<'_>>, WriteError> {
    let mut meshed = Vec::new();
    for &entity in model.bodies(part) {
        let found = model.get::<Body>(entity).zip(mesh_of(model.world(), entity));
        let (body, mesh) = found.ok_or_else(|| not_tessellated(model, part))?;
        if !mesh.triangles.is_empty() {
            meshed.push(MeshedBody { mesh, model, body, owners: [entity, part] });
        }
    }
    Ok(meshed)
}

/// The sums over [`meshed_bodies`].
pub fn mesh_counts(model: &Model, part: Entity) -> Result<MeshCounts, WriteError> {
    let mut sum = MeshCounts::default();
    for &body in model.bodies(part) {
        let counts = MeshCounts::of_body(model.world(), body);
        let MeshCounts { points, corners, triangles } =
            counts.ok_or_else(|| not_tessellated(model, part))?;
        if triangles > 0 {
            sum.points += points;
            sum.corners += corners;
            sum.triangles += triangles;
        }
    }
    Ok(sum)
}

/// An instance that has triangles, for the formats that know no tree.
pub struct Shown<'m> {
    pub name: &'m str,
    pub counts: MeshCounts,
    pub transform: DAffine3,
    pub colour: Option<Colour>,
    model: &'m Model,
    part: Entity,
    mirrored: bool,
}

impl Shown<'_> {
    pub fn bodies(&self) -> Result<Vec<MeshedBody<'_>>, WriteError> {
        meshed_bodies(self.model, self.part)
    }

    /// The points of a mesh in the model's frame, each within the range of `f32`.
    pub fn place(&self, mesh: &Mesh) -> Result<Vec<DVec3>, WriteError> {
        let points: Vec<DVec3> =
            mesh.points.iter().map(|&point| self.transform.transform_point3(point)).collect();
        if points.iter().all(|point| point.as_vec3().is_finite()) {
            Ok(points)
        } else {
            Err(WriteError::Coordinate { part: self.model.name(self.part).to_owned() })
        }
    }

    /// The corners of a triangle in the order that is counter-clockwise once it is placed.
    pub fn wind(&self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        if self.mirrored { [a, c, b] } else { [a, b, c] }
    }
}

/// Every instance that has triangles, in the model's order.
pub fn shown_instances(model: &Model) -> Result<Vec<Shown<'_>>, WriteError> {
    let (mut shown, mut known) = (Vec::new(), EntityHashMap::default());
    for Placed { instance, part, transform, colour, .. } in model.placed() {
        let counts = known.get(&part).copied().map_or_else(|| mesh_counts(model, part), Ok)?;
        known.insert(part, counts);
        if counts.triangles == 0 {
            continue;
        }
        let name = model.name(instance);
        let determinant = transform.matrix3.determinant();
        if !transform.is_finite() || !determinant.is_normal() {
            return Err(WriteError::Placement { instance: name.to_owned() });
        }
        let mirrored = determinant < 0.0;
        shown.push(Shown { name, counts, transform, colour, model, part, mirrored });
    }
    Ok(shown)
}
