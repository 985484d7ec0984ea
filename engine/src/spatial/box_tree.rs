//! A bounding volume hierarchy over anything that has a box.

use glam::{DAffine3, DVec3};
use smallvec::{SmallVec, smallvec};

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

/// A node, and the items under it.
#[derive(Clone, Copy)]
struct Branch<'t> {
    node: usize,
    items: &'t [u32],
}

impl Branch<'_> {
    fn children(self) -> Option<[Self; 2]> {
        (self.items.len() > LEAF_ITEMS).then(|| {
            let (first, second) = self.items.split_at(first_half(self.items.len()));
            let later = self.node + 1 + slots(first.len());
            [Self { node: self.node + 1, items: first }, Self { node: later, items: second }]
        })
    }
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

    /// Offers `visit` each item whose box a ray may enter within `reach` times its direction, near
    /// ones first. It returns the reach that is left; a negative one ends the search.
    pub fn cast(
        &self,
        origin: DVec3,
        direction: DVec3,
        mut reach: f64,
        mut visit: impl FnMut(usize, f64) -> f64,
    ) {
        // A zero would make NaN of a ray that lies in the side of a box.
        let inverse = direction.recip().clamp(DVec3::splat(-1e200), DVec3::splat(1e200));
        let entry = |node: usize| {
            let Aabb { min, max } = self.nodes[node];
            let (a, b) = ((min - origin) * inverse, (max - origin) * inverse);
            let near = a.min(b).max_element().max(0.0);
            if near <= a.max(b).min_element() { near } else { f64::NAN }
        };
        let mut waiting: SmallVec<[_; 32]> = smallvec![(entry(0), self.root())];
        while let Some((near, branch)) = waiting.pop() {
            if near <= reach {
                match branch.children() {
                    Some(children) => {
                        let [a, b] = children.map(|child| (entry(child.node), child));
                        waiting.extend_from_slice(&if a.0 <= b.0 { [b, a] } else { [a, b] });
                    }
                    None => {
                        for &item in branch.items {
                            reach = if reach < 0.0 { reach } else { visit(item as usize, reach) };
                        }
                    }
                }
            }
        }
    }

    /// Whether `test` holds for one of its items and one of `other`'s, of those whose boxes may be
    /// within `gap` when `other` is moved by `motion`.
    pub fn any_pair(
        &self,
        other: &Self,
        motion: &DAffine3,
        gap: f64,
        mut test: impl FnMut(usize, usize) -> bool,
    ) -> bool {
        let moved = |branch: Branch| other.nodes[branch.node].transformed(motion);
        let mut waiting = vec![(self.root(), other.root(), moved(other.root()))];
        while let Some((own, theirs, their_box)) = waiting.pop() {
            let own_box = self.nodes[own.node];
            if own_box.gap(their_box) > gap {
                continue;
            }
            let is_larger = (own_box.max - own_box.min).element_sum()
                > (their_box.max - their_box.min).element_sum();
            match (own.children(), theirs.children()) {
                (Some(children), others) if is_larger || others.is_none() => {
                    waiting.extend(children.map(|child| (child, theirs, their_box)));
                }
                (_, Some(children)) => waiting.extend(children.map(|it| (own, it, moved(it)))),
                _ => {
                    let mut pairs =
                        theirs.items.iter().flat_map(|b| own.items.iter().map(move |a| (a, b)));
                    if pairs.any(|(&a, &b)| test(a as usize, b as usize)) {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn root(&self) -> Branch<'_> {
        Branch { node: 0, items: &self.items }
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
