//! Cuts a model down to the parts that patterns name.

use bevy_ecs::entity::EntityHashSet;
use hybrep_engine::model::{Model, Reduction, reduce};

use crate::patterns::Pattern;

/// A pattern that names nothing with geometry.
#[derive(Clone, Debug, Eq, PartialEq, thiserror::Error)]
#[error("no instance, part or body within the model is named like \"{0}\"")]
pub struct Unmatched(String);

/// Keeps the instances, parts and bodies that any of `patterns` names, with all that is under them,
/// where they are. `*` and `?` are wildcards, and case is ignored. With no pattern, all is kept.
pub fn keep_only(model: &mut Model, patterns: &[String]) -> Result<(), Unmatched> {
    if patterns.is_empty() {
        return Ok(());
    }
    let (world, placed) = (model.world(), model.placed());
    let (mut is_whole, mut named_bodies) = (vec![false; placed.len()], EntityHashSet::default());
    for text in patterns {
        let (pattern, mut is_used) = (Pattern::new(text), false);
        let is_named = pattern.instances(world, &placed);
        for (index, it) in placed.iter().enumerate() {
            let bodies = model.bodies(it.part);
            is_whole[index] |= is_named[index];
            for &body in bodies.iter().filter(|&&body| pattern.names(world, body, it.part)) {
                named_bodies.insert(body);
                is_used = true;
            }
            is_used |= is_named[index] && !bodies.is_empty();
        }
        if !is_used {
            return Err(Unmatched(text.clone()));
        }
    }
    let (mut reduction, mut kept) = (Reduction::default(), named_bodies.clone());
    for (it, is_whole) in placed.iter().zip(is_whole) {
        let bodies = model.bodies(it.part);
        if is_whole {
            kept.extend(bodies.iter().copied());
        } else if !bodies.iter().any(|body| named_bodies.contains(body)) {
            reduction.dropped_instances.push(it.instance);
        }
    }
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    reduction.bodies = bodies.filter(|it| !kept.contains(*it)).map(|&body| (body, None)).collect();
    reduce(model.world_mut(), reduction);
    Ok(())
}
