//! Changes to a graph. Two that share no vertex and no deleted face can be made in either order.

use std::ops::Range;

use super::structure::Graph;

#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Edit {
    pub deleted_faces: Vec<u32>,
    pub deleted_halves: Vec<u32>,
    /// They are in the stock already.
    pub added_halves: Range<u32>,
    /// Half-edges, and what follows each from now on.
    pub nexts: Vec<[u32; 2]>,
    /// Half-edges, and the vertex that each leaves from now on.
    pub origins: Vec<[u32; 2]>,
    pub merges: Vec<[u32; 2]>,
}

impl Graph {
    pub fn apply(&mut self, edit: &Edit) {
        let count = self.stock.halves.len();
        self.links.next.resize(count, 0);
        self.links.origin.resize(count, 0);
        self.links.is_live.resize(count, false);
        for &face in &edit.deleted_faces {
            self.links.is_deleted[face as usize] = true;
        }
        for &half in &edit.deleted_halves {
            self.links.is_live[half as usize] = false;
        }
        for half in edit.added_halves.clone() {
            let face = self.face_of(half);
            self.links.is_live[half as usize] = true;
            self.links.halves[face as usize].push(half);
        }
        for &[half, next] in &edit.nexts {
            self.links.next[half as usize] = next;
        }
        for &[half, origin] in &edit.origins {
            self.links.origin[half as usize] = origin;
        }
        edit.merges.iter().for_each(|&[a, b]| self.merge(a, b));
    }

    /// Makes two faces one. The earlier stands for both, whatever the order of the merges.
    pub(super) fn merge(&mut self, a: u32, b: u32) {
        let roots = [self.root(a), self.root(b)];
        let [kept, gone] = [roots[0].min(roots[1]), roots[0].max(roots[1])];
        if kept != gone {
            let halves = std::mem::take(&mut self.links.halves[gone as usize]);
            self.links.halves[kept as usize].extend(halves);
        }
        [a, b, gone].into_iter().for_each(|face| self.links.merged[face as usize] = kept);
    }
}
