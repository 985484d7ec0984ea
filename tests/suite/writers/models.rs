use hybrep::bevy_ecs::entity::Entity;
use hybrep::glam::{DAffine3, DVec3};
use hybrep::{Model, SaveOptions};
use hybrep_engine::mesh::{Corner, Mesh, Patch};
use hybrep_engine::model::{NewBody, NewInstance, NewPart};
use hybrep_engine::topology::{BodyKind, Brep, Colour, Face, TriangleSet};

use crate::support::Scratch;

pub const RED: Colour = Colour([255, 0, 0, 255]);

/// The corner of a 6 mm cube, which holds 36 mm³.
pub fn tetrahedron(at: DVec3) -> Mesh {
    let points = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|point| at + 6.0 * point);
    faceted(points.to_vec(), &[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
}

/// One face, with three corners for each triangle.
pub fn faceted(points: Vec<DVec3>, triangles: &[[u32; 3]]) -> Mesh {
    let mut mesh = Mesh { points, ..Mesh::default() };
    for (triangle, first) in triangles.iter().zip((0..).step_by(3)) {
        let [a, b, c] = triangle.map(|point| mesh.points[point as usize]);
        let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        mesh.corners.extend(triangle.map(|point| Corner { point, normal }));
        mesh.triangles.push([first, first + 1, first + 2]);
    }
    mesh.patches.push(Patch { corners: 0..mesh.corners.len(), triangles: 0..triangles.len() });
    mesh
}

/// A part with one body for each mesh.
pub fn add_part(model: &mut Model, kind: BodyKind, meshes: Vec<Mesh>) -> Entity {
    let faces = vec![Face::meshed(1, TriangleSet::default())];
    let body = NewBody { brep: Brep { kind, faces, ..Brep::default() }, ..NewBody::default() };
    let bodies = vec![body; meshes.len()];
    let part = model.add_part(NewPart { name: "Part".into(), bodies, ..NewPart::default() });
    for (body, mesh) in model.bodies(part).to_vec().into_iter().zip(meshes) {
        model.world_mut().entity_mut(body).insert(mesh);
    }
    part
}

/// An unnamed root that shows `part` where it is.
pub fn instance(part: Entity) -> NewInstance {
    let (name, placement) = (String::new(), DAffine3::IDENTITY);
    NewInstance { name, parent: None, placement, part, colour: None }
}

/// A model of one solid part, placed once.
pub fn single(meshes: Vec<Mesh>, placement: DAffine3) -> Model {
    let mut model = Model::default();
    let part = add_part(&mut model, BodyKind::Solid, meshes);
    model.add_instance(NewInstance { placement, ..instance(part) });
    model
}

/// Saves with the model's own axes, and gives the path.
pub fn saved(model: &Model, scratch: &Scratch, name: &str) -> String {
    let mut options = SaveOptions::default();
    options.up = hybrep::Up::Y;
    hybrep::save(model, scratch.path(name), &options).unwrap();
    scratch.path(name)
}
