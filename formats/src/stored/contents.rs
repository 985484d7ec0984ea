//! A model as plain values that refer to each other by index.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::model::{
    Accuracy, Attachment, Attachments, Bounds, CopyIds, DroppedAt, Instance, Levels, Metadata,
    Model, Name, NewBody, NewInstance, NewPart, Part, ReadyBody, Rounded, Severity, Shelf, Source,
    SourceId, Stature,
};
use hybrep_engine::prediction::{Predictions, Recipe, Standing, placeholder};
use hybrep_engine::topology::{Brep, Colour, FaceGeometry};
use rustc_hash::FxHashMap;

use super::decimal::Decimal;
use super::levels::{Fate, chain, check_percents};
use super::{Fault, LARGEST};
use crate::output::WriteError;

/// Scales multiply down the tree. Past this, squared lengths would overflow.
const LARGEST_SCALE: f64 = 1e30;
/// What marks a warning as a loss of the model that was stored.
const LOST_BEFORE: &str = "lost before this file was written: ";

/// Everything but the geometry.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    pub precision: f64,
    pub parts: Vec<PartEntry>,
    pub instances: Vec<InstanceEntry>,
    pub source: Source,
    /// The place and cause of each piece of geometry that the model lacks.
    pub losses: Vec<(String, String)>,
    pub attachments: Vec<Attachment>,
    /// The percentage of each level of detail, if there are several.
    pub levels: Vec<f64>,
    /// With levels, the one that drops each instance.
    pub dropped_at: Vec<Option<usize>>,
}

#[derive(Clone, Debug, Default)]
pub struct PartEntry {
    pub name: String,
    pub metadata: Vec<(String, String)>,
    pub colour: Option<Colour>,
    pub bodies: Vec<BodyEntry>,
}

