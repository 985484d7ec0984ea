//! What the user keeps, drops or calls a port by name.

use bevy_ecs::world::World;
use hybrep_engine::simplification::Grounds;

use super::names::Picked;
use super::workbench::{Subject, Workbench, each};
use crate::request::{GivenPort, Request};

/// Applies the user's patterns. Returns a finding for each that picks nothing.
pub(super) fn obey(
    world: &World,
    request: &Request,
    grounds: &mut [Grounds],
) -> Vec<(String, &'static str)> {
    let (bench, subjects) = (world.resource::<Workbench>(), each::<Subject>(world));
    let mut unmet = Vec::new();
    let mut pick = |role: &str, pattern: &str| {
        let picked = Picked::new(world, pattern);
        unmet.extend(
            picked.is_empty().then(|| (format!("{role} {pattern:?}"), "nothing has such a name")),
        );
        picked
    };
    let ports = request.ports.iter().filter_map(|port| match port {
        GivenPort::Named(pattern) => Some((pattern, true)),
        GivenPort::At(..) => None,
    });
    for (pattern, is_port) in ports.chain(request.keep.iter().map(|pattern| (pattern, false))) {
        let picked = pick(if is_port { "port" } else { "keep" }, pattern);
        for (index, grounds) in grounds.iter_mut().enumerate() {
            let is_reached = picked.reaches(bench, index, subjects[index]);
            grounds.is_kept |= is_reached;
            grounds.is_port |= is_reached && is_port;
        }
    }
    for pattern in &request.drop {
        let picked = pick("drop", pattern);
        for (index, grounds) in grounds.iter_mut().enumerate() {
            grounds.is_dropped |= picked.covers(bench, index, subjects[index]);
        }
    }
    // A feature that is kept would otherwise go with its body.
    let mut carries = vec![false; bench.instances.len()];
    for (grounds, subject) in grounds.iter().zip(&subjects) {
        if grounds.is_kept && matches!(subject, Subject::Faces(_)) {
            let occupants = bench.occupants(subject);
            let is_one_kept = |&it: &u32| carries[it as usize];
            if !occupants.iter().any(is_one_kept) {
                occupants.iter().for_each(|&it| carries[it as usize] = true);
            }
        }
    }
    for (grounds, subject) in grounds.iter_mut().zip(&subjects) {
        let is_whole = !matches!(subject, Subject::Faces(_));
        grounds.is_kept |=
            is_whole && bench.occupants(subject).iter().any(|&it| carries[it as usize]);
    }
    unmet
}
