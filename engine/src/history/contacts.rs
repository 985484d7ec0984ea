//! Which additive features hold each other: the paper's feature adjacency graph.

use rayon::prelude::*;

use super::booleans::Volume;
use crate::topology::Groups;

/// Tells which features can go without the solid falling apart.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Contacts {
    /// With every later cut made, and with none. What holds in both holds with some of them.
    pub(super) graphs: [Graph; 2],
}

/// The separate pieces of the additive features, and the pairs that fuse.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(super) struct Graph {
    /// The feature of each piece.
    owners: Vec<usize>,
    links: Vec<[u32; 2]>,
}

impl Contacts {
    /// Whether those that are `kept`, but for `feature`, leave some material, and in no more pieces
    /// than with it.
    pub(crate) fn may_remove(&self, kept: &[bool], feature: usize) -> bool {
        self.graphs.iter().all(|graph| {
            let without = graph.pieces(|other| kept[other] && other != feature);
            (1..=graph.pieces(|other| kept[other])).contains(&without)
        })
    }
}

impl Graph {
    pub fn new(features: impl Iterator<Item = (usize, Volume)>) -> Self {
        let pieces =
            features.flat_map(|(owner, it)| it.pieces().into_iter().map(move |it| (owner, it)));
        let (owners, pieces): (Vec<usize>, Vec<Volume>) = pieces.unzip();
        let (owned, pieces) = (&owners, &pieces);
        let links = (0..pieces.len()).into_par_iter().flat_map_iter(|a| {
            let fuses = move |&b: &usize| {
                owned[a] != owned[b]
                    && pieces[a].may_meet(&pieces[b])
                    && pieces[a].plus(&pieces[b]).pieces().len() == 1
            };
            (0..a).filter(fuses).map(move |b| [a as u32, b as u32])
        });
        Self { links: links.collect(), owners }
    }

    fn pieces(&self, is_kept: impl Fn(usize) -> bool) -> usize {
        let is_there = |piece: u32| is_kept(self.owners[piece as usize]);
        let mut groups = Groups::new(self.owners.len());
        for &[a, b] in self.links.iter().filter(|[a, b]| is_there(*a) && is_there(*b)) {
            groups.join(a, b, false);
        }
        (0..self.owners.len() as u32).filter(|&it| is_there(it) && groups.root(it) == it).count()
    }
}
