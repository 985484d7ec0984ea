use std::iter::Sum;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{Body, Instance, MemberCounts, MeshCounts, Model};
use hybrep_engine::topology::BodyKind;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// The members of one part or of many.
#[derive(Clone, Copy, Default, Deserialize, PartialEq, Serialize)]
pub struct Members {
    pub solids: usize,
    pub sheets: usize,
    pub faces: usize,
    pub edges: usize,
    pub vertices: usize,
    pub triangles: usize,
}

impl Members {
    pub fn of_part(model: &Model, part: Entity) -> Self {
        let of_body = |&entity: &Entity| {
            let body = model.get::<Body>(entity)?;
            let MemberCounts { faces, edges, vertices } = body.counts();
            Some(Self {
                solids: usize::from(body.kind == BodyKind::Solid),
                sheets: usize::from(body.kind == BodyKind::Sheet),
                faces,
                edges,
                vertices,
                triangles: MeshCounts::of_body(model.world(), entity).unwrap_or_default().triangles,
            })
        };
        model.bodies(part).iter().filter_map(of_body).sum()
    }
}

impl Sum for Members {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |a, b| Self {
            solids: a.solids + b.solids,
            sheets: a.sheets + b.sheets,
            faces: a.faces + b.faces,
            edges: a.edges + b.edges,
            vertices: a.vertices + b.vertices,
            triangles: a.triangles + b.triangles,
        })
    }
}

/// The size of a model. Assemblies count among its parts and its instances.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Counts {
    pub parts: usize,
    pub instances: usize,
    /// With each part counted once.
    pub distinct: Members,
    /// With each part counted as often as it is placed.
    pub placed: Members,
}

impl Counts {
    pub fn of(model: &Model) -> Self {
        let members = model.parts().iter().map(|&part| (part, Members::of_part(model, part)));
        let members: FxHashMap<Entity, Members> = members.collect();
        let instances =
            model.instances().iter().filter_map(|&entity| model.get::<Instance>(entity));
        Self {
            parts: model.parts().len(),
            instances: model.instances().len(),
            distinct: members.values().copied().sum(),
            placed: instances.filter_map(|instance| members.get(&instance.part)).copied().sum(),
        }
    }
}
