//! Indexes a model's meshes, and measures them against another model's.

use std::sync::Arc;

use bevy_ecs::entity::{Entity, EntityHashMap};
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use glam::{DAffine3, DMat3};
use hybrep_engine::deviation::{Allowance, Deviation, Survey, deviations};
use hybrep_engine::geometry::Surface;
use hybrep_engine::meshing::Tolerance;
use hybrep_engine::model::{Bounds, MeshCounts, bodies_of, brep_of, mesh_of, placed_of};
use hybrep_engine::spatial::{Occupant, Scene, TriangleTree};
use hybrep_engine::topology::Brep;
use rayon::prelude::*;

use crate::schedule::{RunError, Schedule};
use crate::settings::Settings;

/// A model's placed meshes, indexed for comparison. It is cheap to clone.
#[derive(Clone, Debug, Resource)]
pub struct Surveyed {
    survey: Arc<Survey>,
    /// The instance and body of each occupant.
    owners: Arc<[[Entity; 2]]>,
}

/// How far each placed body of a model lies from another model.
#[derive(Clone, Debug, Default, Resource)]
pub struct Deviations(pub Vec<BodyDeviation>);

/// How far one placed body lies from another model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyDeviation {
    /// The instance that places it.
    pub instance: Entity,
    /// The body.
    pub body: Entity,
    /// How far it may lie, in mm.
    pub tolerance: f64,
    /// How far it does.
    pub deviation: Deviation,
}

impl Surveyed {
    pub(crate) fn scene(&self) -> &Scene {
        &self.survey.scene
    }
}

impl Schedule {
    /// As [`Self::tessellation`], and leaves the resource [`Surveyed`]. `tolerance` is how far each
    /// body may lie from the other model; the settings' quality should be well within it.
    #[doc(hidden)]
    pub fn survey(tolerance: Tolerance) -> Self {
        Self::tessellation()
            .then("index", "triangles", move |world: &mut World| index(world, tolerance))
    }

    /// Measures a surveyed model against `other`, and leaves the resource [`Deviations`].
    #[doc(hidden)]
    pub fn comparison(other: Surveyed) -> Self {
        Self::default().then("compare", "bodies", move |world: &mut World| compare(world, &other))
    }
}

fn index(world: &mut World, tolerance: Tolerance) -> Result<usize, RunError> {
    // Each shape is a body, with the placement that is built into it if that changes lengths.
    let mut sources: Vec<(Entity, DAffine3)> = Vec::new();
    let mut shared = EntityHashMap::<usize>::default();
    let (mut occupants, mut owners) = (Vec::new(), Vec::new());
    for placed in placed_of(world) {
        let linear = placed.transform.matrix3;
        let keeps_lengths = (linear.transpose() * linear).abs_diff_eq(DMat3::IDENTITY, 1e-6);
        for &body in bodies_of(world, placed.part) {
            if MeshCounts::of_body(world, body).is_none_or(|counts| counts.triangles == 0) {
                continue;
            }
            let mut add = |built_in: DAffine3| {
                sources.push((body, built_in));
                sources.len() - 1
            };
            occupants.push(if keeps_lengths {
                let shape = *shared.entry(body).or_insert_with(|| add(DAffine3::IDENTITY));
                Occupant::new(shape, placed.transform)
            } else {
                Occupant::new(add(placed.transform), DAffine3::IDENTITY)
            });
            owners.push([placed.instance, body]);
        }
    }
    let meshed_within = world.resource::<Settings>().quality.tolerance();
    let shared_world = &*world;
    let shape = |&(body, built_in): &(Entity, DAffine3)| {
        let (mesh, brep) =
            (mesh_of(shared_world, body)?, brep_of(shared_world, shared_world.get(body)?)?);
        let points = mesh.points.iter().map(|&point| built_in.transform_point3(point)).collect();
        let triangles = mesh.triangles.iter().map(|&triangle| mesh.point_ids(triangle)).collect();
        let bounds = shared_world.get::<Bounds>(body).copied().unwrap_or_default().0;
        let DMat3 { x_axis, y_axis, z_axis } = built_in.matrix3;
        let scale = x_axis.length().max(y_axis.length()).max(z_axis.length());
        let error = scale * meshed_within.length(bounds.diagonal());
        let allowance = Allowance {
            tolerance: tolerance.length(scale * bounds.diagonal()),
            error: if is_curved(&brep) { error } else { 0.0 },
        };
        Some((TriangleTree::new(points, triangles), allowance))
    };
    let all: Option<Vec<_>> = sources.par_iter().with_max_len(1).map(shape).collect();
    let unread =
        || RunError::System { system: "index", cause: "a body cannot be read back".into() };
    let (shapes, allowances): (Vec<_>, _) = all.ok_or_else(unread)?.into_iter().unzip();
    let triangles = shapes.iter().map(TriangleTree::count).sum();
    let survey = Arc::new(Survey { scene: Scene::new(shapes, occupants), allowances });
    world.insert_resource(Surveyed { survey, owners: owners.into() });
    Ok(triangles)
}

