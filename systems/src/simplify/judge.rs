//! Gives each feature its grounds: what can be seen of it, what it touches, and what the user says.

use bevy_ecs::world::World;
use hybrep_engine::features::Feature;
use hybrep_engine::model::{Report, Severity};
use hybrep_engine::simplification::{Grounds, Outcome, Port};
use rayon::prelude::*;

use super::wishes::obey;
use super::workbench::{Mates, Piece, Subject, Workbench, each, give};
use crate::request::{GivenPort, Request};
use crate::schedule::RunError;
use crate::settings::Settings;

pub(super) const NAME: &str = "judge";

/// A body is part of the outline if it makes up this share of what is seen of the model.
const OUTLINE_SHARE: f64 = 0.01;
/// A feature is looked for on so many placings of its body.
const MOST_LOOKS: usize = 6;
/// Features of one body and kind whose volumes differ by less than this share are a pattern.
const ALIKE: f64 = 0.002;

/// What is known of one placing of a body.
#[derive(Clone, Default)]
struct Standing {
    is_hidden: bool,
    is_outer: bool,
    /// Whether it reaches a side of the model's box, or nearly.
    is_near_a_side: bool,
    ports: Vec<Port>,
}

pub(super) fn judge(world: &mut World) -> Result<usize, RunError> {
    let request = world.resource::<Settings>().simplification.clone();
    let bench = world.resource::<Workbench>();
    let (mut standings, contacts) =
        rayon::join(|| standings(bench, &request), || bench.surroundings.contacts());
    let mut ports: Vec<Port> = standings.iter().flat_map(|it| &it.ports).copied().collect();
    let mut unmet = Vec::new();
    for given in &request.ports {
        let &GivenPort::At(centre, radius) = given else { continue };
        let (port, occupants) = bench.surroundings.port_at(centre, radius);
        unmet.extend(
            occupants.is_empty().then(|| (format!("port at {centre}"), "no part is there")),
        );
        occupants.into_iter().for_each(|occupant| standings[occupant].ports.push(port));
        ports.push(port);
    }

    let (features, subjects) = (each::<Feature>(world), each::<Subject>(world));
    let assess =
        |(feature, subject): (&&Feature, &&Subject)| assess(bench, &standings, feature, subject);
    let (mut grounds, mates): (Vec<Grounds>, Vec<Mates>) =
        features.par_iter().zip(&subjects).map(assess).unzip();
    bench.bodies.iter().for_each(|piece| share_outline(piece, &features, &mut grounds));
    unmet.extend(obey(world, &request, &mut grounds));

    // What stays holds its body, and what mates with such a body stays.
    let mut stays = vec![false; standings.len()];
    for (grounds, subject) in grounds.iter().zip(&subjects) {
        let is_whole = !matches!(subject, Subject::Faces(_));
        if grounds.is_kept || (is_whole && grounds.positives() > 0) {
            bench.occupants(subject).iter().for_each(|&it| stays[it as usize] = true);
        }
    }
    for (grounds, mates) in grounds.iter_mut().zip(&mates) {
        grounds.is_mating = mates.0.iter().any(|pair| pair.iter().all(|&it| stays[it as usize]));
    }

    let count = grounds.len();
    give(world, grounds);
    give(world, mates);
    world.resource_mut::<Workbench>().assembly.contacts = contacts;
    world.resource_mut::<Outcome>().ports = ports;
    for (place, cause) in unmet {
        world.resource_mut::<Report>().add(Severity::Warning, place, cause);
    }
    Ok(count)
}

fn standings(bench: &Workbench, request: &Request) -> Vec<Standing> {
    let surroundings = &bench.surroundings;
    let shares = surroundings.prominence();
    // Many small copies show more than one does, but less than one body of their joint size.
    let is_prominent = |piece: &Piece| {
        let total: f64 = piece.occupants.iter().map(|&it| shares[it as usize]).sum();
        total / (piece.occupants.len() as f64).sqrt() >= OUTLINE_SHARE
    };
    let prominent: Vec<bool> = bench.bodies.iter().map(is_prominent).collect();
    let standing = |(occupant, &body): (usize, &usize)| {
        let is_outermost = surroundings.is_outermost(occupant);
        let is_hidden =
            shares[occupant] == 0.0 && !is_outermost && surroundings.is_hidden(occupant);
        let mouths = bench.bodies[body].decomposition.mouths.iter();
        let mouths = mouths.filter(|_| !is_hidden && !request.given_ports_only);
        Standing {
            is_hidden,
            is_outer: is_outermost || (prominent[body] && !is_hidden),
            is_near_a_side: surroundings.is_near_a_side(occupant),
            ports: mouths.filter_map(|mouth| surroundings.port_of(occupant, mouth)).collect(),
        }
    };
    bench.assembly.bodies.par_iter().enumerate().map(standing).collect()
}

fn assess(
    bench: &Workbench,
    standings: &[Standing],
    feature: &Feature,
    subject: &Subject,
) -> (Grounds, Mates) {
    let surroundings = &bench.surroundings;
    let occupants =
        || bench.occupants(subject).iter().map(|&it| (it as usize, &standings[it as usize]));
    let mut grounds = Grounds::default();
    if !matches!(subject, Subject::Faces(_)) {
        grounds.is_port = occupants().any(|(_, it)| !it.ports.is_empty());
        grounds.is_outer = occupants().any(|(_, it)| it.is_outer);
        grounds.is_internal = occupants().all(|(_, it)| it.is_hidden);
        return (grounds, Mates::default());
    }
    let mut shown = occupants().filter(|(_, it)| !it.is_hidden).take(MOST_LOOKS);
    grounds.is_internal = !shown.any(|(occupant, _)| {
        feature.obstacle.is_some() || surroundings.is_seen(occupant, &feature.lookouts)
    });
    grounds.is_port = occupants().any(|(occupant, it)| {
        it.ports.iter().any(|port| surroundings.serves(occupant, feature, port))
    });
    grounds.is_outer = occupants()
        .any(|(occupant, it)| it.is_near_a_side && surroundings.shapes_the_box(occupant, feature));
    let pairs = occupants().flat_map(|(occupant, _)| {
        let mates = surroundings.mates(occupant, &feature.feelers);
        mates.into_iter().map(move |mate| [occupant as u32, mate])
    });
    (grounds, Mates(pairs.collect()))
}

/// A gear that keeps the teeth on its box keeps them all.
fn share_outline(piece: &Piece, features: &[&Feature], grounds: &mut [Grounds]) {
    let mut order: Vec<usize> = piece.features().collect();
    order.sort_by(|&a, &b| {
        let [a, b] = [features[a], features[b]];
        a.kind.cmp(&b.kind).then(a.volume.total_cmp(&b.volume))
    });
    let are_alike = |&a: &usize, &b: &usize| {
        let [a, b] = [features[a], features[b]];
        a.kind == b.kind && b.volume - a.volume <= ALIKE * b.volume
    };
    for pattern in order.chunk_by(are_alike) {
        let is_outer = pattern.iter().any(|&it| grounds[it].is_outer);
        pattern.iter().for_each(|&it| grounds[it].is_outer = is_outer);
    }
}
