//! The edges and loops that a closed border leaves.

use glam::DVec3;
use smallvec::SmallVec;

use super::faces::{Faces, is_whole, middle, turned};
use crate::meshing::rough_shell;
use crate::sewing::border::{Border, Fate};
use crate::sewing::shells::Sewn;
use crate::topology::{BodyKind, Brep, Edge, Face, Loops, Pass};

type Passes = SmallVec<[Pass; 1]>;

/// The faces once their loops use the sewn edges. A copy of them would double the memory.
pub(super) struct Stitched<'a> {
    given: &'a Brep<'a>,
    edges: Vec<SewnEdge>,
    loops: Vec<Loops>,
    is_open: Vec<bool>,
    has_changed: Vec<bool>,
}

/// One of the given edges, or a piece of one.
#[derive(Clone, Copy)]
struct SewnEdge {
    given: u32,
    ends: [u32; 2],
    keeps_curve: bool,
}

impl SewnEdge {
    fn of<'a>(self, brep: &'a Brep) -> Edge<'a> {
        let edge = brep.edges[self.given as usize].borrowed();
        Edge { ends: self.ends, curve: edge.curve.filter(|_| self.keeps_curve), ..edge }
    }

    /// False if it has shrunk to a point.
    fn move_ends(&mut self, brep: &Brep, ends: [u32; 2]) -> bool {
        let edge = &self.of(brep);
        let ([start, end], [new_start, new_end]) =
            (brep.end_points(edge), ends.map(|vertex| brep.vertices[vertex as usize].point));
        let survives =
            ends[0] != ends[1] || middle(brep, edge).distance(start) > 2.0 * start.distance(end);
        // On a closed curve, ends that pass each other would make a whole turn of a short arc.
        let has_crossed = survives
            && ends[0] != ends[1]
            && (new_end - new_start).dot(end - start) <= 0.0
            && middle(brep, edge).distance(start) <= start.distance(end);
        (self.ends, self.keeps_curve) = (ends, !has_crossed);
        survives
    }
}

impl<'a> Stitched<'a> {
    /// `free` are the edges that the first lips of `border` were made of.
    pub fn new(faces: &Faces<'a>, free: &[u32], border: &mut Border) -> Self {
        let brep = faces.brep;
        let whole =
            |(edge, given): (&Edge, u32)| SewnEdge { given, ends: edge.ends, keeps_curve: true };
        let mut edges: Vec<SewnEdge> = brep.edges.iter().zip(0..).map(whole).collect();
        let mut successors = successors(faces, free, border, &mut edges);
        let mut has_moved = vec![false; edges.len()];
        for (index, edge) in edges.iter_mut().enumerate() {
            let ends = edge.ends.map(|vertex| border.joints.root(vertex));
            has_moved[index] = ends != edge.ends;
            if has_moved[index] && !edge.move_ends(brep, ends) {
                successors[index] = Some(Passes::new());
            }
        }
        let survives =
            |pass: &Pass| successors[pass.0 as usize].as_ref().is_none_or(|next| !next.is_empty());
        let mut has_changed = vec![false; brep.faces.len()];
        let sewn_loops = |(face, has_changed): (&Face, &mut bool)| {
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
            if loops.is_empty() { face.loops.clone() } else { loops }
        };
        let loops = brep.faces.iter().zip(&mut has_changed).map(sewn_loops).collect();
        let is_open = |index: usize| {
            let face = &faces.brep.faces[index];
            let is_stuck =
                |edge: u32| faces.passes[edge as usize].1 != 2 && !faces.is_sewable(edge);
            (face.loops.is_empty() && !face.surface().is_some_and(is_whole))
                || face.loops.uses().iter().any(|pass| is_stuck(pass.edge))
        };
        let is_open = (0..brep.faces.len()).map(is_open).collect();
        Self { given: brep, edges, loops, is_open, has_changed }
    }
}

/// For each edge that a loop is to pass no more, the passes that take its place. Adds the pieces of
/// cut edges to `edges`.
fn successors(
    faces: &Faces,
    free: &[u32],
    border: &Border,
    edges: &mut Vec<SewnEdge>,
) -> Vec<Option<Passes>> {
    let mut parents = vec![0; border.lips.len()];
    for (lip, &edge) in (0..).zip(free) {
        border.pieces(lip).into_iter().for_each(|piece| parents[piece as usize] = edge);
    }
    let is_freeform = |&edge: &u32| faces.brep.edges[edge as usize].is_freeform();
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
            edges.push(SewnEdge { ends, ..edges[parent] });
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
        let face =
            |&face: &u32| self.given.faces[face as usize].within(self.loops[face as usize].clone());
        let edge = |edge: u32| self.edges[edge as usize].of(self.given);
        let chosen = faces.iter().map(face).collect();
        let mut brep = Brep { kind, ..self.given.revised(chosen, self.edges.len(), edge) };
        let turned =
            brep.faces.iter_mut().zip(faces).filter(|(_, index)| is_turned[**index as usize]);
        turned.for_each(|(face, _)| face.turn_over());
        brep
    }
}
