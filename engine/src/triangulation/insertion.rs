use glam::DVec2;

use super::half_edges::{HalfEdge, NONE, Triangulation, next, previous};
use super::predicates::orientation;

/// Where a point lies in a triangulation.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Location {
    /// Strictly inside this triangle.
    Triangle(u32),
    /// On this half-edge, between its ends.
    Edge(u32),
    /// On this vertex.
    Vertex(u32),
    /// Beyond the frame.
    Outside,
}

impl Triangulation {
    /// Finds `point` by walking from the vertex `near`.
    pub(crate) fn locate(&self, point: DVec2, near: u32) -> Location {
        let mut edge = self.leaving[near as usize];
        let mut entered = false;
        // A fixed order of sides can circle for ever once constraints break the Delaunay property.
        let mut dice = 0x9e37_79b9_u32;
        'walk: loop {
            dice = dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let (a, b) = (next(edge), previous(edge));
            let sides = if dice >> 31 == 0 { [a, b, edge] } else { [b, a, edge] };
            let mut on = [NONE; 2];
            for &side in &sides[..if entered { 2 } else { 3 }] {
                let [from, to] = self.ends(side);
                let side_of = orientation(self.point(from), self.point(to), point);
                if side_of < 0.0 {
                    (edge, entered) = (self.twin(side), true);
                    if edge == NONE {
                        return Location::Outside;
                    }
                    continue 'walk;
                } else if side_of == 0.0 {
                    on = [side, on[0]];
                }
            }
            return match on {
                [NONE, _] => Location::Triangle(edge / 3),
                [side, NONE] => Location::Edge(side),
                [a, b] => Location::Vertex(self.origin(if next(a) == b { b } else { a })),
            };
        }
    }

    /// Adds the points of outlines, and returns each one's vertex; equal points share one.
    ///
    /// They go in coarse to fine: in their own order, each would flip most edges of the one before.
    pub fn insert_outlines(&mut self, points: &[DVec2]) -> Vec<u32> {
        let mut vertices = vec![0; points.len()];
        let mut stride = points.len().next_power_of_two();
        let mut insert = |index: usize, near: usize| {
            let location = self.locate(points[index], vertices[near]);
            vertices[index] = self.insert_at(points[index], location);
        };
        if !points.is_empty() {
            insert(0, 0);
        }
        while stride > 1 {
            for index in (stride / 2..points.len()).step_by(stride) {
                insert(index, index - stride / 2);
            }
            stride /= 2;
        }
        vertices
    }

    /// Adds `point` where it was [located](Self::locate), and returns its vertex. A constraint that
    /// it lies on is split. A point outside is not added, and gets a vertex of the frame.
    pub(crate) fn insert_at(&mut self, point: DVec2, location: Location) -> u32 {
        let vertex = self.points.len() as u32;
        let mut add_vertex = || {
            self.points.push(point);
            self.leaving.push(NONE);
        };
        match location {
            Location::Vertex(existing) => return existing,
            Location::Outside => return 0,
            Location::Edge(edge) if self.edges[edge as usize].twin == NONE => return 0,
            Location::Triangle(triangle) => {
                add_vertex();
                self.split_triangle(3 * triangle, vertex);
            }
            Location::Edge(edge) => {
                add_vertex();
                self.split_edge(edge, vertex);
            }
        }
        // Every pending half-edge faces the new vertex.
        while let Some(edge) = self.pending.pop() {
            if self.is_illegal(edge) {
                let twin = self.twin(edge);
                self.flip(edge);
                self.pending.extend([edge, next(twin)]);
            }
        }
        vertex
    }

    /// Whether splitting a half-edge at `point`, which rounding may have put beside it, leaves four
    /// proper triangles.
    pub(crate) fn can_split(&self, edge: u32, point: DVec2) -> bool {
        let [a, b, c, d] = self.quad(edge).map(|vertex| self.point(vertex));
        [(b, c), (c, a), (a, d), (d, b)].into_iter().all(|(p, q)| orientation(p, q, point) > 0.0)
    }

    /// Moves `side` into a new triangle with `vertex`, and returns its slot there.
    fn peel(&mut self, side: u32, end: u32, vertex: u32) -> u32 {
        let moved = self.edges[side as usize];
        let slot = self.add_triangle([moved.origin, end, vertex], self.winding(side / 3));
        self.place(slot, moved);
        self.pending.push(slot);
        slot
    }

    fn split_triangle(&mut self, ab: u32, vertex: u32) {
        let (bc, ca) = (ab + 1, ab + 2);
        let [a, _, c] = self.vertices(ab / 3);
        let second = self.peel(bc, c, vertex);
        let third = self.peel(ca, a, vertex);
        self.edges[ca as usize].origin = vertex;
        self.leaving[vertex as usize] = ca;
        self.join(bc, second + 2);
        self.join(second + 1, third + 2);
        self.join(third + 1, ca);
        self.pending.push(ab);
    }

    fn split_edge(&mut self, ab: u32, vertex: u32) {
        let ba = self.twin(ab);
        let halves = [ab, ba].map(|edge| {
            let (whole, side) = (self.edges[edge as usize], next(edge));
            let added = self.peel(side, self.origin(previous(edge)), vertex);
            self.edges[side as usize].origin = vertex;
            self.join(side, added + 1);
            self.edges[added as usize + 2] = HalfEdge { origin: vertex, ..whole };
            self.pending.push(previous(edge));
            added + 2
        });
        for (old, new) in [(ab, halves[1]), (ba, halves[0])] {
            self.edges[old as usize].twin = new;
            self.edges[new as usize].twin = old;
        }
        self.leaving[vertex as usize] = halves[0];
    }
}