/// Whether a body has exact geometry that triangles can only approach.
fn is_curved(brep: &Brep) -> bool {
    brep.faces.iter().any(|face| !matches!(face.surface(), None | Some(Surface::Plane(_))))
        || brep.edges.iter().any(|edge| edge.curve.is_some() && !edge.is_straight())
}

fn compare(world: &mut World, other: &Surveyed) -> Result<usize, RunError> {
    let unsurveyed =
        || RunError::System { system: "compare", cause: "the model has not been surveyed".into() };
    let Surveyed { survey, owners } = world.get_resource().ok_or_else(unsurveyed)?;
    let found = deviations(survey, &other.survey).into_iter().zip(survey.scene.occupants());
    let of_body = |((deviation, occupant), &[instance, body]): ((_, &Occupant), &[Entity; 2])| {
        let tolerance = survey.allowances[occupant.shape].tolerance;
        BodyDeviation { instance, body, tolerance, deviation }
    };
    let bodies: Vec<BodyDeviation> = found.zip(owners.iter()).map(of_body).collect();
    let count = bodies.len();
    world.insert_resource(Deviations(bodies));
    Ok(count)
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use glam::DVec3;
    use hybrep_engine::model::{Model, NewBody, NewInstance, NewPart, Shelf, Store};
    use hybrep_engine::topology::{BodyKind, Face, TriangleSet};

    use super::*;

    #[derive(Debug, Default)]
    struct Memory(Mutex<Vec<Vec<u8>>>);

    impl Store for Memory {
        fn put(&self, bytes: &[u8]) -> Option<u64> {
            let mut parcels = self.0.lock().unwrap();
            parcels.push(bytes.to_vec());
            Some(parcels.len() as u64 - 1)
        }

        fn get(&self, place: u64, bytes: &mut [u8]) -> Option<()> {
            bytes.copy_from_slice(&self.0.lock().unwrap()[place as usize]);
            Some(())
        }
    }

    fn shelved_triangle(height: f64) -> Model {
        let mut model = Model::default();
        model.world_mut().insert_resource(Shelf::new(Arc::new(Memory::default()), 1 << 20));
        let points = [DVec3::ZERO, DVec3::X, DVec3::Y].map(|point| point.with_z(height)).into();
        let set = TriangleSet { points, normals: Vec::new(), triangles: vec![[0, 1, 2]] };
        let brep =
            Brep { kind: BodyKind::Sheet, faces: vec![Face::meshed(1, set)], ..Brep::default() };
        let bodies = vec![NewBody { brep, ..NewBody::default() }];
        let part = model.add_part(NewPart { bodies, ..NewPart::default() });
        let (name, placement) = (String::new(), DAffine3::IDENTITY);
        model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
        Schedule::survey(Tolerance::Millimetres(0.01))
            .run(&mut model, &Settings::default())
            .unwrap();
        model
    }

    #[test]
    fn bodies_on_a_shelf_are_compared_too() {
        let [mut low, high] = [0.0, 0.5].map(shelved_triangle);
        let other = high.world().resource::<Surveyed>().clone();
        Schedule::comparison(other).run(&mut low, &Settings::default()).unwrap();
        let [body] = low.world().resource::<Deviations>().0[..] else { panic!("one body") };
        assert!(body.deviation.is_past && (body.deviation.largest - 0.5).abs() < 1e-9, "{body:?}");
    }
}
