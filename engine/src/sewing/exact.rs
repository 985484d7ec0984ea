//! Sews faces that are bounded by loops of edges.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::border::{Border, Fabric, Fate, Lip};
use super::joints::Joints;
use super::shells::{Origin, Sewn, SewnBody, into_bodies};
use crate::geometry::{Aabb, Curve, Interval, Surface};
use crate::meshing::{Limits, rough_shell};
use crate::topology::{BodyKind, Brep, Edge, Loops};

/// Lips are compared at points between which they turn by at most so many degrees.
const COURSE_ANGLE: f64 = 20.0;

/// An edge, and whether a loop runs along it backwards.
type Pass = (u32, bool);
type Passes = SmallVec<[Pass; 1]>;

/// The faces of all the bodies, as one.
struct Faces<'a> {
    brep: &'a Brep<'a>,
    /// For each edge, its first two passes as a face and a direction, and the number of all.
    passes: Vec<([Pass; 2], u32)>,
}

pub(super) fn sew(bodies: &[&Brep], tolerance: f64) -> Vec<SewnBody> {
    let (mut brep, mut origins) = (Brep::default(), Vec::new());
    for body in bodies {
        brep.append(body);
        origins.push(Origin {
            kind: body.kind,
            is_loose: is_loose(body),
            end: brep.faces.len() as u32,
        });
    }
    let faces = Faces::of(&brep);
    let mut border = Border::new(&faces, brep.faces.len(), faces.joints());
    // Edges that agree go first, so that one bad loop cannot turn the faces beyond it.
    for opposed in [true, false] {
        for &([a, b], count) in &faces.passes {
            if count == 2 && (a.1 != b.1) == opposed {
                border.link([a.0, b.0], opposed);
            }
        }
    }
    let free: Vec<u32> =
        (0..brep.edges.len() as u32).filter(|&edge| faces.is_sewable(edge)).collect();
    let size = Aabb::of(brep.vertices.iter().map(|vertex| vertex.point)).diagonal();
    let limits = Limits::by_angle(COURSE_ANGLE, size.max(tolerance));
    border.lips = free.par_iter().map(|&edge| faces.lip(edge, &limits)).collect();
    border.close(tolerance);
    into_bodies(&Stitched::new(&faces, &free, &mut border), border, &origins)
}

/// Whether a body is a sheet in which no two faces share an edge.
pub(super) fn is_loose(brep: &Brep) -> bool {
    let shares = |&([a, b], count): &([Pass; 2], u32)| count > 2 || (count == 2 && a.0 != b.0);
    brep.kind == BodyKind::Sheet
        && brep.faces.iter().all(|face| face.surface().is_some())
        && !Faces::of(brep).passes.iter().any(shares)
}

/// A point about halfway along an edge.
fn middle(brep: &Brep, edge: &Edge) -> DVec3 {
    let [start, end] = brep.end_points(edge);
    let Some(curve) = edge.curve.as_deref().filter(|_| !edge.is_straight()) else {
        return start.midpoint(end);
    };
    let [from, to] = curve.span(start, end);
    curve.point(Interval::new(from, to).lerp(0.5))
}

