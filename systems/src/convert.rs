//! Turns classified faces into triangle sets, and freeform edges into polylines.

use bevy_ecs::world::World;
use hybrep_engine::hybrid;
use hybrep_engine::model::{Accuracy, ReadyBrep};
use hybrep_engine::topology::Brep;

use crate::bodies::{Member, members, update_bodies};
use crate::classify::Forms;
use crate::schedule::RunError;
use crate::settings::Settings;
use crate::tessellate::report_flaws;

pub(crate) const NAME: &str = "convert";

/// The share of the tolerance that is left for rounding points in a file. More would save bits on
/// each point, but cost points.
pub(crate) const SLACK: f64 = 0.12;

pub(crate) fn convert(world: &mut World) -> Result<usize, RunError> {
    let quality = world.resource::<Settings>().quality;
    let mut classified = members(world);
    classified.retain(|member| world.get::<Forms>(member.body).is_some());
    let convert_body = |world: &World, member: Member, brep: Brep| {
        let limits = quality.limits(member.diagonal(world));
        let converted = hybrid::convert(
            &brep,
            &world.get::<Forms>(member.body)?.0,
            &member.limits(world).tightened(1.0 - SLACK),
        )?;
        let brep = ReadyBrep::new(converted.brep, world.get_resource());
        Some((brep, converted.flaws, limits.distance()))
    };
    Ok(update_bodies(world, NAME, &classified, convert_body, |world, member, result| {
        world.entity_mut(member.body).remove::<Forms>();
        let Some((brep, flaws, tolerance)) = result else { return };
        report_flaws(world, member, &flaws);
        brep.replace(world, member.body);
        let mut accuracy = Accuracy { tolerance, slack: SLACK * tolerance, angle: quality.angle() };
        if let Some(old) = world.get::<Accuracy>(member.body) {
            // Triangle sets from before are no better than they were, and may be rounded again.
            accuracy.slack = accuracy.slack.min(old.slack);
            accuracy.tolerance = tolerance.max(old.tolerance + accuracy.slack);
            accuracy.angle = accuracy.angle.max(old.angle);
        }
        world.entity_mut(member.body).insert(accuracy);
    }))
}
