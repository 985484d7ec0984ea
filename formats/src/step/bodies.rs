//! Decodes the shapes of a file on all threads, and spawns each body as soon as its turn comes.
//!
//! Only one thread can spawn at a time, but the others decode meanwhile, and few bodies are ever
//! held as arrays and as entities at once.

use std::ops::Range;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::checks::ParameterCurves;
use hybrep_engine::model::{Progress, ReadyBody, Shelf};
use rayon::prelude::*;

use super::notes::Notes;
use super::shape::{DecodedBody, Shape, Shapes, drop_twins, parameter_curves};
use super::style::Styles;
use super::syntax::{File, Id, Kind};
use crate::ordered::map_in_order;

/// A task with more than this share of all faces goes first, so that it cannot be left for last.
const HEAVY_SHARE: usize = 64;
/// The input is given back at least this often, so that it is not all in memory beside the model.
const RELEASES: usize = 2;

/// What became of one shape.
#[derive(Debug, Default)]
pub struct Outcome {
    /// None if it has no face that could be read.
    pub body: Option<Entity>,
    pub notes: Notes,
}

/// Shapes of one node that are decoded together.
struct Task {
    node: usize,
    shapes: Range<usize>,
    faces: usize,
}

type Decoded = Vec<(Option<ReadyBody>, Option<ParameterCurves>, Notes)>;

/// The outcome of each shape of each node. Entities are the same for any number of threads.
pub fn read_bodies(
    file: &File,
    styles: &Styles,
    shapes: &[Vec<Shape>],
    wants_parameter_curves: bool,
    world: &mut World,
) -> Vec<Vec<Outcome>> {
    let (shelf, progress) = (world.get_resource::<Shelf>().cloned(), Progress::of(world));
    let (decoder, tasks) = (Shapes::new(file, styles), tasks(file, shapes));
    let decode = |task: &Task| -> Decoded {
        let shapes = &shapes[task.node][task.shapes.clone()];
        let mut bodies: Vec<_> =
            shapes.par_iter().with_max_len(1).map(|shape| decoder.decode(shape)).collect();
        drop_twins(&mut bodies);
        let ready = |(DecodedBody { body, notes, .. }, shape): (DecodedBody, &Shape)| {
            let curves =
                wants_parameter_curves.then(|| parameter_curves(file, shape.units, &body.brep));
            let body = (!body.brep.faces.is_empty()).then(|| ReadyBody::new(body, shelf.as_ref()));
            (body, curves.flatten(), notes)
        };
        bodies.into_iter().zip(shapes).map(ready).collect()
    };
    let mut outcomes: Vec<Vec<Outcome>> =
        shapes.iter().map(|shapes| shapes.iter().map(|_| Outcome::default()).collect()).collect();
    let (mut done, total) = (0, tasks.iter().map(|task| task.faces).sum::<usize>());
    map_in_order(&tasks, decode, |task, decoded| {
        let spawn = || {
            for (index, (body, curves, notes)) in task.shapes.clone().zip(decoded) {
                let body = body.map(|body| body.spawn(world));
                if let Some((body, curves)) = body.zip(curves) {
                    world.entity_mut(body).insert(curves);
                }
                outcomes[task.node][index] = Outcome { body, notes };
            }
        };
        let is_due = (done + task.faces) * RELEASES / total > done * RELEASES / total;
        if is_due {
            rayon::join(|| file.pages.release(), spawn);
        } else {
            spawn();
        }
        done += task.faces;
        progress.report("read", done, total);
    });
    outcomes
}

/// In the order of the nodes, which is usually that of the bytes, but for the heaviest.
fn tasks(file: &File, shapes: &[Vec<Shape>]) -> Vec<Task> {
    let of_node = |(node, shapes): (usize, &Vec<Shape>)| {
        let may_be_mesh =
            |&item: &Id| file.kind(item).is_tessellated() || file.kind(item) == Kind::GeometricSet;
        // A mesh may be the twin of any exact body of its part.
        let has_meshes = shapes.iter().flat_map(|shape| &shape.items).any(may_be_mesh);
        let size = if has_meshes { shapes.len() } else { 1 };
        let task = |(number, group): (usize, &[Shape])| {
            let items = group.iter().flat_map(|shape| &shape.items);
            let faces = items.map(|&item| rough_face_count(file, item)).sum();
            Task { node, shapes: number * size..(number + 1) * size, faces }
        };
        shapes.chunks(size).enumerate().map(task).collect::<Vec<_>>()
    };
    let mut tasks: Vec<Task> = shapes.par_iter().enumerate().flat_map_iter(of_node).collect();
    let heavy = tasks.iter().map(|task| task.faces).sum::<usize>() / HEAVY_SHARE;
    tasks.sort_by_key(|task| std::cmp::Reverse(task.faces.max(heavy)));
    tasks
}

fn rough_face_count(file: &File, item: Id) -> usize {
    let shells = match file.kind(item) {
        _ if file.spend(item, 1).is_err() => return 1,
        kind if kind.is_solid_brep() => (file.fields(item, Kind::ManifoldSolidBrep))
            .and_then(|mut fields| Ok(vec![fields.reference()?])),
        Kind::SurfaceModel => {
            file.fields(item, Kind::SurfaceModel).and_then(|mut fields| fields.references())
        }
        _ => return 1,
    };
    let faces = |shell| file.fields(shell, Kind::ConnectedFaceSet).ok()?.references().ok();
    let count = |shell| faces(shell).map_or(0, |faces| faces.len());
    let counts = shells.into_iter().flatten().map(count);
    1 + counts.take_while(|&count| file.spend(item, count).is_ok()).sum::<usize>()
}
