//! Lists the pairs of instances that interfere, touch or come too close.

use bevy_ecs::entity::{Entity, EntityHashMap};
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use hybrep_engine::clash::{Criteria, Encounter, Leeway, Participant, Shape, encounters};
use hybrep_engine::meshing::{Flaw, Quality, Tolerance};
use hybrep_engine::model::{
    Accuracy, Body, CopyIds, Placed, Report, Rounded, Severity, bodies_of, placed_of,
};
use hybrep_engine::prediction::Predictions;
use hybrep_engine::topology::{BodyKind, Brep};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bodies::{Member, finest_members, update_bodies};
use crate::schedule::{RunError, Schedule};
use crate::settings::Settings;
use crate::tessellate::report_flaws;

const OUTLINE: &str = "outline";
const NAME: &str = "clash";
/// The meshes only say where to look, so these change the time and not the result.
const MESH_TOLERANCE: Tolerance = Tolerance::Relative(0.002);
const MESH_ANGLE: f64 = 24.0;

/// The pairs that [`Schedule::clash`] found, the gravest first.
#[derive(Clone, Debug, Default, Resource)]
pub struct Clashes(pub Vec<Clash>);

/// Two instances that meet, at the place where that is gravest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clash {
    /// They are the same for two bodies of one instance.
    pub instances: [Entity; 2],
    /// The body of each.
    pub bodies: [Entity; 2],
    /// In the model's frame.
    pub encounter: Encounter,
}

#[derive(Resource)]
struct Shapes(Vec<(Entity, Shape)>);

impl Schedule {
    /// Leaves the resource [`Clashes`]. It makes meshes of its own, and leaves the bodies' alone. In
    /// a model that shows only one instance, that one's bodies are checked against each other.
    #[doc(hidden)]
    pub fn clash(criteria: Criteria) -> Self {
        let check = move |world: &mut World| clash(world, criteria);
        Self::preparation().then(OUTLINE, "faces", outline).then(NAME, "poses", check)
    }
}

fn outline(world: &mut World) -> Result<usize, RunError> {
    let refused = |cause| RunError::System { system: NAME, cause: format!("{cause}") };
    let quality = Quality::new(MESH_TOLERANCE, MESH_ANGLE).map_err(refused)?;
    let shape = |world: &World, member: Member, brep: Brep| {
        let (diagonal, mut leeway) = (member.diagonal(world), Leeway::default());
        leeway.exact = world.get::<Rounded>(member.body).map_or(0.0, |it| it.precision * diagonal);
        leeway.meshed = world.get::<Accuracy>(member.body).map(|it| it.tolerance);
        leeway.predicted = world.get::<Predictions>(member.body).map_or(0.0, |it| it.deviation);
        Shape::new(&brep, &quality.limits(diagonal), leeway)
    };
    let mut shapes = Vec::new();
    let keep = |world: &mut World, member: Member, (shape, mut flaws): (Shape, Vec<_>)| {
        flaws.retain(|(_, flaw): &(usize, Flaw)| flaw.is_loss());
        report_flaws(world, member, &flaws);
        let is_solid = world.get::<Body>(member.body).is_some_and(|it| it.kind == BodyKind::Solid);
        if is_solid && !shape.is_solid() {
            let (place, cause) = (member.place(world), "it is open, so it is checked as a sheet");
            world.resource_mut::<Report>().add(Severity::Warning, place, cause);
        }
        shapes.extend((!shape.is_empty()).then_some((member.body, shape)));
    };
    let faces = update_bodies(world, OUTLINE, &finest_members(world), shape, keep);
    world.insert_resource(Shapes(shapes));
    Ok(faces)
}

fn clash(world: &mut World, mut criteria: Criteria) -> Result<usize, RunError> {
    let refused = |cause: String| Err(RunError::System { system: NAME, cause });
    if ![criteria.clearance, criteria.contact].iter().all(|it| it.is_finite() && *it >= 0.0) {
        return refused("the clearance and the contact tolerance must be lengths".into());
    }
    let shapes = world.remove_resource::<Shapes>().map_or(Vec::new(), |shapes| shapes.0);
    let indices: EntityHashMap<usize> = shapes.iter().map(|shape| shape.0).zip(0..).collect();
    let (mut participants, mut members) = (Vec::new(), Vec::new());
    for (index, Placed { instance, parent, part, transform, .. }) in
        placed_of(world).into_iter().enumerate()
    {
        // A repeated body that a lightweight file stores once still belongs to its part.
        let owner = parent.filter(|_| world.get::<CopyIds>(instance).is_some()).unwrap_or(index);
        for &body in bodies_of(world, part) {
            let Some(&shape) = indices.get(&body) else { continue };
            if !transform.is_finite() || !transform.matrix3.determinant().is_normal() {
                let place = Member { part, body }.place(world);
                return refused(format!("{place} has a placement that is flat or not finite"));
            }
            participants.push(Participant { shape, placement: transform, owner });
            members.push((owner, instance, body));
        }
    }
    criteria.within_parts |= members.iter().all(|member| member.0 == members[0].0);
    let progress = world.resource::<Settings>().progress.clone();
    let shapes = shapes.into_iter().map(|shape| shape.1).collect();
    let report = |done, total| progress.report(NAME, done, total);
    let (mut found, poses) = encounters(shapes, participants, &criteria, report);

    found.par_sort_by(|a, b| a.1.by_gravity(&b.1));
    let mut bodies = FxHashMap::<usize, usize>::default();
    members.iter().for_each(|member| *bodies.entry(member.0).or_default() += 1);
    let mut seen = FxHashSet::default();
    let gravest = |(pair, encounter): ([usize; 2], Encounter)| {
        let [a, b] = pair.map(|index| members[index]);
        let is_only = criteria.within_parts || bodies[&a.0] + bodies[&b.0] == 2;
        let clash = Clash { instances: [a.1, b.1], bodies: [a.2, b.2], encounter };
        (is_only || seen.insert([a.0.min(b.0), a.0.max(b.0)])).then_some(clash)
    };
    world.insert_resource(Clashes(found.into_iter().filter_map(gravest).collect()));
    Ok(poses)
}
