//! Round holes, each with all its steps and its bottom.

use super::candidate::Candidate;
use super::survey::Survey;
use crate::features::graph::{Fold, Graph};
use crate::geometry::{Curve, Frame, Surface};

pub(in crate::features) fn holes(survey: &Survey) -> Vec<Candidate> {
    let graph = &survey.graph;
    let mut is_taken = vec![false; graph.stock.faces.len()];
    let mut found = Vec::new();
    for wall in graph.faces() {
        let Some(Surface::Cylinder { frame, .. }) = graph.surface(wall) else { continue };
        if is_taken[wall as usize] || !graph.face(wall).reversed {
            continue;
        }
        is_taken[wall as usize] = true;
        let (mut faces, mut done) = (vec![wall], 0);
        while let Some(&face) = faces.get(done) {
            done += 1;
            for half in graph.halves_of(face).filter(|&half| is_ring(graph, half, frame)) {
                let Some(twin) = graph.twin(half) else { continue };
                let other = graph.face_of(twin);
                if !is_taken[other as usize] && is_inside(survey, twin, frame) {
                    is_taken[other as usize] = true;
                    faces.push(other);
                }
            }
        }
        if faces.iter().any(|&face| graph.loops_of(face).len() > 1) {
            found.push((survey.area_of(&faces), Candidate::of(faces)));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|hole| hole.1).collect()
}

/// Whether `half` is a whole circle about the axis.
pub(super) fn is_ring(graph: &Graph, half: u32, axis: &Frame) -> bool {
    let curve = graph.edge_of(half).curve.as_deref();
    graph.next(half) == half
        && matches!(curve, Some(Curve::Circle { frame, .. }) if graph.are_coaxial(axis, frame))
}

/// Whether the face of `half`, a ring of the hole, is a wall, step or bottom of it.
fn is_inside(survey: &Survey, half: u32, axis: &Frame) -> bool {
    let (graph, face) = (&survey.graph, survey.graph.face_of(half));
    let faces_axis = |half: u32, side: usize| {
        let crease = survey.crease(half);
        let out = (crease.point - axis.origin).reject_from_normalized(axis.z).normalize_or_zero();
        crease.normals[side].dot(out) < -0.01
    };
    match graph.surface(face) {
        Some(Surface::Plane(_)) => {
            let is_floor_edge =
                |&half: &u32| survey.fold(half) != Fold::Convex && faces_axis(half, 1);
            let mut outer = graph.halves_of(face).filter(|half| !survey.holes(face).contains(half));
            graph.halves_of(face).all(|half| is_ring(graph, half, axis))
                && outer.all(|half| is_floor_edge(&half))
        }
        Some(
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Torus { frame, .. },
        ) => graph.are_coaxial(axis, frame) && graph.halves_of(face).any(|it| faces_axis(it, 0)),
        Some(Surface::Sphere { .. }) => graph.face(face).reversed,
        _ => false,
    }
}
