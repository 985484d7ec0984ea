//! A bounding volume hierarchy over anything that has a box.

use glam::DVec3;

use crate::geometry::Aabb;

const LEAF_ITEMS: usize = 4;
/// Smaller subtrees are not worth handing to another thread.
const PARALLEL_ITEMS: usize = 4096;

/// Each node halves its items, so the shape of the tree follows from their number alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoxTree {
    /// Depth first.
    nodes: Vec<Aabb>,
    items: Vec<u32>,
}

/// The slots that a subtree of this many items takes.
fn slots(items: usize) -> usize {
    2 * items.div_ceil(LEAF_ITEMS).max(1) - 1
}

/// How many of a node's items go to its first child: whole leaves.
fn first_half(items: usize) -> usize {
    items.div_ceil(LEAF_ITEMS) / 2 * LEAF_ITEMS
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Aabb>) -> Self {
        let mut items: Vec<(Aabb, u32)> = boxes.zip(0..).collect();
        let nodes = nodes(&mut items, |item| item.0);
        Self { nodes, items: items.into_iter().map(|item| item.1).collect() }
    }

    /// Puts `items` in the tree's [order](Self::order), and numbers them so. It needs no copy of
    /// them, and each then lies beside its neighbours in memory.
    pub fn sorting<T: Send>(items: &mut [T], box_of: impl Fn(&T) -> Aabb + Sync) -> Self {
        Self { nodes: nodes(items, box_of), items: (0..items.len() as u32).collect() }
    }

    pub fn bounds(&self) -> Aabb {
        self.nodes.first().copied().unwrap_or_default()
    }

    /// The items, each close to the one before. Searches from them in this order share their paths.
    pub fn order(&self) -> &[u32] {
        &self.items
    }

    /// Offers `visit` each item whose box may be nearer to `point` than `reach`, near ones first.
    /// It returns the reach that is left.
    pub fn search(&self, point: DVec3, reach: f64, mut visit: impl FnMut(usize, f64) -> f64) {
        self.descend(0, &self.items, point, &mut { reach }, &mut visit);
    }

    /// Offers `visit` each item whose box may touch `region`.
    pub fn overlapping(&self, region: Aabb, visit: &mut impl FnMut(usize)) {
        self.overlap(0, &self.items, region, visit);
    }

    fn overlap(&self, node: usize, items: &[u32], region: Aabb, visit: &mut impl FnMut(usize)) {
        let Aabb { min, max } = self.nodes[node];
        if (min.cmpgt(region.max) | max.cmplt(region.min)).any() {
            return;
        }
        if items.len() <= LEAF_ITEMS {
            return items.iter().for_each(|&item| visit(item as usize));
        }
        let (first, second) = items.split_at(first_half(items.len()));
        self.overlap(node + 1, first, region, visit);
        self.overlap(node + 1 + slots(first.len()), second, region, visit);
    }

    fn descend(
        &self,
        node: usize,
        items: &[u32],
        point: DVec3,
        reach: &mut f64,
        visit: &mut impl FnMut(usize, f64) -> f64,
    ) {
        if items.len() <= LEAF_ITEMS {
            items.iter().for_each(|&item| *reach = visit(item as usize, *reach));
            return;
        }
        let (first, second) = items.split_at(first_half(items.len()));
        let child = |node: usize, items| {
            let Aabb { min, max } = self.nodes[node];
            ((min - point).max(point - max).max(DVec3::ZERO).length_squared(), node, items)
        };
        let (a, b) = (child(node + 1, first), child(node + 1 + slots(first.len()), second));
        for (gap_squared, node, items) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if gap_squared < *reach * *reach {
                self.descend(node, items, point, reach, visit);
            }
        }
    }
}

fn nodes<T: Send>(items: &mut [T], box_of: impl Fn(&T) -> Aabb + Sync) -> Vec<Aabb> {
    let mut nodes = vec![Aabb::EMPTY; slots(items.len())];
    build(&mut nodes, items, &box_of);
    nodes
}

fn build<T: Send>(nodes: &mut [Aabb], items: &mut [T], box_of: &(impl Fn(&T) -> Aabb + Sync)) {
    let count = items.len();
    if count <= LEAF_ITEMS {
        nodes[0] = items.iter().map(box_of).fold(Aabb::EMPTY, Aabb::union);
        return;
    }
    let twice_centre = |item: &T| box_of(item).min + box_of(item).max;
    let centres = Aabb::of(items.iter().map(twice_centre));
    let axis = (centres.max - centres.min).max_position();
    let place = |item: &T| twice_centre(item)[axis];
    items.select_nth_unstable_by(first_half(count), |a, b| place(a).total_cmp(&place(b)));
    let (first, second) = items.split_at_mut(first_half(count));
    let (own, below) = nodes.split_at_mut(1);
    let (left, right) = below.split_at_mut(slots(first.len()));
    if count < PARALLEL_ITEMS {
        build(left, first, box_of);
        build(right, second, box_of);
    } else {
        rayon::join(|| build(left, first, box_of), || build(right, second, box_of));
    }
    own[0] = left[0].union(right[0]);
}
