//! Changes to a body's edges that keep its loops whole.

use std::borrow::Cow;
use std::ops::Range;

use glam::DVec3;
use smallvec::SmallVec;

use crate::topology::{Brep, Edge, Loops, Polyline, Vertex, simple_loops};

/// The points of an edge, its ends included.
pub(super) fn points_of(brep: &Brep, edge: &Edge) -> Vec<DVec3> {
    let [start, end] = brep.end_points(edge);
    let inner = edge.polyline.iter().flat_map(|polyline| &polyline.0).copied();
    std::iter::once(start).chain(inner).chain([end]).collect()
}

/// The faces along each edge, once for each pass.
pub(super) fn owners(brep: &Brep) -> Vec<SmallVec<[usize; 2]>> {
    let mut owners = vec![SmallVec::new(); brep.edges.len()];
    for (index, face) in brep.faces.iter().enumerate() {
        face.loops.uses().iter().for_each(|pass| owners[pass.edge as usize].push(index));
    }
    owners
}

/// Cuts each edge at its rising `cuts`, which are inner indices of [`points_of`] it. Returns the
/// edges that each has become.
pub(super) fn cut_edges(brep: &mut Brep, cuts: &[Vec<usize>]) -> Vec<Range<u32>> {
    let mut pieces = Vec::with_capacity(cuts.len());
    for (mut edge, cuts) in std::mem::take(&mut brep.edges).into_iter().zip(cuts) {
        let first = brep.edges.len() as u32;
        if let Some(polyline) = edge.polyline.take_if(|_| !cuts.is_empty()) {
            let between = |inner: &[DVec3]| Some(Cow::Owned(Polyline(inner.to_vec())));
            let mut from = 0;
            for &cut in cuts {
                let vertex = brep.vertices.len() as u32;
                brep.vertices.push(Vertex { source: 0, point: polyline.0[cut - 1] });
                let (ends, polyline) =
                    ([edge.ends[0], vertex], between(&polyline.0[from..cut - 1]));
                brep.edges.push(Edge { ends, polyline, ..edge.clone() });
                (edge.ends[0], from) = (vertex, cut);
            }
            edge.polyline = between(&polyline.0[from..]);
        }
        brep.edges.push(edge);
        pieces.push(first..brep.edges.len() as u32);
    }
    for face in &mut brep.faces {
        let mut loops = Loops::default();
        for uses in face.loops.iter() {
            loops.push(uses.iter().flat_map(|pass| {
                let Range { start, end } = pieces[pass.edge as usize];
                let edge = move |step| if pass.reversed { end - 1 - step } else { start + step };
                (0..end - start).map(move |step| (edge(step), pass.reversed))
            }));
        }
        face.loops = loops;
    }
    pieces
}

/// Takes the seams out of meshed faces. They lie inside the triangles, and the surface that is
/// fitted will close somewhere else.
pub(super) fn drop_seams(brep: &mut Brep) {
    for face in &mut brep.faces {
        if face.surface().is_none() && face.loops.has_seam() {
            let kept = face.loops.uses().iter().filter(|pass| !face.loops.is_seam(pass.edge));
            let passes: Vec<_> = kept.map(|pass| (pass.edge, pass.reversed)).collect();
            face.loops = simple_loops(&brep.edges, &passes);
        }
    }
}

/// Removes the edges that no face has, and the vertices that no edge has.
pub(super) fn drop_unused(brep: &mut Brep) {
    let used = brep.faces.iter().flat_map(|face| face.loops.uses()).map(|pass| pass.edge);
    let edge_of = keep(&mut brep.edges, used);
    for face in &mut brep.faces {
        face.loops = face.loops.map(|edge| edge_of[edge as usize]);
    }
    let vertex_of = keep(&mut brep.vertices, brep.edges.iter().flat_map(|edge| edge.ends));
    for edge in &mut brep.edges {
        edge.ends = edge.ends.map(|vertex| vertex_of[vertex as usize]);
    }
}

/// Keeps the `used` items, and returns the new index of each.
fn keep<T>(items: &mut Vec<T>, used: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut is_used = vec![false; items.len()];
    used.for_each(|index| is_used[index as usize] = true);
    let mut flags = is_used.iter();
    items.retain(|_| flags.next() == Some(&true));
    let place =
        |next: &mut u32, &is_used: &bool| Some(std::mem::replace(next, *next + u32::from(is_used)));
    is_used.iter().scan(0, place).collect()
}
