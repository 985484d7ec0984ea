//! What a pattern picks.

use bevy_ecs::entity::Entity;
use bevy_ecs::world::World;
use hybrep_engine::model::{Name, Placed};
use hybrep_engine::simplification::Label;
use wildmatch::WildMatch;

use super::workbench::{Subject, Workbench, each};

/// The features that a pattern names, and the occupants that are in something that it names.
pub(super) struct Picked {
    pub features: Vec<bool>,
    pub occupants: Vec<bool>,
}

impl Picked {
    pub fn new(world: &World, pattern: &str) -> Self {
        let bench = world.resource::<Workbench>();
        let glob = WildMatch::new_case_insensitive(pattern);
        let fits = |name: &str| !name.is_empty() && glob.matches(name);
        let is_qualified = pattern.contains('/');
        let (tops, mut instances) = (top_level(&bench.placed), Vec::<bool>::new());
        for (placed, top) in bench.placed.iter().zip(tops) {
            // `Pump*` is not meant for the "Pump skid" that holds everything.
            let is_named = top.is_some()
                && [placed.instance, placed.part].iter().any(|&it| fits(name_of(world, it)));
            instances.push(is_named || placed.parent.is_some_and(|parent| instances[parent]));
        }
        let mut occupants: Vec<bool> = bench.instances.iter().map(|&it| instances[it]).collect();
        for piece in &bench.bodies {
            if [piece.member.body, piece.member.part].iter().any(|&it| fits(name_of(world, it))) {
                piece.occupants.iter().for_each(|&it| occupants[it as usize] = true);
            }
        }
        let is_named = |label: &Label| {
            [&label.name, &label.kind]
                .into_iter()
                .any(|name| fits(name) || (is_qualified && fits(&format!("{}/{name}", label.part))))
        };
        Self { features: each(world).into_iter().map(is_named).collect(), occupants }
    }

    pub fn is_empty(&self) -> bool {
        !self.features.contains(&true) && !self.occupants.contains(&true)
    }

    /// Whether a feature is named, or is on or in something that is.
    pub fn reaches(&self, bench: &Workbench, index: usize, subject: &Subject) -> bool {
        self.features[index]
            || bench.occupants(subject).iter().any(|&it| self.occupants[it as usize])
    }

    /// Whether a feature is named, or is a body or part that is wholly in something that is.
    pub fn covers(&self, bench: &Workbench, index: usize, subject: &Subject) -> bool {
        let mut occupants = bench.occupants(subject).iter();
        self.features[index]
            || (!matches!(subject, Subject::Faces(_))
                && occupants.all(|&it| self.occupants[it as usize]))
    }
}

/// For each instance, the component that it is in: its ancestor just below the first branching of the
/// tree. None for those above, which hold everything.
pub(crate) fn top_level(placed: &[Placed]) -> Vec<Option<usize>> {
    let mut children = vec![0_usize; placed.len() + 1];
    let slot = |parent: Option<usize>| parent.map_or(0, |parent| parent + 1);
    placed.iter().for_each(|it| children[slot(it.parent)] += 1);
    let mut tops: Vec<Option<usize>> = Vec::with_capacity(placed.len());
    for (index, it) in placed.iter().enumerate() {
        let is_top = children[slot(it.parent)] > 1 || children[index + 1] == 0;
        tops.push(it.parent.and_then(|parent| tops[parent]).or(is_top.then_some(index)));
    }
    tops
}

pub(crate) fn name_of(world: &World, entity: Entity) -> &str {
    world.get::<Name>(entity).map_or("", |name| &name.0)
}

/// An instance with no name takes its part's.
pub(super) fn shown_name<'w>(world: &'w World, placed: &Placed) -> &'w str {
    match name_of(world, placed.instance) {
        "" => name_of(world, placed.part),
        name => name,
    }
}
