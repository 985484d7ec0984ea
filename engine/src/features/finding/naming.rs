//! What to call a hollow or protrusion.

use glam::DVec3;

use crate::features::graph::Graph;
use crate::features::healing::Solid;
use crate::features::kinds::Kind;
use crate::geometry::{Frame, Surface};
use crate::importance::Sign;

/// A patch is long if the square of its length is so many times its area: 2 for a square, 2.5 for
/// a rectangle of two squares.
const LONG: f64 = 2.7;

/// `is_cap` says that the feature lies within faces, and crosses no edge.
pub(in crate::features) fn kind_of(
    graph: &Graph,
    faces: &[u32],
    solid: &Solid,
    is_cap: bool,
) -> Kind {
    let is_long = || is_long(solid);
    match (solid.sign, solid.patches.len()) {
        (Sign::Additive, _) if is_long() => Kind::Rib,
        (Sign::Additive, _) => Kind::Boss,
        (_, 0) => Kind::Void,
        (_, patches) => match bore_radii(graph, faces) {
            Some(radii) if radii > 1 => Kind::SteppedHole,
            Some(_) if patches > 1 && !has_bottom(graph, faces) => Kind::ThroughHole,
            Some(_) => Kind::BlindHole,
            None if is_long() || (!is_cap && patches > 2) => Kind::Slot,
            None => Kind::Pocket,
        },
    }
}

/// How many diameters the faces have, if they go all round one axis and face it.
fn bore_radii(graph: &Graph, faces: &[u32]) -> Option<usize> {
    let axis_of = |face: u32| match graph.surface(face)? {
        Surface::Cylinder { frame, .. } | Surface::Cone { frame, .. } => Some(frame),
        _ => None,
    };
    let axis: &Frame = faces.iter().find_map(|&face| axis_of(face))?;
    let mut radii = Vec::new();
    for &face in faces {
        let is_round = match graph.surface(face)? {
            Surface::Plane(frame) => {
                graph.are_coaxial(axis, &Frame { origin: axis.origin, ..*frame })
                    && graph.halves_of(face).all(|half| !graph.edge_of(half).is_straight())
            }
            Surface::Cylinder { frame, radius } => {
                radii.push(*radius);
                let is_whole = graph.loops_of(face).len() > 1;
                is_whole && graph.face(face).reversed && graph.are_coaxial(axis, frame)
            }
            Surface::Cone { frame, .. } => {
                graph.face(face).reversed && graph.are_coaxial(axis, frame)
            }
            Surface::Torus { frame, .. } => graph.are_coaxial(axis, frame),
            Surface::Sphere { .. } => true,
            _ => false,
        };
        if !is_round {
            return None;
        }
    }
    radii.sort_by(f64::total_cmp);
    radii.dedup_by(|a, b| *a - *b <= graph.tolerance);
    Some(radii.len())
}

fn has_bottom(graph: &Graph, faces: &[u32]) -> bool {
    faces.iter().any(|&face| graph.halves_of(face).count() == 1)
}

/// Whether the largest patch is long for its width.
fn is_long(solid: &Solid) -> bool {
    let mesh = &solid.mesh;
    let patches = mesh.patches[mesh.patches.len() - solid.patches.len()..].iter();
    let sized = patches.map(|patch| (mesh.area(patch), patch));
    sized.max_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|(area, patch)| {
        let points =
            mesh.corners[patch.corners.clone()].iter().map(|it| mesh.points[it.point as usize]);
        let farthest = |from: DVec3| {
            let by_distance = |a: &DVec3, b: &DVec3| a.distance(from).total_cmp(&b.distance(from));
            points.clone().max_by(by_distance).unwrap_or(from)
        };
        let end = farthest(points.clone().next().unwrap_or_default());
        end.distance_squared(farthest(end)) > LONG * area
    })
}
