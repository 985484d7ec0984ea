//! Takes out the edges and vertices that part nothing.

use super::structure::Graph;
use crate::geometry::Surface;

impl Graph {
    /// Merges neighbours that lie on one analytic surface, drops their seams, and joins edges that
    /// continue each other. A hole is then one face between two circles, whoever exported it.
    pub fn tidy(&mut self) {
        let live: Vec<u32> = (0..self.links.is_live.len() as u32)
            .filter(|&half| self.links.is_live[half as usize])
            .collect();
        let mut previous = vec![0; self.links.next.len()];
        live.iter().for_each(|&half| previous[self.next(half) as usize] = half);
        for &half in &live {
            let Some(twin) = self.twin(half).filter(|&twin| twin > half) else { continue };
            let [left, right] = [half, twin].map(|half| self.face_of(half));
            if self.surface(left).is_some_and(Surface::is_analytic) && self.are_alike(left, right) {
                self.link(previous[half as usize], self.next(twin), &mut previous);
                self.link(previous[twin as usize], self.next(half), &mut previous);
                self.retire(half, twin);
                self.merge(left, right);
            }
        }
        for &half in &live {
            while self.links.is_live[half as usize] && self.absorb_next(half, &mut previous) {}
        }
    }

    fn absorb_next(&mut self, half: u32, previous: &mut [u32]) -> bool {
        let next = self.next(half);
        let (Some(twin), Some(next_twin)) = (self.twin(half), self.twin(next)) else {
            return false;
        };
        if next == half || next == twin || self.next(next_twin) != twin || !self.runs_on(half, next)
        {
            return false;
        }
        self.links.origin[twin as usize] = self.origin(next_twin);
        self.link(half, self.next(next), previous);
        self.link(previous[next_twin as usize], twin, previous);
        self.retire(next, next_twin);
        true
    }

    fn link(&mut self, from: u32, to: u32, previous: &mut [u32]) {
        self.links.next[from as usize] = to;
        previous[to as usize] = from;
    }

    fn retire(&mut self, half: u32, twin: u32) {
        self.links.is_live[half as usize] = false;
        self.links.is_live[twin as usize] = false;
    }
}
