//! Decides which lips of a bundle belong together, so that parts which touch stay apart.
//!
//! Round an edge, material and air take turns. Two faces that lie on each other have material on
//! both sides, which tells the inside of all the others whichever way the file has them.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bundles::{Bundle, Link};
use super::lip::{FOLDED, Fate};
use super::reach::Reach;
use super::state::Border;

/// Faces that open by less than this are copies of each other, and no cusp.
const COINCIDENT: f64 = 1e-3;

/// A face as seen along the edge.
#[derive(Clone, Copy)]
struct Spoke {
    lip: u32,
    /// Spokes that lie on each other have the same number, which rises round the edge.
    cluster: usize,
    shell: u32,
    /// Whether its inside comes after it, if its shell's root faces outward.
    leads: bool,
}

type Wheel = SmallVec<[Spoke; 4]>;

impl Border<'_> {
    pub(super) fn pair_up(&mut self, bundles: &[Bundle], reach: &Reach) {
        /// So many pairs are fetched at once, so that their waits for memory overlap.
        const BATCH: usize = 256;
        let mut is_done = Vec::with_capacity(bundles.len());
        for batch in bundles.chunks(BATCH) {
            let seam = |bundle: &Bundle| {
                let Link { pair, gap, may_meet } = bundle.links[0];
                (may_meet && bundle.lips.len() == 2).then(|| self.seam(pair, gap))
            };
            for seam in batch.iter().map(seam).collect::<Vec<_>>() {
                is_done.push(seam.is_some_and(|seam| self.close_seam(seam, reach)));
            }
        }
        let left = bundles.iter().zip(is_done).filter(|(_, is_done)| !is_done);
        let left: Vec<&Bundle> = left.map(|(bundle, _)| bundle).collect();
        let crowded: Vec<&Bundle> = left.iter().copied().filter(|it| it.lips.len() > 2).collect();
        let wheels: Vec<Wheel> = crowded.iter().map(|bundle| self.wheel(bundle)).collect();
        let mut outward = self.votes(&wheels);
        for (bundle, wheel) in crowded.iter().zip(&wheels) {
            if !self.has_narrow_face(bundle) {
                self.pair_within_shells(bundle, wheel, reach);
                if wheel.len() % 2 == 0 {
                    self.pair_across_material(bundle, wheel, &mut outward, reach);
                }
            }
        }
        crowded.iter().for_each(|bundle| self.pair_greedily(bundle, reach));
        left.iter().flat_map(|bundle| &bundle.links).for_each(|link| self.pair_cusp(link, reach));
    }

    fn wheel(&mut self, bundle: &Bundle) -> Wheel {
        let axis = self.lip(bundle.lips[0]).tangent;
        let (x, y) = axis.any_orthonormal_pair();
        let angle =
            |&lip: &u32| (self.lip(lip).inward.dot(y).atan2(self.lip(lip).inward.dot(x)), lip);
        let mut angles: SmallVec<[(f64, u32); 4]> = bundle.lips.iter().map(angle).collect();
        angles.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = angles.len();
        let step = |angles: &[(f64, u32)], to: usize| {
            (angles[to].0 - angles[(to + count - 1) % count].0).rem_euclid(TAU)
        };
        let first = (0..count).find(|&to| step(&angles, to) > FOLDED).unwrap_or(0);
        angles.rotate_left(first);
        let mut cluster = 0;
        let spoke = |place: usize| {
            cluster += usize::from(step(&angles, place) > FOLDED);
            let lip = &self.lips[angles[place].1 as usize];
            let (shell, turned) = self.shells.find(lip.face);
            let leads = (lip.tangent.dot(axis) < 0.0) != turned;
            Spoke { lip: angles[place].1, cluster, shell, leads }
        };
        (0..count).map(spoke).collect()
    }

    /// For shells of which the wheels tell, whether the root faces outward.
    fn votes(&self, wheels: &[Wheel]) -> FxHashMap<u32, bool> {
        let mut votes = FxHashMap::<u32, i32>::default();
        for wheel in wheels.iter().filter(|wheel| wheel.len() % 2 == 0) {
            let next = |place: usize| wheel[(place + 1) % wheel.len()];
            let twins = (0..wheel.len()).find(|&place| next(place).cluster == wheel[place].cluster);
            // Else the two faces of one shell hold its material between them.
            let own = (0..wheel.len()).find(|&place| next(place).shell == wheel[place].shell);
            let Some(leader) = twins.map(|place| place + 1).or(own) else { continue };
            for (place, spoke) in wheel.iter().enumerate() {
                if wheel.iter().filter(|other| other.cluster == spoke.cluster).count() == 1 {
                    let agrees = spoke.leads == (place % 2 == leader % 2);
                    *votes.entry(spoke.shell).or_default() += if agrees { 1 } else { -1 };
                }
            }
        }
        votes.into_iter().map(|(shell, votes)| (shell, votes >= 0)).collect()
    }

    /// Whether both sides of one face are in the bundle, and it lies between the others.
    fn has_narrow_face(&self, bundle: &Bundle) -> bool {
        bundle.links.iter().any(|link| {
            let [a, b] = link.pair.map(|lip| self.lip(lip));
            a.face == b.face && !self.fabric.may_wrap(a.face, a.length())
        })
    }

    fn join_in(&mut self, bundle: &Bundle, pair: [u32; 2], reach: &Reach) -> bool {
        let sorted = [pair[0].min(pair[1]), pair[0].max(pair[1])];
        let link = bundle.links.iter().find(|link| link.pair == sorted);
        let gap = link.unwrap_or(&bundle.links[bundle.links.len() - 1]).gap;
        self.may_meet(pair, gap, reach) && self.join(pair, gap, reach)
    }

    fn pair_within_shells(&mut self, bundle: &Bundle, wheel: &Wheel, reach: &Reach) {
        for spoke in wheel {
            let kin: Wheel =
                wheel.iter().copied().filter(|other| other.shell == spoke.shell).collect();
            if let [a, b] = kin[..]
                && a.leads != b.leads
            {
                self.join_in(bundle, [a.lip, b.lip], reach);
            }
        }
    }

    fn pair_across_material(
        &mut self,
        bundle: &Bundle,
        wheel: &Wheel,
        outward: &mut FxHashMap<u32, bool>,
        reach: &Reach,
    ) {
        let mut left: SmallVec<[(usize, bool, u32); 4]> = SmallVec::new();
        for spoke in wheel {
            let is_twin = |other: &&Spoke| other.cluster == spoke.cluster && other.lip != spoke.lip;
            let twin_leads = (wheel.iter().filter(is_twin))
                .find_map(|twin| Some(twin.leads == *outward.get(&twin.shell)?));
            // With nothing else to go by, the file is right.
            let guess = twin_leads.is_none_or(|twin_leads| spoke.leads != twin_leads);
            let leads = spoke.leads == *outward.entry(spoke.shell).or_insert(guess);
            if self.lip(spoke.lip).fate == Fate::Free {
                left.push((spoke.cluster, leads, spoke.lip));
            }
        }
        left.sort_unstable();
        for (place, &(_, leads, lip)) in left.iter().enumerate() {
            let (_, next_leads, next) = left[(place + 1) % left.len()];
            if leads && !next_leads {
                self.join_in(bundle, [lip, next], reach);
            }
        }
    }

    /// The closest pairs first; among equals those of one shell, and then the flattest.
    fn pair_greedily(&mut self, bundle: &Bundle, reach: &Reach) {
        let is_narrow = self.has_narrow_face(bundle);
        let sides = |border: &Self, lip: u32| {
            bundle
                .lips
                .iter()
                .filter(|&&other| border.lip(other).face == border.lip(lip).face)
                .count()
        };
        let mut ranked: SmallVec<[_; 6]> = SmallVec::new();
        for link @ &Link { pair: [a, b], gap, may_meet } in &bundle.links {
            if may_meet {
                // A narrow face must be sewn in, and not be left out by its neighbours.
                let skips = is_narrow && sides(self, a) == sides(self, b);
                let is_foreign = self.shell_of(a) != self.shell_of(b);
                let flatness = (self.opening(link.pair) / FOLDED).round() as i32;
                ranked.push((
                    skips,
                    gap.max(reach.noise).to_bits(),
                    is_foreign,
                    -flatness,
                    link.pair,
                ));
            }
        }
        ranked.sort_unstable();
        for (.., pair) in ranked {
            self.join_in(bundle, pair, reach);
        }
    }

    /// Faces that lie on each other meet only where nothing else would close the edge, and where
    /// they are too close to be the sides of a thin wall.
    fn pair_cusp(&mut self, &Link { pair, gap, .. }: &Link, reach: &Reach) {
        let [a, b] = pair.map(|lip| self.lip(lip));
        if a.fate != Fate::Free || b.fate != Fate::Free || a.face == b.face {
            return;
        }
        let [first, second] = [a.ends, b.ends].map(|ends| {
            let [start, end] = ends.map(|vertex| self.joints.root(vertex));
            [start.min(end), start.max(end)]
        });
        let is_cusp = if self.shell_of(pair[0]) == self.shell_of(pair[1]) {
            gap <= reach.hairline || first == second
        } else {
            gap <= reach.noise && self.opening(pair) > COINCIDENT
        };
        if is_cusp {
            self.join(pair, gap, reach);
        }
    }
}