#[derive(Clone, Debug, Default)]
pub struct BodyEntry {
    pub source: u64,
    pub name: String,
    pub colour: Option<Colour>,
    pub fate: Fate,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct InstanceEntry {
    pub name: String,
    /// An earlier instance.
    pub parent: Option<usize>,
    pub part: usize,
    /// Rounded already.
    pub placement: DAffine3,
    pub colour: Option<Colour>,
    pub copy: Option<CopyIds>,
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
    let is_near = |point: &DVec3| point.abs().cmple(DVec3::splat(LARGEST)).all();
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
    let is_size = |size: &f64| (0.0..=LARGEST).contains(size);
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

/// The first instance whose placement is not finite or, with those above it, absurdly large.
pub fn check_placements(instances: &[InstanceEntry]) -> Result<(), usize> {
    let mut scales: Vec<f64> = Vec::with_capacity(instances.len());
    for (index, InstanceEntry { parent, placement, .. }) in instances.iter().enumerate() {
        let axes = [placement.x_axis, placement.y_axis, placement.z_axis].map(DVec3::length);
        let scale = axes.into_iter().fold(0.0, f64::max) * parent.map_or(1.0, |up| scales[up]);
        let is_near = placement.to_cols_array().iter().all(|number| number.abs() <= LARGEST);
        if !(is_near && scale <= LARGEST_SCALE) {
            return Err(index);
        }
        scales.push(scale);
    }
    Ok(())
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

impl Contents {
    /// With each body's entity, part after part.
    pub fn of(model: &Model, precision: f64) -> Result<(Self, Vec<Entity>), WriteError> {
        if !(precision > 0.0 && precision <= 0.1) {
            return Err(WriteError::Precision(precision));
        }
        let name =
            |entity| model.get::<Name>(entity).map(|name| name.0.clone()).unwrap_or_default();
        let body = |&body: &Entity| BodyEntry {
            source: model.get::<SourceId>(body).map_or(0, |id| id.0),
            name: name(body),
            colour: model.colour(body),
            fate: Fate::of(model.world(), body),
        };
        let part = |&part: &Entity| PartEntry {
            name: name(part),
            metadata: model.get::<Metadata>(part).map(|facts| facts.0.clone()).unwrap_or_default(),
            colour: model.colour(part),
            bodies: model.bodies(part).iter().map(body).collect(),
        };
        let losses = model.report().findings.iter().filter_map(|finding| {
            let cause = match finding.severity {
                Severity::Lost => &finding.cause,
                _ => finding.cause.strip_prefix(LOST_BEFORE)?,
            };
            Some((finding.place.clone(), cause.to_owned()))
        });
        let attachments = model.world().get_resource::<Attachments>();
        let dropped_at = |&instance: &Entity| model.get::<DroppedAt>(instance).map(|at| at.0);
        let leveled = if model.levels().is_empty() { &[] } else { model.instances() };
        let contents = Self {
            precision: Decimal::shortest(precision, 0.0).value().max(1e-15),
            parts: model.parts().iter().map(part).collect(),
            instances: instances(model, precision)?,
            source: model.source().clone(),
            losses: losses.collect(),
            attachments: attachments.map(|all| all.0.clone()).unwrap_or_default(),
            levels: model.levels().to_vec(),
            dropped_at: leveled.iter().map(dropped_at).collect(),
        };
        contents.check_levels().map_err(WriteError::Levels)?;
        let bodies = model.parts().iter().flat_map(|&part| model.bodies(part)).copied().collect();
        Ok((contents, bodies))
    }

    /// Each body of the finest level, part after part.
    pub fn bodies(&self) -> impl Iterator<Item = &BodyEntry> {
        self.parts.iter().flat_map(|part| &part.bodies)
    }

    /// The source's id of each of them.
    pub fn body_ids(&self) -> Vec<u64> {
        self.bodies().map(|body| body.source).collect()
    }

    pub fn check_levels(&self) -> Result<(), Fault> {
        let levels = self.levels.len();
        if levels > 0 {
            check_percents(&self.levels)?;
        }
        let are_there = self.bodies().all(|body| body.fate.suits(levels))
            && self.dropped_at.iter().flatten().all(|level| (1..levels).contains(level));
        are_there
            .then_some(())
            .ok_or("something changes at a level that is not there, or out of turn")
    }

    /// The error for a fault in the body at this place among all bodies.
    pub fn unwritable(&self, body: usize, cause: Fault) -> WriteError {
        WriteError::Body { part: self.owner(body).to_owned(), cause }
    }

    /// The name of the part that has the body at this place among all bodies.
    pub fn owner(&self, body: usize) -> &str {
        let mut owners = self.parts.iter().flat_map(|part| part.bodies.iter().map(|_| &part.name));
        owners.nth(body).map_or("", String::as_str)
    }

    /// `shapes` holds the bodies of all parts in order, each followed by its coarser shapes; or none.
    pub fn into_model(self, shapes: Vec<Shape<'static>>) -> Model {
        let mut model = Model::default();
        let mut shapes = shapes.into_iter();
        let spawn = |entry: &BodyEntry| {
            let own = shapes.by_ref().take(1 + entry.fate.changes.len());
            ReadyShapes::new(entry, own, None).spawn(model.world_mut(), self.precision)
        };
        let bodies = self.bodies().map_while(spawn).collect();
        self.complete(model, bodies)
    }

    /// Adds all else to a model that has only its `bodies`, part after part.
    pub fn complete(self, mut model: Model, bodies: Vec<Entity>) -> Model {
        let mut spawned = bodies.into_iter();
        let mut parts = Vec::with_capacity(self.parts.len());
        for PartEntry { name, metadata, colour, bodies } in self.parts {
            let part = model.add_part(NewPart { name, metadata, colour, bodies: Vec::new() });
            let bodies = spawned.by_ref().take(bodies.len()).collect();
            model.world_mut().entity_mut(part).insert(Part { bodies });
            parts.push(part);
        }
        let mut instances: Vec<Entity> = Vec::with_capacity(self.instances.len());
        for InstanceEntry { name, parent, part, placement, colour, copy } in self.instances {
            let (parent, part) = (parent.map(|parent| instances[parent]), parts[part]);
            let instance =
                model.add_instance(NewInstance { name, parent, placement, part, colour });
            if let Some(copy) = copy {
                model.world_mut().entity_mut(instance).insert(copy);
            }
            instances.push(instance);
        }
        let dropped = instances.into_iter().zip(self.dropped_at);
        model.world_mut().insert_batch(dropped.filter_map(|(it, at)| Some((it, DroppedAt(at?)))));
        if !self.levels.is_empty() {
            model.world_mut().insert_resource(Levels(self.levels));
        }
        for (place, cause) in self.losses {
            model.report_mut().add(Severity::Warning, place, format!("{LOST_BEFORE}{cause}"));
        }
        *model.source_mut() = self.source;
        model.world_mut().insert_resource(Attachments(self.attachments));
        model
    }
}

fn instances(model: &Model, precision: f64) -> Result<Vec<InstanceEntry>, WriteError> {
    let indices = |entities: &[Entity]| -> FxHashMap<Entity, usize> {
        entities.iter().copied().zip(0..).collect()
    };
    let (parts, earlier) = (indices(model.parts()), indices(model.instances()));
    let unsound = |index: usize| WriteError::Placement {
        instance: model.name(model.instances()[index]).to_owned(),
    };
    let mut entries = Vec::with_capacity(earlier.len());
    for (index, &entity) in model.instances().iter().enumerate() {
        let &Instance { parent, placement, part, .. } =
            model.get(entity).ok_or_else(|| unsound(index))?;
        entries.push(InstanceEntry {
            name: model.get::<Name>(entity).map(|name| name.0.clone()).unwrap_or_default(),
            parent: parent.and_then(|up| earlier.get(&up).copied()).filter(|&up| up < index),
            part: *parts.get(&part).ok_or_else(|| unsound(index))?,
            placement,
            colour: model.colour(entity),
            copy: model.get(entity).cloned(),
        });
    }
    check_placements(&entries).map_err(unsound)?;
    round_placements(model, precision, &mut entries);
    Ok(entries)
}

/// Rounds each placement so that it moves the smallest body under it by a sliver of its precision.
fn round_placements(model: &Model, precision: f64, entries: &mut [InstanceEntry]) {
    /// Errors of twelve numbers add up, and again at each level of the tree.
    const SHARE: f64 = 0.02;
    let extent = |&part: &Entity| {
        let boxes = model.bodies(part).iter().map(|&body| match model.get::<Bounds>(body) {
            Some(bounds) if !bounds.0.is_empty() => bounds.0,
            _ => model.brep(body).map_or(Aabb::EMPTY, |brep| rough_bounds(&brep)),
        });
        let absent = model.get::<Stature>(part).into_iter().flat_map(|it| it.absent.clone());
        boxes.chain(absent).fold((f64::INFINITY, 0.0_f64), |(smallest, reach), bounds| {
            let size = bounds.diagonal();
            (smallest.min(size), reach.max(bounds.centre().length() + size))
        })
    };
    let of_parts: Vec<(f64, f64)> = model.parts().iter().map(extent).collect();
    let mut extents: Vec<(f64, f64)> = entries.iter().map(|entry| of_parts[entry.part]).collect();
    for (index, entry) in entries.iter_mut().enumerate().rev() {
        let ((smallest, reach), placement) = (extents[index], &mut entry.placement);
        let scale = placement.x_axis.length();
        let shift = (SHARE * precision * smallest * scale).min(1e-3);
        // Turns stay fine enough for a rotation to pass as one.
        let turn = (shift / reach).min(1e-8 * scale);
        let mut numbers = placement.to_cols_array();
        for (place, number) in numbers.iter_mut().enumerate() {
            let tolerance = if place < 9 { turn } else { shift };
            *number = Decimal::tidy(*number, tolerance).value();
        }
        *placement = DAffine3::from_cols_array(&numbers);
        if let Some(parent) = entry.parent {
            let above = &mut extents[parent];
            let far = placement.translation.length() + reach * scale;
            *above = (above.0.min(smallest * scale), above.1.max(far));
        }
    }
}

fn rough_bounds(brep: &Brep) -> Aabb {
    let meshed = brep.faces.iter().flat_map(|face| match &face.geometry {
        FaceGeometry::Meshed(set) => &set.points[..],
        FaceGeometry::Exact(_) => &[],
    });
    Aabb::of(brep.vertices.iter().map(|vertex| vertex.point).chain(meshed.copied()))
}
