use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::half_edges::{NONE, Triangulation, next, previous};
use super::insertion::Location;
use super::predicates::orientation;

/// The labels of two constraints that cross.
pub(crate) type Crossing = [u32; 2];

/// What lies between a vertex and the one that a constraint must reach.
enum Way {
    /// This half-edge leads there, or to a vertex exactly on the way.
    Along(u32),
    /// These free edges are crossed before this vertex, which is the goal or exactly on the way.
    Through(VecDeque<[u32; 2]>, u32),
    /// This vertex is on the way but for rounding. Passing through it makes constraints that nearly
    /// overlap share their edges, where they would otherwise cross at no clear point.
    Via(u32),
    /// This constrained half-edge is crossed.
    Blocked(u32),
}

impl Triangulation {
    /// Makes the segment between two vertices a chain of constrained edges.
    ///
    /// Where it crosses an earlier constraint, the pair is added to `crossings`, and both are bent
    /// through a new vertex. Returns whether it became at most one edge.
    pub fn constrain(
        &mut self,
        [from, to]: [u32; 2],
        label: u32,
        crossings: &mut Vec<Crossing>,
    ) -> bool {
        let mut steps = 0;
        let (mut at, mut goal, mut later) = (from, to, Vec::new());
        let patience = 4 * self.points.len();
        loop {
            if at == goal {
                let Some(further) = later.pop() else { return steps <= 1 };
                goal = further;
                continue;
            }
            steps += 1;
            match self.way(at, goal) {
                Way::Along(edge) => {
                    self.fix(edge, label);
                    at = self.origin(next(edge));
                }
                Way::Through(crossed, reached) => {
                    self.clear_way([at, reached], crossed, label);
                    at = reached;
                }
                Way::Via(vertex) => later.push(std::mem::replace(&mut goal, vertex)),
                Way::Blocked(edge) => {
                    crossings.push([label, self.edges[edge as usize].label]);
                    // Where rounding leaves no room for a vertex, or bends keep meeting more
                    // constraints, any path will do that keeps the outline closed.
                    match (steps < patience)
                        .then(|| self.split_at_crossing(edge, [at, goal]))
                        .flatten()
                    {
                        Some(vertex) => later.push(std::mem::replace(&mut goal, vertex)),
                        None => {
                            self.path([at, goal])
                                .into_iter()
                                .for_each(|edge| self.fix(edge, label));
                            (at, steps) = (goal, steps + 1);
                        }
                    }
                }
            }
        }
    }

    /// Gives each triangle its winding number. Later insertions and flips keep them.
    pub fn find_windings(&mut self) {
        const UNSEEN: i32 = i32::MIN;
        self.windings.fill(UNSEEN);
        let first = self.leaving[0] / 3;
        self.windings[first as usize] = 0;
        self.pending.push(first);
        while let Some(triangle) = self.pending.pop() {
            for edge in &self.edges[3 * triangle as usize..][..3] {
                if edge.twin != NONE && self.windings[edge.twin as usize / 3] == UNSEEN {
                    self.windings[edge.twin as usize / 3] =
                        self.windings[triangle as usize] - edge.surplus;
                    self.pending.push(edge.twin / 3);
                }
            }
        }
    }

    fn fix(&mut self, edge: u32, label: u32) {
        for (edge, change) in [(edge, 1), (self.twin(edge), -1)] {
            self.edges[edge as usize].label = label;
            self.edges[edge as usize].surplus += change;
        }
    }

    /// The half-edges of the shortest way between two vertices along the present edges.
    fn path(&self, [from, to]: [u32; 2]) -> Vec<u32> {
        let mut reached_by = FxHashMap::default();
        // The bits of a length order as it does.
        let mut frontier = BinaryHeap::from([(Reverse(0), from, NONE)]);
        while let Some((Reverse(length), vertex, edge)) = frontier.pop() {
            if (vertex as usize) < Self::FRAME || reached_by.contains_key(&vertex) {
                continue;
            }
            reached_by.insert(vertex, edge);
            if vertex == to {
                break;
            }
            frontier.extend(self.fan(vertex).map(|edge| {
                let end = self.origin(next(edge));
                (
                    Reverse(
                        (f64::from_bits(length) + self.point(vertex).distance(self.point(end)))
                            .to_bits(),
                    ),
                    end,
                    edge,
                )
            }));
        }
        let back = |vertex: u32| reached_by.get(&vertex).copied().filter(|&edge| edge != NONE);
        std::iter::successors(back(to), |&edge| back(self.origin(edge))).collect()
    }

