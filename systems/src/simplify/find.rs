//! Finds the features of each body, and spawns an entity for each of them and for each whole part.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::world::World;
use hybrep_engine::features::{Decomposition, Feature, Kind, decompose};
use hybrep_engine::history::History;
use hybrep_engine::importance::{Score, Sign};
use hybrep_engine::model::{choose_level, name_of, placed_of};
use hybrep_engine::simplification::{Assembly, Fates, Grounds, Label, Outcome, Surroundings};
use hybrep_engine::spatial::{Occupant, TriangleTree};
use hybrep_engine::topology::Brep;
use rustc_hash::FxHashMap;

use super::modelled::Modelled;

use super::workbench::{Mates, Piece, Subject, Workbench};
use crate::bodies::{Member, members, update_bodies};
use crate::schedule::RunError;

pub(super) const NAME: &str = "features";

type Found = (Feature, Label, Subject);

pub(super) fn find(world: &mut World) -> Result<usize, RunError> {
    choose_level(world, 0);
    for earlier in world.remove_resource::<Outcome>().unwrap_or_default().features {
        world.despawn(earlier);
    }
    let placed = placed_of(world);
    let mut showing = EntityHashMap::<Vec<usize>>::default();
    placed
        .iter()
        .enumerate()
        .for_each(|(index, it)| showing.entry(it.part).or_default().push(index));
    let mut chosen = members(world);
    chosen.retain(|member| showing.contains_key(&member.part));

    let (mut bodies, mut shapes, mut found) = (Vec::<Piece>::new(), Vec::new(), Vec::new());
    let faces = update_bodies(world, NAME, &chosen, take_apart, |_, member, parts| {
        let (decomposition, modelled, features, shape) = parts;
        let subject = Subject::Faces(bodies.len());
        bodies.push(Piece {
            member,
            decomposition,
            modelled,
            occupants: Vec::new(),
            first_feature: found.len(),
        });
        found
            .extend(features.into_iter().map(|(feature, label)| (feature, label, subject.clone())));
        shapes.push(shape);
    });

    // The first feature of a history stands for its part, where that cannot go anyway.
    let is_one_history = matches!(&bodies[..], [only] if only.modelled.is_some() && showing[&only.member.part].len() == 1);
    let (mut occupants, mut instances, mut first) = (Vec::new(), Vec::new(), 0);
    for of_part in bodies.chunk_by_mut(|a, b| a.member.part == b.member.part) {
        let (showing, several) = (&showing[&of_part[0].member.part], of_part.len() > 1);
        for &instance in showing {
            let start = occupants.len() as u32;
            for (body, piece) in (first..).zip(of_part.iter_mut()) {
                piece.occupants.push(occupants.len() as u32);
                occupants.push(Occupant::new(body, placed[instance].transform));
                instances.push(instance);
            }
            if !is_one_history && (!several || showing.len() > 1) {
                let name = name_of(world, placed[instance].instance).to_owned();
                let subject =
                    Subject::Instance(instance, (start..occupants.len() as u32).collect());
                found.push(whole(world, Kind::Part, name, of_part, subject));
            }
        }
        for (number, piece) in of_part.iter().enumerate().filter(|_| several) {
            let name = match name_of(world, piece.member.body) {
                "" => format!("body {}", number + 1),
                own => own.to_owned(),
            };
            found.push(whole(
                world,
                Kind::Body,
                name,
                std::slice::from_ref(piece),
                Subject::Body(first + number),
            ));
        }
        first += of_part.len();
    }

    let score = Score { cv: 0.0, ce: 0.0, fsc: 0.0, importance: 0.0, rank: 0 };
    let later = (Grounds::default(), Mates::default(), score, Fates::default());
    let mut outcome = Outcome::default();
    outcome.features = world.spawn_batch(found.into_iter().map(|it| (it, later.clone()))).collect();
    world.insert_resource(outcome);
    let history =
        |(body, it): (usize, &Piece)| Some((body, it.modelled.as_ref()?.contacts.clone()));
    let assembly = Assembly {
        bodies: occupants.iter().map(|it| it.shape).collect(),
        histories: bodies.iter().enumerate().filter_map(history).collect(),
        ..Assembly::default()
    };
    let (surroundings, (items, components)) =
        (Surroundings::new(shapes, occupants), Default::default());
    world.insert_resource(Workbench {
        placed,
        bodies,
        instances,
        surroundings,
        assembly,
        items,
        components,
    });
    Ok(faces)
}

fn take_apart(
    world: &World,
    member: Member,
    brep: Brep,
) -> (Decomposition, Option<Modelled>, Vec<(Feature, Label)>, TriangleTree) {
    let ids: Vec<u64> = brep.faces.iter().map(|face| face.source).collect();
    let part = name_of(world, member.part);
    let modelled = world.get::<History>(member.body).map(|it| Modelled::new(it, &brep, part));
    let (decomposition, features, shape) = decompose(brep, member.diagonal(world));
    if let Some((modelled, features)) = modelled {
        return (decomposition, Some(modelled), features, shape);
    }
    let mut counts = FxHashMap::<Kind, usize>::default();
    let label = |feature: Feature| {
        let count = counts.entry(feature.kind).or_default();
        *count += 1;
        let faces = feature.faces.iter().map(|&face| ids[face as usize]).collect();
        let kind = feature.kind.to_string();
        let label = Label { name: format!("{kind} {count}"), kind, part: part.to_owned(), faces };
        (feature, label)
    };
    (decomposition, None, features.into_iter().map(label).collect(), shape)
}

/// A body or part counts as its blank, as the first feature of a modelling history does.
fn whole(world: &World, kind: Kind, name: String, pieces: &[Piece], subject: Subject) -> Found {
    let sum =
        |of: fn(&Decomposition) -> f64| pieces.iter().map(|piece| of(&piece.decomposition)).sum();
    let feature =
        Feature::new(kind, Sign::Additive, sum(|it| it.blank_volume), sum(|it| it.blank_units));
    let part = name_of(world, pieces[0].member.part).to_owned();
    (feature, Label { name, kind: kind.to_string(), part, faces: Vec::new() }, subject)
}
