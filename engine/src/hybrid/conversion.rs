//! Turns faces into triangle sets, and edges into polylines.

use std::borrow::Cow;

use super::classification::{Form, curve_bytes, exact_bytes, meshed_bytes};
use crate::mesh::{Mesh, Patch};
use crate::meshing::{Flaw, Layout, Limits, healed_with_layout};
use crate::topology::{Brep, Edge, Face, FaceGeometry, Polyline, TriangleSet};

/// A body in hybrid form, not yet sewn: between an exact and a meshed face, each has its own edge.
/// The two have the same source id and the same ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Converted {
    /// The faces keep their order.
    pub brep: Brep<'static>,
    /// The index of each newly meshed face that fell short, with the reason.
    pub flaws: Vec<(usize, Flaw)>,
}

/// Gives each face its form, and makes freeform edges polylines unless an exact freeform face
/// needs them. `None` if nothing would change.
///
/// The whole body is meshed, so that polylines are also fine enough for the exact faces beside them.
pub fn convert(brep: &Brep, forms: &[Form], limits: &Limits) -> Option<Converted> {
    let changes = |forms: &[Form]| {
        let is_new =
            |(face, form): (&Face, &Form)| face.surface().is_some() && *form != Form::Exact;
        brep.faces.iter().zip(forms).any(is_new) || brep.edges.iter().any(Edge::is_freeform)
    };
    if !changes(forms) {
        return None;
    }
    let (mut meshed, layout) = healed_with_layout(brep, limits);
    let mesh = &meshed.mesh;

    let mut sets: Vec<Option<TriangleSet>> = Vec::with_capacity(forms.len());
    for (index, face) in brep.faces.iter().enumerate() {
        let set = (forms[index] != Form::Exact).then(|| triangle_set(mesh, &mesh.patches[index]));
        let is_worse = |set: &TriangleSet| {
            let is_smaller = |surface| is_smaller_exact(brep, face, surface, set, &layout);
            let is_cheap = || face.surface().map(exact_bytes).is_some_and(is_smaller);
            match forms[index] {
                Form::Smaller => is_cheap(),
                Form::Predictable(bytes) => {
                    is_cheap() || is_smaller(f64::from(bytes) + outline_bytes(brep, face))
                }
                _ => false,
            }
        };
        sets.push(set.filter(|set| !is_worse(set)));
    }
    let settled: Vec<Form> =
        sets.iter().map(|set| if set.is_some() { Form::Meshed } else { Form::Exact }).collect();
    if !changes(&settled) {
        return None;
    }
    let (edges, for_meshes) = convert_edges(brep, &settled, mesh, &layout);
    let faces = brep.faces.iter().zip(sets).zip(layout.boundaries).map(
        |((face, set), (reversed, loops))| {
            let (geometry, reversed, loops) = match (set, face.surface()) {
                (None, Some(surface)) => {
                    (FaceGeometry::Exact(Cow::Owned(surface.clone())), reversed, loops)
                }
                (set, _) => (
                    FaceGeometry::Meshed(Cow::Owned(set.unwrap_or_default())),
                    false,
                    loops.map(|edge| for_meshes[edge as usize]),
                ),
            };
            Face { source: face.source, geometry, reversed, loops, colour: face.colour }
        },
    );
    let brep =
        Brep { kind: brep.kind, vertices: brep.vertices.clone(), edges, faces: faces.collect() };
    meshed.flaws.retain(|(face, _)| settled[*face] == Form::Meshed);
    Some(Converted { brep, flaws: meshed.flaws })
}

/// What a predicted face's edges cost beyond their share. Its neighbours are mostly meshed, so they
/// keep their polylines, and nothing guides their curves.
fn outline_bytes(brep: &Brep, face: &Face) -> f64 {
    const UNGUIDED: f64 = 3.0;
    let of_edge = |edge: &Edge| {
        edge.curve.as_deref().map_or(0.0, curve_bytes)
            * if edge.is_freeform() { UNGUIDED } else { 0.5 }
    };
    face.loops.uses().iter().map(|pass| of_edge(&brep.edges[pass.edge as usize])).sum()
}

/// Whether a face's curves and the bytes of its `surface` cost less than its triangles and
/// polylines. An edge's cost is shared with the neighbour.
fn is_smaller_exact(
    brep: &Brep,
    face: &Face,
    surface: f64,
    set: &TriangleSet,
    layout: &Layout,
) -> bool {
    let (mut on_edges, mut curves, mut polylines) = (0, 0.0, 0.0);
    for pass in face.loops.uses() {
        let (edge, inner) =
            (&brep.edges[pass.edge as usize], layout.edge_points[pass.edge as usize].len());
        on_edges += inner + 1;
        if let Some(curve) = edge.curve.as_deref().filter(|_| edge.is_freeform()) {
            curves += curve_bytes(curve) / 2.0;
            polylines += meshed_bytes(inner, 0) / 2.0;
        }
    }
    let meshed =
        meshed_bytes(set.points.len().saturating_sub(on_edges), set.triangles.len()) + polylines;
    surface + curves <= meshed
}

/// The edges, those of exact faces at their old indices, and the index of each for meshed faces.
fn convert_edges(
    brep: &Brep,
    forms: &[Form],
    mesh: &Mesh,
    layout: &Layout,
) -> (Vec<Edge<'static>>, Vec<u32>) {
    let mut owners = vec![[false; 2]; brep.edges.len()];
    for (face, form) in brep.faces.iter().zip(forms) {
        face.loops
            .uses()
            .iter()
            .for_each(|pass| owners[pass.edge as usize][usize::from(*form == Form::Meshed)] = true);
    }
    // On a freeform surface that folds or coils, a coarse polyline does not show where it runs.
    let mut bounds_freeform = vec![false; brep.edges.len()];
    for (face, _) in brep.faces.iter().zip(forms).filter(|(face, form)| {
        **form == Form::Exact && face.surface().is_some_and(|surface| !surface.is_analytic())
    }) {
        face.loops.uses().iter().for_each(|pass| bounds_freeform[pass.edge as usize] = true);
    }
    let (mut edges, mut twins) = (Vec::with_capacity(brep.edges.len()), Vec::new());
    let mut for_meshes: Vec<u32> = (0..brep.edges.len() as u32).collect();
    for (index, (edge, [on_exact, on_mesh])) in brep.edges.iter().zip(owners).enumerate() {
        let sampled = || {
            let points = layout.edge_points[index]
                .iter()
                .map(|&point| mesh.points[point as usize])
                .collect();
            Edge {
                source: edge.source,
                ends: edge.ends,
                curve: None,
                polyline: Some(Cow::Owned(Polyline(points))),
            }
        };
        let keeps_curve = on_exact
            && (bounds_freeform[index] || !edge.is_freeform())
            && (edge.curve.is_some() || edge.polyline.is_none());
        edges.push(if keeps_curve {
            let curve = edge.curve.as_deref().cloned().map(Cow::Owned);
            Edge { source: edge.source, ends: edge.ends, curve, polyline: None }
        } else {
            sampled()
        });
        if on_exact && on_mesh {
            for_meshes[index] = (brep.edges.len() + twins.len()) as u32;
            twins.push(sampled());
        }
    }
    edges.append(&mut twins);
    (edges, for_meshes)
}

fn triangle_set(mesh: &Mesh, patch: &Patch) -> TriangleSet {
    let triangles = mesh.triangles[patch.triangles.clone()].iter().map(|&it| mesh.point_ids(it));
    TriangleSet::gathered(triangles, |point| (mesh.points[point as usize], None))
}
