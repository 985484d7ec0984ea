//! The order in which a border is closed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lip::Fate;
use super::reach::Reach;
use super::state::Border;
use crate::geometry::Aabb;

/// A hole is shrunk to a point only if it is below this share of its shell.
const PINHOLE_SHARE: f64 = 0.05;
/// A piece of a lip is a crumb if it is no longer than so many times the gap beside it.
const CRUMB_GAPS: f64 = 2.0;

impl Border<'_> {
    /// Sews, cuts and collapses the lips, moving nothing by much more than `tolerance`.
    pub fn close(&mut self, tolerance: f64) {
        self.free = (0..self.lips.len() as u32).collect();
        let (whole, before) = (self.lips.len(), (self.shells.clone(), self.twisted.clone()));
        let rounds @ [.., widest] = Reach::rounds(tolerance);
        // What the widest round merges may bring more within its reach.
        for reach in rounds.iter().chain([&widest]) {
            let waiting = self.sew_whole_lips(reach);
            if self.cut(&waiting, reach) {
                self.sew_whole_lips(reach);
            }
            self.shrink_crumbs(whole, reach);
        }
        self.shrink_pinholes(&widest);
        (self.shells, self.twisted) = before;
        self.relink();
    }

    /// Two copies of one vertex may each have cut a lip. The piece between them is no longer than
    /// the gaps round it. Pieces follow the first so many `whole` lips.
    fn shrink_crumbs(&mut self, whole: usize, reach: &Reach) {
        for lip in &self.lips[whole..] {
            let mate = match lip.fate {
                Fate::Free => lip,
                Fate::Sewn { with, .. } => &self.lips[with as usize],
                _ => continue,
            };
            let gap = self.closed[lip.face as usize].max(self.closed[mate.face as usize]);
            let limit = reach.looks.min(CRUMB_GAPS * gap);
            if lip.length() <= limit && self.joints.can_merge(lip.ends, limit) {
                self.joints.merge(lip.ends);
            }
        }
    }

    /// Links the faces along the lips that have kept a length. The others say nothing about sides.
    fn relink(&mut self) {
        let mut links = Vec::with_capacity(self.lips.len() / 2);
        for (index, lip) in self.lips.iter().enumerate() {
            if let Fate::Sewn { with, opposed } = lip.fate
                && index < with as usize
                && !lip.vanishes_between(lip.ends.map(|end| self.joints.root(end)))
            {
                links.push((lip.face, with, opposed));
            }
        }
        // In a loop of their own, these reads from all over memory overlap.
        links.iter_mut().for_each(|(_, other, _)| *other = self.lip(*other).face);
        links.into_iter().for_each(|(face, other, opposed)| self.link([face, other], opposed));
    }

    /// Returns the lips that have a match further off.
    fn sew_whole_lips(&mut self, reach: &Reach) -> Vec<u32> {
        self.refresh();
        let (bundles, waiting) = self.bundles(reach);
        self.pair_up(&bundles, reach);
        self.refresh();
        waiting
    }

    pub(super) fn extent_of(&self, chain: &[u32]) -> Aabb {
        chain.iter().map(|&lip| self.lip(lip).extent()).fold(Aabb::EMPTY, Aabb::union)
    }

    /// Closes hairline holes, and those within reach that alone keep a shell open. A hole in one
    /// face was drawn so.
    fn shrink_pinholes(&mut self, reach: &Reach) {
        let (mut pinholes, mut open_anyway) = (Vec::new(), FxHashSet::default());
        for chain in self.chains() {
            let (size, shell) = (self.extent_of(&chain).diagonal(), self.shell_of(chain[0]));
            let is_drawn = chain.iter().all(|&lip| self.lip(lip).face == self.lip(chain[0]).face);
            if size <= if is_drawn { reach.noise } else { reach.takes } {
                pinholes.push((chain, size, shell));
            } else {
                open_anyway.insert(shell);
            }
        }
        pinholes.retain(|(_, size, shell)| *size <= reach.hairline || !open_anyway.contains(shell));
        let mut bounds: FxHashMap<u32, Aabb> =
            pinholes.iter().map(|pinhole| (pinhole.2, Aabb::EMPTY)).collect();
        for face in (0..self.closed.len() as u32).filter(|_| !pinholes.is_empty()) {
            if let Some(bounds) = bounds.get_mut(&self.shells.root(face)) {
                *bounds = bounds.union(self.fabric.bounds(face));
            }
        }
        for (chain, size, shell) in pinholes {
            let ends: Vec<u32> = chain.iter().flat_map(|&lip| self.lip(lip).ends).collect();
            if size < PINHOLE_SHARE * bounds[&shell].diagonal()
                && ends.iter().all(|&end| self.joints.can_merge([ends[0], end], 2.0 * reach.looks))
            {
                ends.iter().for_each(|&end| self.joints.merge([ends[0], end]));
                for lip in chain {
                    self.lips[lip as usize].fate = Fate::Collapsed;
                    self.note_closed(lip, size);
                }
            }
        }
        self.refresh();
    }
}
