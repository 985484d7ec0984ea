//! Finds the faces that hang together. The model lists a body's faces with no shells between.

use glam::DVec3;
use hybrep_engine::topology::{BodyKind, Brep, Loops};

use super::bounds::edge_points;

/// In mm. A closed edge that stays this near its vertex only marks a pole.
const NO_LENGTH: f64 = 1e-7;

/// Faces that are joined by edges.
#[derive(Debug)]
pub struct Shell {
    pub faces: Vec<usize>,
    pub is_closed: bool,
    /// Whether its faces are to be written inside out.
    pub is_turned: bool,
}

/// One face's pass along an edge.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
struct Pass {
    edge: u32,
    face: usize,
    /// Its place among the face's passes.
    index: usize,
    reversed: bool,
}

/// The shells of a body of exact faces. Edges with no length are dropped, and where a solid touches
/// itself along an edge, each side gets a copy.
pub fn shells(brep: &mut Brep) -> Vec<Shell> {
    drop_points(brep);
    let mut passes = Vec::with_capacity(2 * brep.edges.len());
    for (face, uses) in brep.faces.iter().map(|face| face.loops.uses()).enumerate() {
        let uses = uses.iter().enumerate();
        passes.extend(uses.map(|(index, it)| Pass {
            edge: it.edge,
            face,
            index,
            reversed: it.reversed,
        }));
    }
    passes.sort_unstable();
    if brep.kind == BodyKind::Solid {
        let crowded = passes.chunk_by_mut(|a, b| a.edge == b.edge).filter(|along| along.len() > 2);
        crowded.for_each(|along| separate(brep, along));
    }
    let (mut neighbours, mut is_open) =
        (vec![Vec::new(); brep.faces.len()], vec![false; brep.faces.len()]);
    for along in passes.chunk_by(|a, b| a.edge == b.edge) {
        is_open[along[0].face] |= along.len() % 2 == 1;
        for pair in along.windows(2) {
            neighbours[pair[0].face].push(pair[1].face);
            neighbours[pair[1].face].push(pair[0].face);
        }
    }
    let (mut shells, mut is_taken) = (Vec::new(), vec![false; brep.faces.len()]);
    for first in 0..brep.faces.len() {
        let (mut faces, mut pending) = (Vec::new(), vec![first]);
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut is_taken[face], true) {
                faces.push(face);
                pending.append(&mut neighbours[face]);
            }
        }
        faces.sort_unstable();
        let is_closed = !faces.iter().any(|&face| is_open[face]);
        shells.extend((!faces.is_empty()).then_some(Shell { faces, is_closed, is_turned: false }));
    }
    shells
}

fn drop_points(brep: &mut Brep) {
    let is_point = |edge: u32| {
        let edge = &brep.edges[edge as usize];
        let [start, _] = brep.end_points(edge);
        edge.ends[0] == edge.ends[1]
            && edge_points(brep, edge).iter().all(|point| point.distance(start) < NO_LENGTH)
    };
    let is_point: Vec<bool> = (0..brep.edges.len() as u32).map(is_point).collect();
    for face in brep.faces.iter_mut().filter(|_| is_point.contains(&true)) {
        let kept = rebuilt(&face.loops, |_, edge| (!is_point[edge as usize]).then_some(edge));
        if !kept.is_empty() {
            face.loops = kept;
        }
    }
}

/// The loops with each pass, given by its place and edge, moved to another edge or left out.
fn rebuilt(loops: &Loops, edge_of: impl Fn(usize, u32) -> Option<u32>) -> Loops {
    let (mut result, mut places) = (Loops::default(), 0..);
    for uses in loops.iter() {
        let passes = uses.iter().zip(&mut places);
        result.push(passes.filter_map(|(it, place)| Some((edge_of(place, it.edge)?, it.reversed))));
    }
    result
}

/// Pairs the faces that have material between them round an edge, if they alternate as they should.
fn separate(brep: &mut Brep, along: &mut [Pass]) {
    let edge = brep.edges[along[0].edge as usize].clone();
    let points = edge_points(brep, &edge);
    let [before, after] = [points[points.len() / 2 - 1], points[points.len() / 2]];
    let Some(tangent) = (after - before).try_normalize() else { return };
    let (x, y) = tangent.any_orthonormal_pair();
    let angle = |pass: &Pass| {
        let face = &brep.faces[pass.face];
        let normal = face.surface().map_or(DVec3::ZERO, |surface| {
            surface.evaluate(surface.project(before.midpoint(after), 0.0).0).1
        });
        let inward = normal.cross(if face.reversed == pass.reversed { tangent } else { -tangent });
        inward.dot(y).atan2(inward.dot(x))
    };
    along.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    // The normal of a face that runs forwards points to rising angles, so its material is behind.
    along.rotate_left(usize::from(!along[0].reversed));
    if !along.chunks(2).all(|pair| matches!(pair, [a, b] if a.reversed && !b.reversed)) {
        return;
    }
    for pair in along.chunks_mut(2).skip(1) {
        let copy = brep.edges.len() as u32;
        brep.edges.push(edge.clone());
        for pass in pair {
            let loops = &mut brep.faces[pass.face].loops;
            *loops =
                rebuilt(loops, |place, edge| Some(if place == pass.index { copy } else { edge }));
            pass.edge = copy;
        }
    }
}
