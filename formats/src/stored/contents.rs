//! A model as plain values that refer to each other by index.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{
    Attachment, Attachments, DroppedAt, Levels, Metadata, Model, Name, NewInstance, NewPart, Part,
    Severity, Source, SourceId,
};
use hybrep_engine::topology::Colour;

use super::Fault;
use super::decimal::Decimal;
use super::instances::{InstanceEntry, instances};
use super::levels::{Fate, check_percents};
use super::shape::{BodyEntry, ReadyShapes, Shape};
use crate::output::WriteError;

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
