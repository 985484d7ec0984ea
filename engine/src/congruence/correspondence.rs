//! Pairs each vertex, edge and face of one body with its own counterpart in another.

use smallvec::SmallVec;

use super::landmarks::Landmarks;
use super::likeness::Overlay;
use crate::topology::{Face, Pass};

/// For each face of the first body, the index of the same face in the second. `None` unless the two
/// agree in all their topology, geometry and colours. They have equally many of each member.
pub(super) fn pair_faces(overlay: Overlay, marks: [&Landmarks; 2]) -> Option<Vec<u32>> {
    let Overlay { from, to, .. } = overlay;
    let edges = pair_edges(overlay, marks)?;
    // The faces of the second body by their least pass; those with no loops come first.
    let least = |face: &Face| face.loops.uses().iter().map(|pass| (pass.edge, pass.reversed)).min();
    let mut by_pass: Vec<(Option<Pass>, u32)> = to.faces.iter().map(least).zip(0..).collect();
    by_pass.sort_unstable();

    let mut taken = vec![false; to.faces.len()];
    // In a mirror the face lies to the right of each loop, so its copy's loops run the other way.
    let mirrors = overlay.mirrors();
    let pair = |(index, face): (usize, &Face)| {
        let image = passes(face, |(edge, reversed)| {
            let (twin, against) = edges[edge as usize];
            (twin, reversed ^ against ^ mirrors)
        });
        let key = image.first().copied();
        let rivals = &by_pass[by_pass.partition_point(|entry| entry.0 < key)..];
        let rivals = rivals.iter().take_while(|entry| entry.0 == key).map(|entry| entry.1 as usize);
        let twin = std::iter::once(index).chain(rivals.filter(|&r| r != index)).find(|&twin| {
            let other = &to.faces[twin];
            !taken[twin]
                && other.colour == face.colour
                && other.loops.uses().len() == image.len()
                && passes(other, |pass| pass) == image
                && overlay.same_face(face, other)
        })?;
        taken[twin] = true;
        Some(twin as u32)
    };
    from.faces.iter().enumerate().map(pair).collect()
}

/// A face's passes, renamed and sorted.
fn passes(face: &Face, rename: impl Fn(Pass) -> Pass) -> SmallVec<[Pass; 8]> {
    let renamed = face.loops.uses().iter().map(|pass| rename((pass.edge, pass.reversed)));
    let mut all: SmallVec<[Pass; 8]> = renamed.collect();
    all.sort_unstable();
    all
}

/// For each edge of the first body, its counterpart, and whether that runs the other way.
fn pair_edges(overlay: Overlay, [own, other]: [&Landmarks; 2]) -> Option<Vec<Pass>> {
    let Overlay { from, to, motion, tolerance } = overlay;
    let mut taken = vec![false; to.edges.len()];
    let mut images: Vec<Option<u32>> = vec![None; from.vertices.len()];
    let mut origins: Vec<Option<u32>> = vec![None; to.vertices.len()];
    let mut pairs = Vec::with_capacity(from.edges.len());
    for (index, edge) in from.edges.iter().enumerate() {
        let near = other.near(motion.transform_point3(own.points[index]), tolerance);
        let mut rivals: SmallVec<[usize; 4]> =
            near.filter(|&twin| twin < taken.len() && !taken[twin]).collect();
        rivals.sort_by_key(|&twin| twin != index);
        let ends = |(twin, against): (usize, bool)| {
            let [start, end] = to.edges[twin].ends;
            edge.ends.into_iter().zip(if against { [end, start] } else { [start, end] })
        };
        let is_twin = |&(twin, against): &(usize, bool)| {
            let [start, end] = to.edges[twin].ends;
            let is_free = |(vertex, image): (u32, u32)| {
                images[vertex as usize].is_none_or(|known| known == image)
                    && origins[image as usize].is_none_or(|known| known == vertex)
            };
            (start == end) == (edge.ends[0] == edge.ends[1])
                && ends((twin, against)).all(is_free)
                && overlay.same_edge(edge, &to.edges[twin], against)
        };
        let ways = rivals.into_iter().flat_map(|twin| [(twin, false), (twin, true)]);
        let (twin, against) = { ways }.find(is_twin)?;
        for (vertex, image) in ends((twin, against)) {
            (images[vertex as usize], origins[image as usize]) = (Some(image), Some(vertex));
        }
        taken[twin] = true;
        pairs.push((twin as u32, against));
    }
    Some(pairs)
}
