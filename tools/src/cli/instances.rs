//! How results name an instance.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{Instance, Model};

/// The names from the root down, parted by slashes.
pub fn path_of(model: &Model, instance: Entity) -> String {
    let line = std::iter::successors(Some(instance), |&below| model.get::<Instance>(below)?.parent);
    let mut names: Vec<&str> = line.map(|entity| model.name(entity)).collect();
    names.reverse();
    names.join("/")
}
