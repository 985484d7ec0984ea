//! Between a body as plain arrays and as entities.

use std::borrow::Cow;

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;

use super::components::{Body, Boundary, Bounds, Ends, Name, Owners, Paint, Point, SourceId};
use super::shelf::{Shelf, Shelved};
use super::views::{Views, gather};
use crate::prediction::{Predictions, Standing};
use crate::topology::{Brep, Colour, Edge, Face, FaceGeometry};

/// A body to add to a model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewBody {
    /// Its id in the source file.
    pub source: u64,
    /// May be empty.
    pub name: String,
    /// Its own colour.
    pub colour: Option<Colour>,
    /// Its geometry, with every index in range.
    pub brep: Brep<'static>,
}

/// A [`NewBody`] on which all has been done that needs no world, and so can be done in parallel.
#[derive(Debug)]
pub struct ReadyBody {
    labels: (SourceId, Name, Paint),
    brep: ReadyBrep,
}

/// The geometry of a [`ReadyBody`]. If there is a shelf, it is on it already.
#[derive(Debug)]
pub struct ReadyBrep(Members);

#[derive(Debug)]
enum Members {
    Loose(Brep<'static>),
    Shelved(Shelved),
}

impl ReadyBody {
    /// `shelf` is that of the world which it is for.
    pub fn new(NewBody { source, name, colour, brep }: NewBody, shelf: Option<&Shelf>) -> Self {
        let labels = (SourceId(source), Name(name), Paint(colour));
        Self { labels, brep: ReadyBrep::new(brep, shelf) }
    }

    /// Spawns it with its faces, edges and vertices, each with its components up front.
    pub fn spawn(self, world: &mut World) -> Entity {
        let body = self.brep.spawn(world);
        world.spawn((body, self.labels, Bounds::default())).id()
    }
}

/// Spawns bodies with their faces, edges and vertices.
pub(super) fn spawn_bodies(world: &mut World, bodies: Vec<NewBody>) -> Vec<Entity> {
    let spawn = |body| ReadyBody::new(body, world.get_resource()).spawn(world);
    bodies.into_iter().map(spawn).collect()
}

/// Despawns a body's faces, edges and vertices, and leaves it empty.
pub fn despawn_members(world: &mut World, body: Entity) {
    let Some(mut body) = world.get_mut::<Body>(body) else { return };
    let Body { faces, edges, vertices, shelved, .. } = &mut *body;
    *shelved = None;
    for member in [faces, edges, vertices].map(std::mem::take).into_iter().flatten() {
        world.despawn(member);
    }
    // The world would otherwise keep a note of each component that it lost.
    world.clear_trackers();
}

/// Gives a body other faces, edges and vertices. Its own components stay, but its predictions
/// are stale.
pub fn replace_brep(world: &mut World, body: Entity, brep: Brep<'static>) {
    ReadyBrep::new(brep, world.get_resource()).replace(world, body);
}

/// A body as plain arrays that borrow its components, in the order of [`Body`]'s lists. `None` if
/// a member is gone, lacks a component, or belongs to another body.
pub fn brep_of<'w>(world: &'w World, body: &Body) -> Option<Brep<'w>> {
    match &body.shelved {
        Some(shelved) => shelved.brep(world),
        None => gather(world, body),
    }
}

impl ReadyBrep {
    /// `shelf` is that of the world which it is for.
    pub fn new(brep: Brep<'static>, shelf: Option<&Shelf>) -> Self {
        let shelved = shelf.and_then(|shelf| shelf.put_brep(&brep));
        Self(shelved.map_or(Members::Loose(brep), Members::Shelved))
    }

    /// As [`replace_brep`].
    pub fn replace(self, world: &mut World, body: Entity) {
        despawn_members(world, body);
        let members = self.spawn(world);
        world.entity_mut(body).insert(members);
        if let Some(mut predictions) = world.get_mut::<Predictions>(body) {
            predictions.standing = Standing::Stale;
        }
    }

    fn spawn(self, world: &mut World) -> Body {
        match self.0 {
            Members::Loose(brep) => spawn_members(world, brep),
            Members::Shelved(shelved) => {
                let [faces, edges, vertices] = Default::default();
                Body { kind: shelved.kind, faces, edges, vertices, shelved: Some(shelved) }
            }
        }
    }
}

fn spawn_members(world: &mut World, brep: Brep) -> Body {
    let points = brep.vertices.iter().map(|vertex| (Point(vertex.point), SourceId(vertex.source)));
    let vertices: Vec<Entity> = world.spawn_batch(points).collect();
    // Faces and edges name each other, so the faces get their ids before they exist.
    let faces: Vec<Entity> = world.entity_allocator().alloc_many(brep.faces.len() as u32).collect();
    let mut owners = vec![Owners::default(); brep.edges.len()];
    for (face, &entity) in brep.faces.iter().zip(&faces) {
        face.loops.uses().iter().for_each(|pass| owners[pass.edge as usize].0.push(entity));
    }
    let edges = spawn_edges(world, brep.edges, owners, &vertices);
    for (face, &entity) in brep.faces.into_iter().zip(&faces) {
        spawn_face(world, entity, face, &edges);
    }
    Views::refresh(world);
    Body { kind: brep.kind, faces, edges, vertices, shelved: None }
}

/// Each run of edges with the same components is one batch, so their ids keep their order.
fn spawn_edges(
    world: &mut World,
    edges: Vec<Edge>,
    owners: Vec<Owners>,
    vertices: &[Entity],
) -> Vec<Entity> {
    let forms = |edge: &Edge| (edge.curve.is_some(), edge.polyline.is_some());
    let runs: Vec<_> = edges
        .chunk_by(|a, b| forms(a) == forms(b))
        .map(|run| (forms(&run[0]), run.len()))
        .collect();
    let mut entities = Vec::with_capacity(edges.len());
    let mut rest = edges.into_iter().zip(owners).map(|(edge, owners)| {
        let ends = Ends(edge.ends.map(|vertex| vertices[vertex as usize]));
        let common = (ends, SourceId(edge.source), owners);
        (common, edge.curve.map(Cow::into_owned), edge.polyline.map(Cow::into_owned))
    });
    for (forms, count) in runs {
        let run = rest.by_ref().take(count);
        match forms {
            (false, false) => entities.extend(world.spawn_batch(run.map(|(common, ..)| common))),
            (true, false) => {
                let exact = run.filter_map(|(common, curve, _)| Some((common, curve?)));
                entities.extend(world.spawn_batch(exact));
            }
            (false, true) => {
                let sampled = run.filter_map(|(common, _, polyline)| Some((common, polyline?)));
                entities.extend(world.spawn_batch(sampled));
            }
            (true, true) => {
                let hybrid = run.filter_map(|(common, curve, line)| Some((common, curve?, line?)));
                entities.extend(world.spawn_batch(hybrid));
            }
        }
    }
    entities
}

fn spawn_face(world: &mut World, entity: Entity, face: Face, edges: &[Entity]) {
    let loops = face.loops.map(|edge| edges[edge as usize]);
    let boundary = Boundary { loops, reversed: face.reversed };
    let common = (boundary, SourceId(face.source), Paint(face.colour));
    let spawned = match face.geometry {
        FaceGeometry::Exact(surface) => world.spawn_at(entity, (common, surface.into_owned())),
        FaceGeometry::Meshed(set) => world.spawn_at(entity, (common, set.into_owned())),
    };
    debug_assert!(spawned.is_ok(), "the id was allocated for this face");
}
