//! One body on its way into a file, or out of one.

use std::borrow::Cow;

use glam::DVec3;
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::model::{Accuracy, Model, NewBody, ReadyBody, Rounded, Shelf};
use hybrep_engine::prediction::{Predictions, Recipe, Standing, placeholder};
use hybrep_engine::topology::{Brep, Colour, FaceGeometry};

use super::Fault;
use super::decimal::Decimal;
use super::levels::{Fate, chain};
use crate::reading::LARGEST_LENGTH;

#[derive(Clone, Debug, Default)]
pub struct BodyEntry {
    pub source: u64,
    pub name: String,
    pub colour: Option<Colour>,
    pub fate: Fate,
}

/// The geometry of one body.
#[derive(Clone, Debug, Default)]
pub struct Shape<'a> {
    pub brep: Brep<'a>,
    pub accuracy: Option<Accuracy>,
    /// Their faces have placeholders for surfaces.
    pub predictions: Option<Predictions>,
    /// For a writer, whether it must not move again.
    pub settled: bool,
}

impl<'a> Shape<'a> {
    /// That of a body, and of each that follows it at a coarser level.
    pub fn all_of(model: &'a Model, body: Entity, precision: f64) -> Result<Vec<Self>, Fault> {
        chain(model.world(), body).map(|body| Self::of(model, body, precision)).collect()
    }

    fn of(model: &'a Model, body: Entity, precision: f64) -> Result<Self, Fault> {
        let mut brep = model.brep(body).ok_or("a body refers to members that it does not have")?;
        let holds = |it: &&Predictions| it.standing != Standing::Stale && !it.recipes.is_empty();
        let predictions = model.get::<Predictions>(body).filter(holds).cloned();
        for (face, _) in predictions.iter().flat_map(|it| &it.recipes) {
            let face = brep.faces.get_mut(*face as usize).ok_or("a prediction has no face")?;
            (face.geometry, face.reversed) =
                (FaceGeometry::Exact(Cow::Owned(placeholder())), false);
        }
        let settled = model.get::<Rounded>(body).is_some_and(|was| precision <= was.precision);
        let shape = Self { brep, accuracy: model.get(body).copied(), predictions, settled };
        check_shape(&shape).map(|()| shape)
    }

    /// The accuracy's three numbers, shortened so that the stated bounds still hold.
    pub fn accuracy_numbers(&self) -> Option<[f64; 3]> {
        let Accuracy { tolerance, slack, angle } = self.accuracy?;
        let short = |value: f64, lean: f64| match Decimal::shortest(value, value * 1e-12) {
            exact if exact.digits < 10_000 => exact.value(),
            _ => Decimal::shortest(value * (1.0 + lean), value * lean.abs()).value(),
        };
        Some([short(tolerance, 5e-4), short(slack, -0.05), short(angle, 5e-4)])
    }
}

/// Refuses points and indices that would break what works on a body.
pub fn check_shape(Shape { brep, accuracy, predictions, .. }: &Shape) -> Result<(), Fault> {
    let is_near = |point: &DVec3| point.abs().cmple(DVec3::splat(LARGEST_LENGTH)).all();
    let mut are_near = brep.vertices.iter().all(|vertex| is_near(&vertex.point));
    let mut are_linked = true;
    for edge in &brep.edges {
        are_linked &= edge.ends.iter().all(|&end| (end as usize) < brep.vertices.len());
        are_near &= edge.polyline.iter().all(|polyline| polyline.0.iter().all(is_near));
    }
    for face in &brep.faces {
        are_linked &= face.loops.uses().iter().all(|pass| (pass.edge as usize) < brep.edges.len());
        if let FaceGeometry::Meshed(set) = &face.geometry {
            are_near &= set.points.iter().all(is_near);
            are_linked &=
                set.triangles.iter().flatten().all(|&at| (at as usize) < set.points.len());
        }
    }
    let is_size = |size: &f64| (0.0..=LARGEST_LENGTH).contains(size);
    if !accuracy.iter().all(|it| [it.tolerance, it.slack, it.angle].iter().all(is_size)) {
        return Err("the accuracy is negative or too large");
    }
    let suits = |(face, recipe): &(u32, Recipe)| {
        brep.faces.get(*face as usize).is_some_and(|face| recipe.suits(&face.loops))
    };
    if !predictions.iter().all(|it| is_size(&it.deviation) && it.recipes.iter().all(suits)) {
        return Err("a prediction does not suit its face");
    }
    are_linked.then_some(()).ok_or("an index is out of range")?;
    are_near.then_some(()).ok_or("a point is not finite, or is too far away")
}

/// A stored body and those that follow it, on which all has been done that needs no world.
pub struct ReadyShapes {
    shapes: Vec<(ReadyBody, Option<Accuracy>, Option<Predictions>)>,
    fate: Fate,
}

impl ReadyShapes {
    /// `shelf` is that of the world which it is for.
    pub fn new(
        entry: &BodyEntry,
        shapes: impl IntoIterator<Item = Shape<'static>>,
        shelf: Option<&Shelf>,
    ) -> Self {
        let ready = |Shape { brep, accuracy, predictions, .. }| {
            let (source, name, colour) = (entry.source, entry.name.clone(), entry.colour);
            (ReadyBody::new(NewBody { source, name, colour, brep }, shelf), accuracy, predictions)
        };
        Self { shapes: shapes.into_iter().map(ready).collect(), fate: entry.fate.clone() }
    }

    /// Returns the finest body, unless there are no shapes.
    pub fn spawn(self, world: &mut World, precision: f64) -> Option<Entity> {
        let mut bodies = Vec::with_capacity(self.shapes.len());
        for (body, accuracy, predictions) in self.shapes {
            let body = body.spawn(world);
            world.entity_mut(body).insert(Rounded { precision });
            if let Some(accuracy) = accuracy {
                world.entity_mut(body).insert(accuracy);
            }
            if let Some(predictions) = predictions {
                world.entity_mut(body).insert(predictions);
            }
            bodies.push(body);
        }
        bodies.first().copied().inspect(|_| self.fate.link(world, &bodies))
    }
}
