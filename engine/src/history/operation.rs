use std::sync::Arc;

use bevy_ecs::component::Component;
use glam::DAffine3;

use crate::importance::Sign;
use crate::topology::Brep;

/// On a body that is made from features: those, in the order in which they were applied. The body
/// has no faces until the `build` system has run.
#[derive(Clone, Component, Debug, Default, PartialEq)]
pub struct History(pub Vec<Operation>);

/// One feature of a [`History`].
#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    /// What the designer calls it.
    pub name: String,
    /// Whether its solid is added or cut away.
    pub sign: Sign,
    /// Such as `rib`; may be empty.
    pub kind: String,
    /// The bodies that together are its solid, each with a similarity into the part's frame.
    pub bodies: Vec<(Arc<Brep<'static>>, DAffine3)>,
}
