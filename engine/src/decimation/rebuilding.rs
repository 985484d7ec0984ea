//! From a decimated mesh back to a body.

use std::borrow::Cow;

use glam::DVec3;

use super::net::{Net, Role};
use crate::geometry::Surface;
use crate::meshing::Layout;
use crate::topology::{Brep, Edge, Face, FaceGeometry, Polyline, TriangleSet};

/// Which faces stay exact. The fewer, the surer the number of triangles.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Spare {
    /// Planes, and the analytic faces that have lost no point and have no freeform edge.
    Untouched,
    /// Planes, whose polygons leave a mesher no choice.
    Planes,
    /// None.
    Nothing,
}

pub(super) fn rebuild(brep: &Brep, net: &Net, layout: &Layout, spare: Spare) -> Brep<'static> {
    let stays_exact = |(index, face): (usize, &Face)| {
        let has_freeform =
            || face.loops.uses().iter().any(|it| brep.edges[it.edge as usize].is_freeform());
        match (face.surface(), spare) {
            (None, _) | (_, Spare::Nothing) => false,
            (Some(Surface::Plane(_)), _) => true,
            (Some(surface), Spare::Untouched) => {
                surface.is_analytic() && !net.is_touched[index] && !has_freeform()
            }
            (_, Spare::Planes) => false,
        }
    };
    let is_exact: Vec<bool> = brep.faces.iter().enumerate().map(stays_exact).collect();
    let mut owners = vec![[false; 2]; brep.edges.len()];
    for (face, &is_exact) in brep.faces.iter().zip(&is_exact) {
        face.loops
            .uses()
            .iter()
            .for_each(|it| owners[it.edge as usize][usize::from(!is_exact)] = true);
    }
    let edge = |((edge, chain), [on_exact, on_mesh]): ((&Edge, &Vec<u32>), [bool; 2])| {
        let inner = &chain[1..chain.len() - 1];
        let left = inner.iter().filter(|&&point| net.roles[point as usize] != Role::Gone);
        let points: Vec<DVec3> = left.map(|&point| net.points[point as usize]).collect();
        let is_whole = points.len() == inner.len();
        let keeps_curve = on_exact && is_whole && spare == Spare::Untouched && !edge.is_freeform();
        let (curve, is_sampled) = if edge.is_straight() {
            (edge.curve.as_deref(), !points.is_empty())
        } else {
            let curve = edge.curve.as_deref().filter(|_| keeps_curve);
            (curve, on_mesh || curve.is_none())
        };
        let polyline = is_sampled.then_some(Cow::Owned(Polyline(points)));
        Edge {
            source: edge.source,
            ends: edge.ends,
            curve: curve.cloned().map(Cow::Owned),
            polyline,
        }
    };
    let edges = brep.edges.iter().zip(&net.chains).zip(owners).map(edge).collect();

    let mut triangles = vec![Vec::new(); brep.faces.len()];
    net.triangles.iter().flatten().for_each(|it| triangles[it.face as usize].push(it.corners));
    let face = |(index, face): (usize, &Face)| {
        let (reversed, loops) = layout.boundaries[index].clone();
        let has_normals = !net.is_creased[index]
            && !matches!(&face.geometry, FaceGeometry::Meshed(set) if set.normals.is_empty());
        let (geometry, reversed) = match face.surface().filter(|_| is_exact[index]) {
            Some(surface) => (FaceGeometry::Exact(Cow::Owned(surface.clone())), reversed),
            None => {
                let set = TriangleSet::gathered(triangles[index].iter().copied(), |corner| {
                    (
                        net.position(corner),
                        has_normals.then_some(net.corners[corner as usize].normal),
                    )
                });
                (FaceGeometry::Meshed(Cow::Owned(set)), false)
            }
        };
        Face { source: face.source, geometry, reversed, loops, colour: face.colour }
    };
    let faces = brep.faces.iter().enumerate().map(face).collect();
    Brep { kind: brep.kind, vertices: brep.vertices.clone(), edges, faces }
}
