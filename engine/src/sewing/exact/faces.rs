//! The given faces, as sewing looks at them.

use glam::DVec3;

use crate::geometry::{Aabb, Surface};
use crate::meshing::Limits;
use crate::sewing::border::{Fabric, Lip};
use crate::sewing::joints::Joints;
use crate::topology::{Brep, Edge, Pass};

/// The faces of all the bodies, as one.
pub(super) struct Faces<'a> {
    pub brep: &'a Brep<'a>,
    /// For each edge, its first two passes as a face and a direction, and the number of all.
    pub passes: Vec<([Pass; 2], u32)>,
}

/// A point about halfway along an edge.
pub(super) fn middle(brep: &Brep, edge: &Edge) -> DVec3 {
    let [start, end] = brep.end_points(edge);
    brep.bent_stretch(edge)
        .map_or(start.midpoint(end), |(curve, stretch)| curve.point(stretch.lerp(0.5)))
}

impl<'a> Faces<'a> {
    pub fn of(brep: &'a Brep<'a>) -> Self {
        let mut passes = vec![([(0, false); 2], 0); brep.edges.len()];
        for (index, face) in (0..).zip(&brep.faces) {
            for pass in face.loops.uses() {
                let (first, count) = &mut passes[pass.edge as usize];
                first[usize::from(*count > 0)] = (index, pass.reversed);
                *count += 1;
            }
        }
        Self { brep, passes }
    }

    /// Triangles hold copies of the points of their edges, which therefore cannot change.
    pub fn is_sewable(&self, edge: u32) -> bool {
        let ([(face, _), _], count) = self.passes[edge as usize];
        count == 1
            && self.brep.edges[edge as usize].polyline.is_none()
            && self.brep.faces[face as usize].surface().is_some()
    }

    /// No loop may shrink to a point.
    pub fn joints(&self) -> Joints {
        let brep = self.brep;
        let mut clearances = vec![f64::INFINITY; brep.vertices.len()];
        for face in &brep.faces {
            for passes in face.loops.iter() {
                let edges = || passes.iter().map(|pass| &brep.edges[pass.edge as usize]);
                let corners = edges().flat_map(|edge| brep.end_points(edge));
                let middles = edges().filter(|_| passes.len() < 4).map(|edge| middle(brep, edge));
                let size =
                    face.surface().map_or(0.0, |_| Aabb::of(corners.chain(middles)).diagonal());
                for vertex in edges().flat_map(|edge| edge.ends) {
                    clearances[vertex as usize] = clearances[vertex as usize].min(size);
                }
            }
        }
        Joints::new(brep.vertices.iter().map(|vertex| vertex.point).collect(), clearances)
    }

    pub fn lip(&self, index: u32, limits: &Limits) -> Lip<'a> {
        let (edge, (face, reversed)) =
            (&self.brep.edges[index as usize], self.passes[index as usize].0[0]);
        let points @ [start, end] = self.brep.end_points(edge);
        let ends = edge.ends_along(reversed);
        let mut lip = match edge.bent_curve() {
            Some(curve) => Lip::curved(
                face,
                ends,
                (curve, turned(curve.span(start, end), reversed)),
                limits,
                self,
            ),
            None => Lip::straight(face, ends, turned(points, reversed), self),
        };
        lip.source = edge.source;
        lip
    }

    fn edges_of(&self, face: u32) -> impl Iterator<Item = &Edge<'a>> {
        self.brep.faces[face as usize]
            .loops
            .uses()
            .iter()
            .map(|pass| &self.brep.edges[pass.edge as usize])
    }
}

pub(super) fn turned<T>([first, second]: [T; 2], reversed: bool) -> [T; 2] {
    if reversed { [second, first] } else { [first, second] }
}

impl Fabric for Faces<'_> {
    fn normal(&self, face: u32, point: DVec3) -> DVec3 {
        /// A foot within this share of the face's size is the right one.
        const NEAR: f64 = 1e-3;
        let (size, face) = (|| self.bounds(face).diagonal(), &self.brep.faces[face as usize]);
        let normal = face.surface().map_or(DVec3::ZERO, |surface| {
            let near_enough = if surface.is_analytic() { 0.0 } else { NEAR * size() };
            surface.evaluate(surface.project(point, near_enough).0).1
        });
        if face.reversed { -normal } else { normal }
    }

    fn bounds(&self, face: u32) -> Aabb {
        /// Enough to tell the size of a face with thousands.
        const MOST_EDGES: usize = 32;
        Aabb::of(self.edges_of(face).take(MOST_EDGES).flat_map(|edge| self.brep.end_points(edge)))
    }

    fn may_wrap(&self, face: u32, length: f64) -> bool {
        let Some(surface) = self.brep.faces[face as usize].surface() else { return false };
        // All of a narrow face's edges run between the ends of the long ones, or are tiny.
        let goes_round = |edge: &Edge| {
            let [start, end] = self.brep.end_points(edge);
            middle(self.brep, edge).distance(start) > start.distance(end).max(1e-3 * length)
        };
        !matches!(surface, Surface::Plane(_))
            && (self.edges_of(face).any(goes_round) || is_whole(surface))
    }
}

/// Whether a surface is closed all over, as a sphere or a torus is.
pub(super) fn is_whole(surface: &Surface) -> bool {
    let domain = surface.domain();
    !matches!(surface, Surface::Trimmed { .. })
        && domain.ranges.iter().any(|range| range.periodic)
        && (0..2).all(|axis| domain.ranges[axis].periodic || domain.poles[axis] == [true; 2])
}
