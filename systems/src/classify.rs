//! Decides which faces stay exact.

use bevy_ecs::component::Component;
use bevy_ecs::world::World;
use hybrep_engine::hybrid::{self, Classification, Form};
use hybrep_engine::prediction::Predictions;

use crate::bodies::map_bodies;
use crate::predict::Search;
use crate::schedule::RunError;
use crate::settings::Settings;

pub(crate) const NAME: &str = "classify";

/// The form that each face of a body is to take. It is on the body, and gone after conversion, so
/// that no face changes archetype for it.
#[derive(Component)]
pub(crate) struct Forms(pub Vec<Form>);

pub(crate) fn classify(world: &mut World) -> Result<usize, RunError> {
    let classification = world.resource::<Settings>().classification;
    if classification == Classification::Exact {
        return Ok(0);
    }
    let mapped = map_bodies(world, NAME, |world, member, brep| {
        let mut forms = hybrid::classify(&brep, classification);
        let predicts =
            world.resource::<Settings>().predict && world.get::<Predictions>(member.body).is_none();
        let search = (predicts && forms.contains(&Form::Smaller))
            .then(|| Search::new(world, member, &brep, None));
        for found in search.iter().flat_map(|search| &search.found) {
            forms[found.face as usize] = Form::Predictable(found.recipe.bytes().ceil() as u32);
        }
        (Forms(forms), search)
    });
    let (mut all_forms, mut searches) = (Vec::new(), Vec::new());
    for (member, (forms, search)) in mapped.results {
        all_forms.push((member.body, forms));
        searches.extend(search.map(|search| (member.body, search)));
    }
    world.insert_batch(all_forms);
    world.insert_batch(searches);
    Ok(mapped.faces)
}
