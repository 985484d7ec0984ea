use glam::DVec2;

use super::predicates::{in_circle, orientation};

pub(super) const NONE: u32 = u32::MAX;

/// The half-edge after `edge` in its triangle.
#[inline]
pub(crate) fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

/// The half-edge before `edge` in its triangle.
#[inline]
pub(crate) fn previous(edge: u32) -> u32 {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    pub origin: u32,
    pub twin: u32,
    /// The label of a constraint along it, or `NONE`.
    pub label: u32,
    /// Constraints that run its way, less those that run against it.
    pub surplus: i32,
}

/// Triangles that cover a box. Triangle `t` has the half-edges `3t` to `3t + 2`, counter-clockwise.
/// The first three vertices, its *frame*, lie far outside the box.
#[derive(Clone, Debug, Default)]
pub struct Triangulation {
    pub(super) points: Vec<DVec2>,
    /// A half-edge that leaves each vertex.
    pub(super) leaving: Vec<u32>,
    pub(super) edges: Vec<HalfEdge>,
    pub(super) windings: Vec<i32>,
    pub(super) pending: Vec<u32>,
    /// A distance that is only the rounding of coordinates.
    pub(super) rounding: f64,
}

impl Triangulation {
    /// The number of vertices that a new triangulation starts with.
    pub(crate) const FRAME: usize = 3;

    /// Starts again, for finite points between `min` and `max`, keeping the buffers.
    pub fn reset(&mut self, min: DVec2, max: DVec2) {
        let centre = min.midpoint(max);
        let reach = 64.0 * ((max - min).max_element() + 1e-9 * centre.abs().max_element()) + 1e-30;
        self.rounding = 1e-12 * min.abs().max(max.abs()).max_element();
        self.points.clear();
        self.points.extend(
            [(-1.0, -0.9), (1.1, -0.7), (0.1, 1.0)]
                .map(|corner| centre + DVec2::from(corner) * reach),
        );
        self.leaving.clear();
        self.leaving.extend([0, 1, 2]);
        self.edges.clear();
        self.windings.clear();
        self.add_triangle([0, 1, 2], 0);
    }

    /// The number of vertices, with the frame's.
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The number of triangles, with those of winding zero.
    pub fn triangle_count(&self) -> u32 {
        self.windings.len() as u32
    }

    /// The position of a vertex.
    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> DVec2 {
        self.points[vertex as usize]
    }

    /// The vertex that a half-edge leaves.
    #[inline]
    pub(crate) fn origin(&self, edge: u32) -> u32 {
        self.edges[edge as usize].origin
    }

    /// The vertices that a half-edge leaves and reaches.
    #[inline]
    pub(crate) fn ends(&self, edge: u32) -> [u32; 2] {
        [self.origin(edge), self.origin(next(edge))]
    }

    /// The opposite half-edge. The frame's own sides have none.
    #[inline]
    pub(crate) fn twin(&self, edge: u32) -> u32 {
        self.edges[edge as usize].twin
    }

    /// The label of a constraint along a half-edge.
    #[inline]
    pub(crate) fn label(&self, edge: u32) -> Option<u32> {
        Some(self.edges[edge as usize].label).filter(|&label| label != NONE)
    }

    /// The vertices of a triangle, counter-clockwise.
    #[inline]
    pub fn vertices(&self, triangle: u32) -> [u32; 3] {
        [0, 1, 2].map(|side| self.origin(3 * triangle + side))
    }

    /// How often the constraints go round a triangle, as of [`Self::find_windings`].
    #[inline]
    pub fn winding(&self, triangle: u32) -> i32 {
        self.windings[triangle as usize]
    }

    /// The half-edges that leave a vertex other than the frame's, counter-clockwise.
    pub(crate) fn fan(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.leaving[vertex as usize];
        std::iter::successors(Some(first), move |&edge| {
            Some(self.twin(previous(edge))).filter(|&edge| edge != first && edge != NONE)
        })
    }

    /// Whether a half-edge is a free diagonal of a strictly convex quadrilateral.
    pub(crate) fn can_flip(&self, edge: u32) -> bool {
        let twin = self.twin(edge);
        if twin == NONE || self.label(edge).is_some() {
            return false;
        }
        let [a, b, c, d] = self.quad(edge).map(|vertex| self.point(vertex));
        orientation(c, d, b) > 0.0 && orientation(d, c, a) > 0.0
    }

    /// The ends of a half-edge, the vertex to its left and the vertex to its right.
    #[inline]
    pub(crate) fn quad(&self, edge: u32) -> [u32; 4] {
        [edge, next(edge), previous(edge), previous(self.twin(edge))].map(|edge| self.origin(edge))
    }

    /// Replaces a half-edge that [can flip](Self::can_flip) by the other diagonal, which is then
    /// `previous(edge)`. The two triangles keep their numbers.
    pub(crate) fn flip(&mut self, edge: u32) {
        let twin = self.twin(edge);
        let (before, twin_before) = (previous(edge), previous(twin));
        let (left, right) = (self.edges[before as usize], self.edges[twin_before as usize]);
        self.place(edge, right);
        self.place(twin, left);
        self.join(before, twin_before);
        self.leaving[self.edges[next(edge) as usize].origin as usize] = next(edge);
        self.leaving[self.edges[next(twin) as usize].origin as usize] = next(twin);
    }

    /// Whether the vertex across a free half-edge is inside its triangle's circumcircle.
    #[inline]
    pub(super) fn is_illegal(&self, edge: u32) -> bool {
        let HalfEdge { twin, label, .. } = self.edges[edge as usize];
        if twin == NONE || label != NONE {
            return false;
        }
        let [a, b, c, d] = self.quad(edge).map(|vertex| self.point(vertex));
        in_circle(a, b, c, d)
    }

    /// Moves a half-edge, with its constraint and twin, into `slot`.
    #[inline]
    pub(super) fn place(&mut self, slot: u32, edge: HalfEdge) {
        self.edges[slot as usize] = edge;
        self.leaving[edge.origin as usize] = slot;
        if edge.twin != NONE {
            self.edges[edge.twin as usize].twin = slot;
        }
    }

    /// Makes two half-edges one free edge.
    #[inline]
    pub(super) fn join(&mut self, a: u32, b: u32) {
        for (edge, twin) in [(a, b), (b, a)] {
            let edge = &mut self.edges[edge as usize];
            *edge = HalfEdge { origin: edge.origin, twin, label: NONE, surplus: 0 };
        }
    }

    /// Appends an unconnected triangle and returns its first half-edge.
    pub(super) fn add_triangle(&mut self, vertices: [u32; 3], winding: i32) -> u32 {
        self.edges.extend(vertices.map(|origin| HalfEdge {
            origin,
            twin: NONE,
            label: NONE,
            surplus: 0,
        }));
        self.windings.push(winding);
        self.edges.len() as u32 - 3
    }
}