impl<'a> Faces<'a> {
    fn of(brep: &'a Brep<'a>) -> Self {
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
    fn is_sewable(&self, edge: u32) -> bool {
        let ([(face, _), _], count) = self.passes[edge as usize];
        count == 1
            && self.brep.edges[edge as usize].polyline.is_none()
            && self.brep.faces[face as usize].surface().is_some()
    }

    /// No loop may shrink to a point.
    fn joints(&self) -> Joints {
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

    fn lip(&self, index: u32, limits: &Limits) -> Lip<'a> {
        let (edge, (face, reversed)) =
            (&self.brep.edges[index as usize], self.passes[index as usize].0[0]);
        let points @ [start, end] = self.brep.end_points(edge);
        let ends = turned(edge.ends, reversed);
        let mut lip = match edge.curve.as_deref().filter(|_| !edge.is_straight()) {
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

fn turned<T>([first, second]: [T; 2], reversed: bool) -> [T; 2] {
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
fn is_whole(surface: &Surface) -> bool {
    let domain = surface.domain();
    !matches!(surface, Surface::Trimmed { .. })
        && domain.ranges.iter().any(|range| range.periodic)
        && (0..2).all(|axis| domain.ranges[axis].periodic || domain.poles[axis] == [true; 2])
}

/// The faces once their loops use the sewn edges.
struct Stitched<'a> {
    brep: Brep<'a>,
    is_open: Vec<bool>,
    has_changed: Vec<bool>,
}

impl<'a> Stitched<'a> {
    /// `free` are the edges that the first lips of `border` were made of.
    fn new(faces: &Faces<'a>, free: &[u32], border: &mut Border) -> Self {
        let mut brep = faces.brep.borrowed();
        let mut successors = successors(faces, free, border, &mut brep.edges);
        let mut has_moved = vec![false; brep.edges.len()];
        for index in 0..brep.edges.len() {
            let ends = brep.edges[index].ends.map(|vertex| border.joints.root(vertex));
            has_moved[index] = ends != brep.edges[index].ends;
            if has_moved[index] && !move_ends(&mut brep, index, ends) {
                successors[index] = Some(Passes::new());
            }
        }
        let survives =
            |pass: &Pass| successors[pass.0 as usize].as_ref().is_none_or(|next| !next.is_empty());
        let mut has_changed = vec![false; brep.faces.len()];
        for (face, has_changed) in brep.faces.iter_mut().zip(&mut has_changed) {
            let mut loops = Loops::default();
            for passes in face.loops.iter() {
                let mut all = SmallVec::<[Pass; 8]>::new();
                for pass in passes {
                    let next = successors[pass.edge as usize].as_deref();
                    *has_changed |= next.is_some() || has_moved[pass.edge as usize];
                    all.extend(
                        next.unwrap_or(&[(pass.edge, pass.reversed)])
                            .iter()
                            .copied()
                            .filter(survives),
                    );
                }
                loops.push(all);
            }
            // With no loop at all, a face would be its whole surface.
            if !loops.is_empty() {
                face.loops = loops;
            }
        }
        let is_open = |index: usize| {
            let face = &faces.brep.faces[index];
            let is_stuck =
                |edge: u32| faces.passes[edge as usize].1 != 2 && !faces.is_sewable(edge);
            (face.loops.is_empty() && !face.surface().is_some_and(is_whole))
                || face.loops.uses().iter().any(|pass| is_stuck(pass.edge))
        };
        Self { is_open: (0..brep.faces.len()).map(is_open).collect(), has_changed, brep }
    }
}

/// For each edge that a loop is to pass no more, the passes that take its place. Adds the pieces of
/// cut edges to `edges`.
fn successors(
    faces: &Faces,
    free: &[u32],
    border: &Border,
    edges: &mut Vec<Edge>,
) -> Vec<Option<Passes>> {
    let mut parents = vec![0; border.lips.len()];
    for (lip, &edge) in (0..).zip(free) {
        border.pieces(lip).into_iter().for_each(|piece| parents[piece as usize] = edge);
    }
    let is_freeform = |&edge: &u32| {
        let curve = faces.brep.edges[edge as usize].curve.as_deref();
        matches!(curve, Some(Curve::Nurbs(_) | Curve::Composite(_)))
    };
    let is_freeform: Vec<bool> = parents.iter().map(is_freeform).collect();
    // Of two lips, the one with the simpler curve gives the edge, and a whole one before a piece.
    let rank = |lip: u32| (is_freeform[lip as usize], lip);
    let mut made: Vec<Option<Pass>> = vec![None; border.lips.len()];
    let mut pass_of = |lip: u32| {
        *made[lip as usize].get_or_insert_with(|| {
            let parent = parents[lip as usize] as usize;
            let reversed = faces.passes[parent].0[0].1;
            if (lip as usize) < free.len() {
                return (parent as u32, reversed);
            }
            let ends = turned(border.lips[lip as usize].ends, reversed);
            edges.push(Edge { ends, ..edges[parent].clone() });
            (edges.len() as u32 - 1, reversed)
        })
    };
    let mut successors = vec![None; faces.brep.edges.len()];
    for (whole, &edge) in (0..).zip(free) {
        let passes: Passes = (border.pieces(whole).into_iter())
            .filter_map(|lip| match border.lips[lip as usize].fate {
                Fate::Sewn { with, opposed } if rank(with) < rank(lip) => {
                    let (edge, reversed) = pass_of(with);
                    Some((edge, reversed != opposed))
                }
                Fate::Collapsed => None,
                _ => Some(pass_of(lip)),
            })
            .collect();
        successors[edge as usize] =
            Some(passes).filter(|passes| passes.len() != 1 || passes[0].0 != edge);
    }
    successors.resize(edges.len(), None);
    successors
}

/// False if the edge has shrunk to a point.
fn move_ends(brep: &mut Brep, index: usize, ends: [u32; 2]) -> bool {
    let edge = &brep.edges[index];
    let ([start, end], [new_start, new_end]) =
        (brep.end_points(edge), ends.map(|vertex| brep.vertices[vertex as usize].point));
    let survives =
        ends[0] != ends[1] || middle(brep, edge).distance(start) > 2.0 * start.distance(end);
    // On a closed curve, ends that pass each other would make a whole turn of a short arc.
    let has_crossed = survives
        && ends[0] != ends[1]
        && (new_end - new_start).dot(end - start) <= 0.0
        && middle(brep, edge).distance(start) <= start.distance(end);
    let edge = &mut brep.edges[index];
    edge.ends = ends;
    edge.curve.take_if(|_| has_crossed);
    survives
}

impl Sewn for Stitched<'_> {
    const KEEPS_SIDES: bool = false;

    fn is_open(&self, face: u32) -> bool {
        self.is_open[face as usize]
    }

    fn has_changed(&self, face: u32) -> bool {
        self.has_changed[face as usize]
    }

    fn survey(&self, faces: &[u32], is_turned: &[bool]) -> (bool, Vec<[DVec3; 3]>) {
        rough_shell(&self.select(faces, is_turned, BodyKind::Solid))
    }

    fn extract(&self, faces: &[u32], is_turned: &[bool], kind: BodyKind) -> Brep<'static> {
        self.select(faces, is_turned, kind).into_owned()
    }
}

impl Stitched<'_> {
    fn select(&self, faces: &[u32], is_turned: &[bool], kind: BodyKind) -> Brep<'_> {
        let mut brep = Brep { kind, ..self.brep.select(faces) };
        let turned =
            brep.faces.iter_mut().zip(faces).filter(|(_, index)| is_turned[**index as usize]);
        turned.for_each(|(face, _)| face.turn_over());
        brep
    }
}
