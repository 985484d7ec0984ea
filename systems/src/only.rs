//! Cuts a model down to the parts that patterns name.

use bevy_ecs::entity::{Entity, EntityHashSet};
use hybrep_engine::model::{Model, Reduction, reduce};
use wildmatch::WildMatch;

use crate::simplify::{name_of, top_level};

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
    let placed = model.placed();
    let tops = top_level(&placed);
    let (mut is_whole, mut named_bodies) = (vec![false; placed.len()], EntityHashSet::default());
    for pattern in patterns {
        let glob = WildMatch::new_case_insensitive(pattern);
        let fits = |entity: Entity| {
            let name = name_of(model.world(), entity);
            !name.is_empty() && glob.matches(name)
        };
        let (mut is_named, mut is_used) = (Vec::<bool>::new(), false);
        for (index, it) in placed.iter().enumerate() {
            let bodies = model.bodies(it.part);
            // `Pump*` is not meant for the "Pump skid" that holds everything.
            let is_own = tops[index].is_some() && (fits(it.instance) || fits(it.part));
            is_named.push(is_own || it.parent.is_some_and(|parent| is_named[parent]));
            is_whole[index] |= is_named[index];
            for &body in bodies.iter().filter(|&&body| fits(body) || fits(it.part)) {
                named_bodies.insert(body);
                is_used = true;
            }
            is_used |= is_named[index] && !bodies.is_empty();
        }
        if !is_used {
            return Err(Unmatched(pattern.clone()));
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
