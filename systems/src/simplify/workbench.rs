//! What the systems of a simplification hand on to each other.

use bevy_ecs::component::Component;
use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use hybrep_engine::features::{Decomposition, Obstacle};
use hybrep_engine::model::Placed;
use hybrep_engine::simplification::{Assembly, Item, Outcome, Surroundings};
use hybrep_engine::topology::Brep;

use super::modelled::Modelled;
use crate::bodies::Member;

#[derive(Resource)]
pub(super) struct Workbench {
    pub placed: Vec<Placed>,
    pub bodies: Vec<Piece>,
    /// For each occupant, its place in `placed`.
    pub instances: Vec<usize>,
    pub surroundings: Surroundings,
    /// Its nodes are the occupants.
    pub assembly: Assembly,
    /// One for each feature, once they are ranked.
    pub items: Vec<Item>,
    /// For each component, its own percentage if it has one.
    pub components: Vec<Option<f64>>,
}

/// A body that is placed somewhere.
pub(super) struct Piece {
    pub member: Member,
    pub decomposition: Decomposition,
    /// If it has a history, whose features then replace those that were found.
    pub modelled: Option<Modelled>,
    pub occupants: Vec<u32>,
    /// The place of its first feature among all.
    pub first_feature: usize,
}

/// What a feature entity stands for.
#[derive(Clone, Component, Debug)]
pub(super) enum Subject {
    /// Faces of the body at this place in the workbench.
    Faces(usize),
    /// That body, wherever it is placed.
    Body(usize),
    /// The instance at this place, and its occupants.
    Instance(usize, Vec<u32>),
}

/// The pairs of occupants that a feature joins.
#[derive(Clone, Component, Debug, Default)]
pub(super) struct Mates(pub Vec<[u32; 2]>);

impl Workbench {
    /// The occupants that a feature is on, or is.
    pub fn occupants<'a>(&'a self, subject: &'a Subject) -> &'a [u32] {
        match subject {
            Subject::Faces(body) | Subject::Body(body) => &self.bodies[*body].occupants,
            Subject::Instance(_, occupants) => occupants,
        }
    }

    /// The percentage of each component at a level.
    pub fn percents(&self, level: f64) -> Vec<f64> {
        self.components.iter().map(|own| own.unwrap_or(level)).collect()
    }

    /// The volume of all the occupants.
    pub fn volume(&self) -> f64 {
        let of_body = |piece: &Piece| piece.decomposition.volume * piece.occupants.len() as f64;
        self.bodies.iter().map(of_body).sum()
    }
}

impl Piece {
    /// The places of its features among all.
    pub fn features(&self) -> std::ops::Range<usize> {
        let count = self.modelled.as_ref().map_or(self.decomposition.count(), |it| it.traits.len());
        self.first_feature..self.first_feature + count
    }

    /// The body without the features that are `gone`, if it differs, and those that stay after all.
    pub fn without(
        &self,
        gone: &[bool],
        items: &[Item],
    ) -> (Option<Brep<'static>>, Vec<(usize, Obstacle)>) {
        if let Some(modelled) = &self.modelled {
            let (brep, restored) = modelled.without(gone, items);
            return (brep, restored.into_iter().map(|it| (it, Obstacle::Unmodelled)).collect());
        }
        let reduced = self.decomposition.without(gone);
        (reduced.brep, reduced.restored)
    }

    /// Its data units without them.
    pub fn units_without(&self, gone: &[bool]) -> f64 {
        match &self.modelled {
            Some(modelled) => modelled.units_without(gone).unwrap_or(self.decomposition.units),
            None => self.decomposition.units_without(gone),
        }
    }
}

/// A component of every feature, in the outcome's order.
pub(super) fn each<C: Component>(world: &World) -> Vec<&C> {
    features(world).iter().filter_map(|&feature| world.get(feature)).collect()
}

pub(super) fn features(world: &World) -> &[Entity] {
    &world.resource::<Outcome>().features
}

/// Gives each feature a component, in the outcome's order.
pub(super) fn give<C: Component>(world: &mut World, components: Vec<C>) {
    let entities = features(world).to_vec();
    world.insert_batch(entities.into_iter().zip(components));
}