    /// The half-edge from one vertex to another, if they are neighbours.
    pub(crate) fn edge_between(&self, [from, to]: [u32; 2]) -> Option<u32> {
        if (from as usize) < Self::FRAME {
            let back = self.fan(to).find(|&edge| self.origin(next(edge)) == from);
            return back.map(|edge| self.twin(edge));
        }
        self.fan(from).find(|&edge| self.origin(next(edge)) == to)
    }

    fn way(&self, from: u32, to: u32) -> Way {
        let (start, end) = (self.point(from), self.point(to));
        let is_grazed = |&vertex: &u32| {
            let (along, arm) = (end - start, self.point(vertex) - start);
            let (length, margin) =
                (along.length_squared(), self.rounding * along.abs().element_sum());
            along.perp_dot(arm).abs() <= margin
                && arm.dot(along) > margin
                && arm.dot(along) < length - margin
        };
        if let Some(edge) = self.edge_between([from, to]) {
            let [_, _, left, right] = self.quad(edge);
            return [left, right].into_iter().find(is_grazed).map_or(Way::Along(edge), Way::Via);
        }
        let side = |vertex: u32| orientation(start, end, self.point(vertex));
        let mut crossed_edge = NONE;
        for edge in self.fan(from) {
            let [right, left] = self.ends(next(edge));
            let right_side = side(right);
            if right_side == 0.0 && (self.point(right) - start).dot(end - start) > 0.0 {
                return Way::Along(edge);
            } else if right_side < 0.0 && side(left) > 0.0 {
                crossed_edge = next(edge);
                break;
            }
        }
        // The crossed half-edge always runs from the right of the way to its left.
        let mut crossed = VecDeque::new();
        loop {
            if let Some(vertex) = self.ends(crossed_edge).into_iter().find(is_grazed) {
                return Way::Via(vertex);
            } else if self.label(crossed_edge).is_some() {
                return Way::Blocked(crossed_edge);
            }
            crossed.push_back(self.ends(crossed_edge));
            let beyond = self.twin(crossed_edge);
            let apex = self.origin(previous(beyond));
            match side(apex) {
                0.0 => return Way::Through(crossed, apex),
                apex_side if apex_side > 0.0 => crossed_edge = next(beyond),
                _ => crossed_edge = previous(beyond),
            }
        }
    }

    /// Flips crossed edges until none is left. One of them is always a convex diagonal.
    fn clear_way(&mut self, ends: [u32; 2], mut crossed: VecDeque<[u32; 2]>, label: u32) {
        let [start, end] = ends.map(|vertex| self.point(vertex));
        let mut made = Vec::new();
        while let Some(pair) = crossed.pop_front() {
            let Some(edge) = self.edge_between(pair) else { continue };
            if !self.can_flip(edge) {
                crossed.push_back(pair);
                continue;
            }
            self.flip(edge);
            let diagonal = self.ends(previous(edge));
            let [a, b] = diagonal.map(|vertex| orientation(start, end, self.point(vertex)));
            if (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0) {
                crossed.push_back(diagonal);
            } else {
                made.push(diagonal);
            }
        }
        if let Some(edge) = self.edge_between(ends) {
            self.fix(edge, label);
        }
        for pair in made {
            self.pending.extend(self.edge_between(pair));
        }
        while let Some(edge) = self.pending.pop() {
            if self.is_illegal(edge) {
                let twin = self.twin(edge);
                self.flip(edge);
                self.pending.extend([edge, next(edge), twin, next(twin)]);
            }
        }
    }

    /// Adds the vertex at which the segment between `ends` crosses the constrained `edge`.
    fn split_at_crossing(&mut self, edge: u32, ends: [u32; 2]) -> Option<u32> {
        let [start, end] = ends.map(|vertex| self.point(vertex));
        let [a, b] = self.ends(edge).map(|vertex| self.point(vertex));
        let (near, far) = (orientation(start, end, a), orientation(start, end, b));
        let point = a.lerp(b, near / (near - far));
        self.can_split(edge, point).then(|| self.insert_at(point, Location::Edge(edge)))
    }
}
