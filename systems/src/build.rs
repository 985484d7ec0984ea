//! Gives a body that is only a history the solid that its features leave.

use bevy_ecs::world::World;
use hybrep_engine::history::{Built, History, Workpiece};
use hybrep_engine::model::{Report, Severity, name_of, replace_brep};
use hybrep_engine::topology::Brep;

use crate::bodies::{Member, finest_members, update_bodies};
use crate::schedule::RunError;

pub(crate) const NAME: &str = "build";

pub(crate) fn build(world: &mut World) -> Result<usize, RunError> {
    let mut due = finest_members(world);
    due.retain(|member| world.get::<History>(member.body).is_some() && member.faces(world) == 0);
    let work = |world: &World, member: Member, _: Brep| {
        let history = world.get::<History>(member.body)?;
        let (workpiece, all) = (Workpiece::new(history), Vec::from_iter(0..history.0.len()));
        let unsound: Vec<String> =
            workpiece.unsound().map(|it| history.0[it].name.clone()).collect();
        Some((workpiece.body(&all), unsound, all.len()))
    };
    let mut features = 0;
    update_bodies(world, NAME, &due, work, |world, member, result| {
        let Some((Built { brep, accuracy, .. }, unsound, count)) = result else { return };
        features += count;
        for name in unsound {
            let cause = "it is not a closed solid, so it is left out";
            world.resource_mut::<Report>().add(Severity::Lost, format!("feature {name:?}"), cause);
        }
        replace_brep(world, member.body, brep);
        if let Some(accuracy) = accuracy {
            world.entity_mut(member.body).insert(accuracy);
            let (place, tolerance) = (member.place(world), accuracy.tolerance);
            let cause = format!(
                "its features' surfaces do not meet cleanly, so it is a mesh within {tolerance:.3e} mm"
            );
            world.resource_mut::<Report>().add(Severity::Warning, place, cause);
        }
    });
    match due.iter().find(|member| member.faces(world) == 0) {
        Some(empty) => {
            let part = name_of(world, empty.part);
            Err(RunError::System {
                system: NAME,
                cause: format!("the features of part {part:?} leave no solid"),
            })
        }
        None => Ok(features),
    }
}
