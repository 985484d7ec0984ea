//! Runs the tests of a B-rep on every body, and lists what they find.

use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;
use hybrep_engine::checks::{self, CoEdges, Defect, Member as Within, Profile};
use hybrep_engine::model::{Body, SourceId};
use hybrep_engine::topology::Brep;

use crate::bodies::{Member, map_bodies};
use crate::schedule::{RunError, Schedule};
use crate::{bound, sew};

/// What [`Schedule::check`] found, errors first, and within a test the worst first.
#[derive(Clone, Debug, Default, PartialEq, Resource)]
pub struct Defects(pub Vec<Found>);

/// A defect of a body, wherever that is placed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The part that has the body.
    pub part: Entity,
    /// The body.
    pub body: Entity,
    /// The source's id of the defect's member.
    pub id: u64,
    /// That of its other member.
    pub other_id: Option<u64>,
    /// What was measured.
    pub defect: Defect,
}

#[derive(Resource)]
struct Thresholds(Profile);

type Check = fn(&Brep, &CoEdges, &Profile) -> Vec<Defect>;

impl Schedule {
    /// Tests the model as it stands, and leaves the resource [`Defects`].
    #[doc(hidden)]
    pub fn check(profile: Profile) -> Self {
        Self::restoration().then_check(profile)
    }

    /// The same after sewing.
    #[doc(hidden)]
    pub fn check_repaired(profile: Profile) -> Self {
        Self::restoration().then(sew::NAME, "faces", sew::sew).then_check(profile)
    }

    fn then_check(self, profile: Profile) -> Self {
        let simple: [(&str, Check); 4] = [
            ("vertices", checks::check_vertices),
            ("edges", checks::check_edges),
            ("loops", checks::check_faces),
            ("shells", checks::check_shells),
        ];
        let start = self.then(bound::NAME, "faces", bound::bound).then(
            "co-edges",
            "faces",
            move |world: &mut World| sample(world, profile.clone()),
        );
        let append = |schedule: Self, (name, check): (&'static str, Check)| {
            schedule.then(name, "faces", move |world: &mut World| -> Result<usize, RunError> {
                Ok(run(world, name, |_, _, brep, co_edges, profile| check(brep, co_edges, profile)))
            })
        };
        simple.into_iter().fold(start, append).then("shapes", "faces", shapes)
    }
}

fn sample(world: &mut World, profile: Profile) -> Result<usize, RunError> {
    let work = |world: &World, member: Member, brep: Brep| {
        CoEdges::new(&brep, world.get(member.body), &profile)
    };
    let mapped = map_bodies(world, "co-edges", work);
    world.insert_batch(mapped.results.into_iter().map(|(member, own)| (member.body, own)));
    world.insert_resource(Thresholds(profile));
    world.insert_resource(Defects::default());
    Ok(mapped.faces)
}

fn shapes(world: &mut World) -> Result<usize, RunError> {
    let faces = run(world, "shapes", |world, member, brep, co_edges, profile| {
        checks::check_shapes(brep, co_edges, &member.limits(world), profile)
    });
    let sampled: Vec<Entity> =
        world.query::<(Entity, &CoEdges, &Body)>().iter(world).map(|it| it.0).collect();
    sampled.into_iter().for_each(|body| _ = world.entity_mut(body).remove::<CoEdges>());
    let excess = |it: &Defect| if it.value < it.threshold { -it.value } else { it.value };
    world.resource_mut::<Defects>().0.sort_by(
        |Found { defect: a, .. }, Found { defect: b, .. }| {
            b.grade.cmp(&a.grade).then(a.test.cmp(&b.test)).then(excess(b).total_cmp(&excess(a)))
        },
    );
    Ok(faces)
}

fn run(
    world: &mut World,
    name: &'static str,
    check: impl Fn(&World, Member, &Brep, &CoEdges, &Profile) -> Vec<Defect> + Sync,
) -> usize {
    let mapped = map_bodies(world, name, |world, member @ Member { part, body }, brep| {
        let id = |within: Within| match within {
            Within::Vertex(index) => brep.vertices[index as usize].source,
            Within::Edge(index) => brep.edges[index as usize].source,
            Within::Face(index) => brep.faces[index as usize].source,
            _ => world.get::<SourceId>(body).map_or(0, |id| id.0),
        };
        let profile = &world.resource::<Thresholds>().0;
        let defects =
            world.get(body).map(|co_edges| check(world, member, &brep, co_edges, profile));
        let found = |defect: Defect| Found {
            part,
            body,
            id: id(defect.member),
            other_id: defect.other.map(id),
            defect,
        };
        defects.into_iter().flatten().map(found).collect::<Vec<_>>()
    });
    world.resource_mut::<Defects>().0.extend(mapped.results.into_iter().flat_map(|it| it.1));
    mapped.faces
}
