//! Finds the free lips that run the same way between the same places.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::reach::{LIKENESS, MOST_RIVALS, RIVALRY, Reach};
use super::state::Border;
use crate::geometry::Aabb;
use crate::spatial::BoxTree;
use crate::topology::Groups;

/// Two like lips.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub pair: [u32; 2],
    pub gap: f64,
    /// Whether they could be an ordinary edge or a seam.
    pub may_meet: bool,
}

/// The lips along one edge: two, or more where parts touch.
#[derive(Clone, Debug, Default)]
pub(super) struct Bundle {
    pub lips: SmallVec<[u32; 2]>,
    /// The closest first.
    pub links: SmallVec<[Link; 1]>,
}

impl Border<'_> {
    /// The bundles that are close enough to sew, the closest first, and the lips of those that must
    /// wait for a later round.
    pub(super) fn bundles(&self, reach: &Reach) -> (Vec<Bundle>, Vec<u32>) {
        let links = self.links(reach);
        let mut nearest = vec![f64::INFINITY; self.free.len()];
        for link in links.iter().filter(|link| link.may_meet) {
            for place in link.pair {
                nearest[place as usize] = nearest[place as usize].min(link.gap);
            }
        }
        let is_close = |link: &&Link| {
            let [a, b] = link.pair.map(|place| nearest[place as usize]);
            link.gap <= reach.noise.max(RIVALRY * a.min(b))
        };
        let mut groups = Groups::new(self.free.len());
        for link in links.iter().filter(is_close) {
            groups.join(link.pair[0], link.pair[1], false);
        }
        let (mut bundles, mut bundle_of) =
            (Vec::<Bundle>::with_capacity(links.len()), vec![u32::MAX; self.free.len()]);
        for link in links.iter().filter(is_close) {
            let index = &mut bundle_of[groups.root(link.pair[0]) as usize];
            if *index == u32::MAX {
                *index = bundles.len() as u32;
                bundles.push(Bundle::default());
            }
            let (bundle, pair) = (&mut bundles[*index as usize], self.lips_of(link));
            bundle.lips.extend(pair);
            bundle.links.push(Link { pair, ..*link });
        }
        let mut waiting = Vec::new();
        bundles.retain_mut(|bundle| {
            bundle.lips.sort_unstable();
            bundle.lips.dedup();
            bundle.links.sort_by(|a, b| a.gap.total_cmp(&b.gap));
            let ordinary = bundle.links.iter().find(|link| link.may_meet);
            let is_pile = bundle.lips.len() > MOST_RIVALS;
            let is_due = !is_pile && ordinary.unwrap_or(&bundle.links[0]).gap <= reach.takes;
            if !is_due {
                waiting.extend(&bundle.lips);
            }
            is_due
        });
        // Within the noise, the order of the faces is kinder to the cache.
        bundles.sort_by(|a, b| {
            a.links[0].gap.max(reach.noise).total_cmp(&b.links[0].gap.max(reach.noise))
        });
        (bundles, waiting)
    }

    fn lips_of(&self, link: &Link) -> [u32; 2] {
        link.pair.map(|place| self.free[place as usize])
    }

    /// Every pair of like lips, by their places among the free ones.
    fn links(&self, reach: &Reach) -> Vec<Link> {
        let link = |pair: [u32; 2]| {
            let lips = pair.map(|place| self.free[place as usize]);
            let gap = self.likeness(lips, self.limit(lips[0], reach))?;
            Some(Link { pair, gap, may_meet: self.may_meet(lips, gap, reach) })
        };
        let links: Vec<Option<Link>> =
            self.neighbours(reach).into_par_iter().with_min_len(8).map(link).collect();
        links.into_iter().flatten().collect()
    }

    /// How far from a lip another may be, and still be like it.
    fn limit(&self, lip: u32, reach: &Reach) -> f64 {
        reach.looks.min(LIKENESS * self.lip(lip).length())
    }

    /// The rising pairs of places whose lips have their centres within the first one's limit. The
    /// search looks at no lip, since those of a large model lie far apart in memory.
    fn neighbours(&self, reach: &Reach) -> Vec<[u32; 2]> {
        /// So many searches make a task.
        const BATCH: usize = 256;
        let ball = |(place, &lip): (usize, &u32)| {
            let [start, end] = self.lip(lip).ends.map(|end| self.joints.point(end));
            (place as u32, start.midpoint(end), self.limit(lip, reach))
        };
        let mut balls: Vec<_> =
            self.free.par_iter().enumerate().with_min_len(1024).map(ball).collect();
        let tree = BoxTree::sorting(&mut balls, |ball| Aabb { min: ball.1, max: ball.1 });
        let of_batch = |batch: &[(u32, DVec3, f64)]| {
            let mut pairs = Vec::with_capacity(batch.len());
            for &(place, centre, limit) in batch {
                let most = pairs.len() + MOST_RIVALS;
                tree.search(centre, limit + f64::MIN_POSITIVE.sqrt(), |other, left| {
                    let (other, its_centre, _) = balls[other];
                    if other > place && its_centre.distance(centre) <= limit {
                        pairs.push([place, other]);
                    }
                    if pairs.len() < most { left } else { 0.0 }
                });
            }
            pairs
        };
        let mut pairs = balls.par_chunks(BATCH).map(of_batch).collect::<Vec<_>>().concat();
        pairs.par_sort_unstable();
        pairs
    }

    /// The distance between two lips and between their ends, unless it is above `limit`.
    fn likeness(&self, pair: [u32; 2], limit: f64) -> Option<f64> {
        let [a, b] = pair.map(|lip| self.lip(lip));
        let (opposed, limit) = (a.tangent.dot(b.tangent) < 0.0, limit.min(LIKENESS * b.length()));
        let apart = |end: usize| {
            let other = b.ends[end ^ usize::from(opposed)];
            self.joints.point(a.ends[end]).distance(self.joints.point(other))
        };
        let at_ends = Some(apart(0).max(apart(1))).filter(|&gap| gap <= limit)?;
        if a.is_straight() && b.is_straight() {
            return Some(at_ends);
        }
        Some(a.distance(b, opposed, limit)?.max(at_ends))
    }
}
