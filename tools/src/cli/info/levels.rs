//! The levels of detail that a file stores.

use hybrep_engine::bevy_ecs::entity::{Entity, EntityHashSet};
use hybrep_engine::model::{Body, Model};
use serde::Serialize;

use crate::cli::numbers::counted;

#[derive(Serialize)]
pub struct Level {
    percent: f64,
    /// Whether the rest of the output describes this level.
    shown: bool,
    placed_bodies: usize,
    distinct_faces: usize,
}

impl Level {
    /// `shown` is the place of one among them.
    pub fn all_of(model: &Model, shown: usize) -> Vec<Self> {
        let level = |(index, &percent): (usize, &f64)| {
            let placed = || model.instances().iter().flat_map(|&it| model.bodies_at(it, index));
            let faces = |body: Entity| model.get::<Body>(body).map_or(0, |it| it.counts().faces);
            Self {
                percent,
                shown: index == shown,
                placed_bodies: placed().count(),
                distinct_faces: placed().collect::<EntityHashSet>().into_iter().map(faces).sum(),
            }
        };
        model.levels().iter().enumerate().map(level).collect()
    }

    pub fn describe(&self) -> String {
        let (faces, mark) = (self.distinct_faces, if self.shown { ", shown" } else { "" });
        format!("{} % ({}{mark})", self.percent, counted(faces, "face"))
    }
}
