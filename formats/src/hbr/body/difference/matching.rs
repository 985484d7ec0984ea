//! The writer's search for what a body has in common with the finer one.

use glam::DVec3;
use hybrep_engine::geometry::Curve;
use hybrep_engine::topology::{Brep, Edge, Face, Loops};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::hbr::body::quadric::Quadric;
use crate::hbr::body::topology::{Numbering, Pass};
use crate::stored::{Allowance, PointKey, point_key};

/// So many faces with one id, or edges with the same ends, are tried.
const MOST_RIVALS: usize = 64;

/// A body as a reader has it, and where that has the members of the body that was given.
pub struct Written {
    pub stored: Brep<'static>,
    pub numbering: Numbering,
}

/// For each member of the coarser body, the same one in the stored finer body.
pub struct Matches {
    pub vertices: Vec<Option<u32>>,
    pub edges: Vec<Option<Pass>>,
    /// Those with the same shape, whatever their loops. They rise.
    pub faces: Vec<Option<u32>>,
}

impl Matches {
    /// Edges and vertices are compared by their shapes alone, since a file does not keep their ids.
    /// `allowance` is the coarser body's.
    pub fn find([finer, coarser]: [&Brep; 2], written: &Written, allowance: &Allowance) -> Self {
        let vertices = same_vertices(finer, coarser);
        let Numbering { vertices: stored_vertices, edges: stored_edges } = &written.numbering;
        let edges = same_edges(finer, coarser, &vertices).into_iter();
        let mut matches = Self {
            vertices: vertices.iter().map(|&it| Some(stored_vertices[it? as usize])).collect(),
            edges: edges.map(|edge| Some(stored_edges[edge? as usize])).collect(),
            faces: Vec::with_capacity(coarser.faces.len()),
        };
        let mut by_id = FxHashMap::<u64, SmallVec<[u32; 1]>>::default();
        (0..).zip(&finer.faces).for_each(|(at, it)| by_id.entry(it.source).or_default().push(at));
        let mut next = 0;
        for (index, face) in coarser.faces.iter().enumerate() {
            let rivals = by_id.get(&face.source).map_or(&[][..], |rivals| rivals);
            let rivals = &rivals[rivals.partition_point(|&rival| rival < next)..];
            let serves = |&rival: &u32| {
                let (old, stored) =
                    (&finer.faces[rival as usize], &written.stored.faces[rival as usize]);
                (old.colour, old.reversed, &old.geometry)
                    == (face.colour, face.reversed, &face.geometry)
                    && (matches.same_loops(&face.loops, &stored.loops)
                        || may_be_trimmed_anew(face, stored, allowance, index))
            };
            let found = rivals.iter().copied().take(MOST_RIVALS).find(serves);
            next = found.map_or(next, |found| found + 1);
            matches.faces.push(found);
        }
        matches
    }

    fn same_loops(&self, coarser: &Loops, stored: &Loops) -> bool {
        let renamed = coarser.uses().iter().map(|pass| {
            self.edges[pass.edge as usize].map(|(edge, turned)| (edge, turned != pass.reversed))
        });
        let stored = stored.uses().iter().map(|pass| Some((pass.edge, pass.reversed)));
        let [mut renamed, mut stored]: [Vec<_>; 2] = [renamed.collect(), stored.collect()];
        renamed.sort_unstable();
        stored.sort_unstable();
        renamed == stored
    }
}

/// A surface was rounded for the face that it had, and may stray beyond that.
fn may_be_trimmed_anew(face: &Face, stored: &Face, allowance: &Allowance, index: usize) -> bool {
    let Some((exact, rounded)) = face.surface().zip(stored.surface()) else { return false };
    if face.loops.is_empty() || stored.loops.is_empty() {
        return false;
    }
    let limit = allowance.face(index).limit();
    let mut outline = allowance.outlines.of_face(face);
    match Quadric::of(exact).zip(Quadric::of(rounded)) {
        Some((exact, rounded)) => outline.all(|point: DVec3| {
            let foot = point - exact.measure(point).1 * exact.distance(point);
            rounded.distance(foot).abs() <= limit
        }),
        // The others are rounded for all of their body's box.
        None => true,
    }
}

fn same_vertices(finer: &Brep, coarser: &Brep) -> Vec<Option<u32>> {
    let mut by_point = FxHashMap::<PointKey, SmallVec<[u32; 1]>>::default();
    for (index, vertex) in finer.vertices.iter().enumerate().rev() {
        by_point.entry(point_key(vertex.point)).or_default().push(index as u32);
    }
    coarser.vertices.iter().map(|it| by_point.get_mut(&point_key(it.point))?.pop()).collect()
}

fn same_edges(finer: &Brep, coarser: &Brep, vertices: &[Option<u32>]) -> Vec<Option<u32>> {
    let mut by_ends = FxHashMap::<[u32; 2], SmallVec<[u32; 1]>>::default();
    for (index, edge) in finer.edges.iter().enumerate().rev() {
        by_ends.entry(edge.ends).or_default().push(index as u32);
    }
    let is_line = |edge: &Edge| matches!(edge.curve.as_deref(), Some(Curve::Line { .. }));
    let same = |edge: &Edge| {
        let [start, end] = edge.ends.map(|end| vertices[end as usize]);
        let rivals = by_ends.get_mut(&[start?, end?])?;
        let back = rivals.iter().rev().take(MOST_RIVALS).position(|&rival| {
            let old = &finer.edges[rival as usize];
            old.polyline == edge.polyline
                && (old.curve == edge.curve || is_line(old) && is_line(edge))
        })?;
        Some(rivals.remove(rivals.len() - 1 - back))
    };
    coarser.edges.iter().map(same).collect()
}
