//! Loops whose edges do not follow on from each other.

use super::joints::Joints;
use crate::topology::{Brep, EdgeUse, Loops, Pass};

fn ends(brep: &Brep, (edge, reversed): Pass) -> [u32; 2] {
    brep.edges[edge as usize].ends_along(reversed)
}

/// Whether each edge of a loop starts at the vertex where the one before ends.
fn is_connected(brep: &Brep, uses: &[EdgeUse]) -> bool {
    let ends = |index: usize| ends(brep, (uses[index].edge, uses[index].reversed));
    (0..uses.len())
        .all(|index| ends(index)[1] == ends(if index + 1 < uses.len() { index + 1 } else { 0 })[0])
}

pub(super) fn has_broken_loop(brep: &Brep) -> bool {
    brep.faces.iter().flat_map(|face| face.loops.iter()).any(|uses| !is_connected(brep, uses))
}

/// Puts the edges of each loop in order, and merges the vertices between them, but never the two
/// ends of an edge.
pub(super) fn mend_loops(brep: &mut Brep, reach: f64) {
    let mut clearances = vec![f64::INFINITY; brep.vertices.len()];
    for edge in &brep.edges {
        let [start, end] = brep.end_points(edge);
        for vertex in edge.ends.into_iter().filter(|_| start != end) {
            clearances[vertex as usize] = clearances[vertex as usize].min(start.distance(end));
        }
    }
    let mut joints =
        Joints::new(brep.vertices.iter().map(|vertex| vertex.point).collect(), clearances);
    for face in 0..brep.faces.len() {
        brep.faces[face].loops = mended(brep, &brep.faces[face].loops, &mut joints, reach);
    }
    brep.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|vertex| joints.root(vertex)));
}

/// The loops with their edges in order and running one way, and the vertices between them merged.
fn mended(brep: &Brep, loops: &Loops, joints: &mut Joints, reach: f64) -> Loops {
    let mut mended = Loops::default();
    for uses in loops.iter() {
        let mut rest: Vec<Pass> = uses.iter().map(|pass| (pass.edge, pass.reversed)).collect();
        if is_connected(brep, uses) {
            mended.push(rest);
            continue;
        }
        while !rest.is_empty() {
            mended.push(take_chain(brep, &mut rest, joints, reach));
        }
    }
    mended
}

/// Takes edges out of `rest` until they close a loop. Where none fits, the listed order stands.
fn take_chain(brep: &Brep, rest: &mut Vec<Pass>, joints: &mut Joints, reach: f64) -> Vec<Pass> {
    let mut chain = vec![rest.remove(0)];
    let mut flipped = 0;
    loop {
        let (start, at) = (ends(brep, chain[0])[0], ends(brep, chain[chain.len() - 1])[1]);
        let turned = |pass: Pass, flip: bool| (pass.0, pass.1 != flip);
        let closes = joints.can_merge([at, start], reach);
        let mut ways = [false, true]
            .into_iter()
            .flat_map(|flip| (0..rest.len()).map(move |index| (index, flip)));
        let way = ways.find(|&(index, flip)| {
            joints.can_merge([at, ends(brep, turned(rest[index], flip))[0]], reach)
        });
        match way {
            Some((index, flip)) if !(closes && flip) => {
                chain.push(turned(rest.remove(index), flip));
                joints.merge([at, ends(brep, chain[chain.len() - 1])[0]]);
                flipped += usize::from(flip);
            }
            _ if closes => {
                joints.merge([at, start]);
                break;
            }
            _ if rest.is_empty() => break,
            _ => chain.push(rest.remove(0)),
        }
    }
    // If most had to be turned, it was the first that ran the wrong way.
    if 2 * flipped > chain.len() {
        chain.reverse();
        chain.iter_mut().for_each(|pass| pass.1 ^= true);
    }
    chain
}
