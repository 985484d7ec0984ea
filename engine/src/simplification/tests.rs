use glam::{DAffine3, DVec3};

use super::*;
use crate::features::{Obstacle, decompose};
use crate::meshing::body_bounds;
use crate::spatial::Occupant;
use crate::testing::shapes::Builder;

fn item(rank: usize, target: Target) -> Item {
    Item {
        component: 0,
        rank,
        is_protected: false,
        is_dropped: false,
        obstacle: None,
        target,
        needs: Vec::new(),
        mates: Vec::new(),
    }
}

/// Features of body 0, the most important first.
fn features(count: usize) -> Vec<Item> {
    (1..=count).map(|rank| item(rank, Target::Body(0))).collect()
}

/// Each node places a body of its own.
fn assembly(nodes: usize, links: &[[u32; 2]]) -> Assembly {
    let mut contacts = vec![Vec::new(); nodes];
    for &[a, b] in links {
        contacts[a as usize].push(b);
        contacts[b as usize].push(a);
    }
    Assembly { bodies: (0..nodes).collect(), contacts, ..Assembly::default() }
}

fn gone(fates: &[Fate]) -> Vec<usize> {
    (0..fates.len()).filter(|&index| fates[index].is_gone()).collect()
}

#[test]
fn each_component_loses_its_own_least_important_features() {
    let mut items = features(8);
    assert_eq!(gone(&select(&items, &assembly(1, &[]), &[75.0])), [6, 7]);
    items[..4].iter_mut().for_each(|item| item.component = 1);
    assert_eq!(gone(&select(&items, &assembly(1, &[]), &[75.0, 50.0])), [2, 3, 7]);
}

#[test]
fn a_feature_that_cannot_go_leaves_its_turn_to_the_next() {
    let mut items = features(5);
    (items[4].is_protected, items[3].obstacle) = (true, Some(Obstacle::Collision));
    items[2].needs = vec![0];
    let skipped = Fate::Skipped(Obstacle::Collision);
    assert_eq!(
        select(&items, &assembly(1, &[]), &[80.0]),
        [Fate::Kept, Fate::Removed, Fate::Waiting(0), skipped, Fate::Protected]
    );
    assert_eq!(gone(&select(&items, &assembly(1, &[]), &[0.0])), [0, 1, 2]);
}

#[test]
fn a_dropped_feature_goes_at_any_level_with_those_that_it_needs() {
    let mut items = features(3);
    (items[1].is_dropped, items[1].needs) = (true, vec![0]);
    assert_eq!(gone(&select(&items, &assembly(1, &[]), &[100.0])), [0, 1]);
}

#[test]
fn a_hole_stays_as_long_as_the_bolt_in_it_does() {
    let mut items =
        vec![item(3, Target::Body(0)), item(2, Target::Nodes(vec![1])), item(1, Target::Body(1))];
    items[0].mates = vec![[0, 1]];
    let joined = assembly(2, &[[0, 1]]);
    assert_eq!(
        select(&items, &joined, &[0.0]),
        [Fate::Removed, Fate::Removed, Fate::RemovedWithPart]
    );
    items[1].is_protected = true;
    assert_eq!(select(&items, &joined, &[0.0])[0], Fate::Mating);
}

#[test]
fn no_level_of_any_assembly_leaves_a_part_floating() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..200 {
        let mut links: Vec<[u32; 2]> = (1..12).map(|node| [random.u32(..node), node]).collect();
        links.extend((0..3).map(|_| [random.u32(..6), random.u32(6..12)]));
        let part = |node: u32| item(random.usize(1..=12), Target::Nodes(vec![node]));
        let (items, joined): (Vec<Item>, _) = ((0..12).map(part).collect(), assembly(12, &links));
        for (percent, kept) in [(75.0, 9), (50.0, 6), (25.0, 3), (0.0, 1)] {
            let fates = select(&items, &joined, &[percent]);
            let mut reached = vec![fates.iter().position(|fate| !fate.is_gone()).unwrap() as u32];
            for step in 0..kept {
                let beside = reached.get(step).map_or(&[][..], |&it| &joined.contacts[it as usize]);
                for &other in beside {
                    if !fates[other as usize].is_gone() && !reached.contains(&other) {
                        reached.push(other);
                    }
                }
            }
            assert_eq!((reached.len(), gone(&fates).len()), (kept, 12 - kept), "{links:?}");
        }
    }
}

/// Cubes by their lowest corners and their sizes.
fn cubes(all: &[([f64; 3], f64)]) -> Surroundings {
    let shape = |&(_, size): &([f64; 3], f64)| {
        let mut builder = Builder::default();
        builder.cuboid(DVec3::ZERO, DVec3::splat(size));
        let diagonal = body_bounds(&builder.0).diagonal();
        decompose(builder.0, diagonal).2
    };
    let place =
        |index: usize| Occupant::new(index, DAffine3::from_translation(all[index].0.into()));
    Surroundings::new(all.iter().map(shape).collect(), (0..all.len()).map(place).collect())
}

/// A large cube, one inside it, one on top, and one that hovers beside that.
fn stack() -> Surroundings {
    cubes(&[([0.0; 3], 10.0), ([4.0; 3], 2.0), ([2.0, 2.0, 10.0], 3.0), ([6.0, 6.0, 10.5], 1.0)])
}

#[test]
fn only_what_is_shut_in_is_hidden() {
    let (stack, all) = (stack(), [0, 1, 2, 3]);
    assert_eq!(all.map(|it| stack.is_hidden(it)), [false, true, false, false]);
    assert_eq!(all.map(|it| stack.is_outermost(it)), [true, false, true, false]);
    let shares = stack.prominence();
    assert!(shares[0] > 0.8 && shares[2] > shares[3] && shares[1] == 0.0, "{shares:?}");
}

#[test]
fn bodies_are_in_contact_where_their_surfaces_meet() {
    assert_eq!(stack().contacts(), [vec![2], vec![], vec![0], vec![]]);
}

#[test]
fn a_given_port_is_on_the_bodies_that_it_reaches() {
    let at = |point: [f64; 3], radius: Option<f64>| stack().port_at(point.into(), radius).1;
    assert_eq!(at([3.0, 3.0, 13.2], None), [2]);
    assert_eq!(at([6.5, 6.5, 10.3], Some(0.4)), [0, 3]);
    assert_eq!(at([500.0, 0.0, 0.0], None), [0_usize; 0]);
}
