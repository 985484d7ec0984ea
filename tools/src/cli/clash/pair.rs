//! Two instances that meet, for people and in JSON.

use hybrep_engine::bevy_ecs::entity::EntityHashMap;
use hybrep_engine::clash::Verdict;
use hybrep_engine::model::{Body, CopyIds, Instance, Model, SourceId};
use hybrep_systems::Clash;
use serde::Serialize;

use crate::cli::instances::path_of;
use crate::cli::numbers::rounded;

#[derive(Serialize)]
pub struct Pair<'a> {
    pub verdict: &'static str,
    distance: f64,
    depth: f64,
    pub exact: bool,
    sides: [Side<'a>; 2],
}

#[derive(Serialize)]
struct Side<'a> {
    instance: String,
    /// In the tree that `info` gives, since names may repeat.
    index: usize,
    part: &'a str,
    body: u64,
    face: u64,
    at: [f64; 3],
    /// Whether the instance has other bodies.
    #[serde(skip)]
    is_one_of_several: bool,
}

/// The place of each instance in the model.
pub fn indices(model: &Model) -> EntityHashMap<usize> {
    model.instances().iter().copied().zip(0..).collect()
}

impl<'a> Pair<'a> {
    pub fn new(
        model: &'a Model,
        indices: &EntityHashMap<usize>,
        &Clash { instances, bodies, encounter, .. }: &Clash,
    ) -> Self {
        let side = |which: usize| {
            let (instance, body, face) = (instances[which], bodies[which], encounter.faces[which]);
            let copy = model.get::<CopyIds>(instance);
            let part = model.get::<Instance>(instance).map(|it| it.part);
            let id = |entity| model.get::<SourceId>(entity).map(|id| id.0);
            let own_face = model.get::<Body>(body).and_then(|body| id(*body.faces.get(face)?));
            Side {
                instance: path_of(model, instance),
                index: indices[&instance],
                part: part.map_or("", |part| model.name(part)),
                body: copy.map(|ids| ids.body).or(id(body)).unwrap_or(0),
                face: copy.and_then(|ids| ids.faces.get(face).copied()).or(own_face).unwrap_or(0),
                at: encounter.points[which].to_array(),
                is_one_of_several: copy.is_some()
                    || part.is_some_and(|part| model.bodies(part).len() > 1),
            }
        };
        let is_near = encounter.verdict == Verdict::Near;
        Self {
            verdict: encounter.verdict.name(),
            distance: if is_near { encounter.distance } else { 0.0 },
            depth: if is_near { 0.0 } else { encounter.distance },
            exact: encounter.is_exact,
            sides: [0, 1].map(side),
        }
    }

    pub fn line(&self) -> String {
        let [first, second] = self.sides.each_ref().map(|side| match side.is_one_of_several {
            true => format!("{} (body #{})", side.instance, side.body),
            false => side.instance.clone(),
        });
        let joint = if self.verdict == Verdict::Containment.name() { "in" } else { "and" };
        format!("{:14}{first} {joint} {second}: {}", self.verdict, self.extent())
    }

    /// How much, and where.
    pub fn extent(&self) -> String {
        let measure = if self.depth > 0.0 {
            format!("{} mm deep ", rounded(self.depth))
        } else if self.distance > 0.0 {
            format!("{} mm apart ", rounded(self.distance))
        } else {
            String::new()
        };
        format!(
            "{measure}at ({}){}",
            self.sides[0].at.map(rounded).join(", "),
            if self.exact { "" } else { ", from a mesh" },
        )
    }
}
