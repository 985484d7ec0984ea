//! The material that a feature adds or takes away: its faces, and the patches that replace them.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::opening::Opening;
use super::plan::{Border, Plan};
use super::repeats::{Inspected, Repeats};
use crate::features::graph::{Graph, Winding, inner_samples, winding};
use crate::features::kinds::Obstacle;
use crate::geometry::Surface;
use crate::importance::{Sign, body_units};
use crate::mesh::Mesh;
use crate::topology::{Brep, Edge, Face, Loops, Pass, Vertex};

pub(in crate::features) struct Solid {
    pub sign: Sign,
    pub volume: f64,
    /// The data units of its surfaces and curves.
    pub units: f64,
    /// Facing outward. It has the deleted faces first, then the patches.
    pub mesh: Mesh,
    /// The neighbour on whose surface each patch lies.
    pub patches: Vec<u32>,
    /// For each patch, whether its neighbour gains it, rather than loses it.
    gains: Vec<bool>,
}

/// A loop of a patch, running as it would in the neighbour.
struct Outline {
    passes: Vec<Pass>,
    winding: Winding,
    /// The faces, as they were made, whose half-edges it replaces.
    owners: Vec<u32>,
    /// Whether it is all on the rim or all new, and so is a whole loop of a neighbour.
    is_whole: bool,
}

impl Solid {
    /// Also adds to the plan the merges of neighbours that a patch joins.
    pub(super) fn new(
        graph: &Graph,
        opening: &Opening,
        size: f64,
        plan: &mut Plan,
        borders: Vec<Border>,
        repeats: &mut Repeats,
    ) -> Result<Self, Obstacle> {
        let mut brep = Brep::default();
        let (mut vertex_places, mut edge_places) = (FxHashMap::default(), FxHashMap::default());
        let mut place_ends = |ends: [u32; 2], brep: &mut Brep| {
            ends.map(|vertex| {
                *vertex_places.entry(vertex).or_insert_with(|| {
                    brep.vertices.push(Vertex { source: 0, point: plan.point(graph, vertex) });
                    brep.vertices.len() as u32 - 1
                })
            })
        };
        for (place, border) in (0..).zip(&borders) {
            let ends = place_ends(border.edge.ends, &mut brep);
            brep.edges.push(Edge { ends, ..border.edge.borrowed() });
            edge_places.extend(border.rim.map(|half| (graph.half(half).edge, place)));
        }
        for half in opening.faces.iter().flat_map(|&face| graph.halves_of(face)) {
            let pass = graph.half(half);
            if !pass.reversed && !edge_places.contains_key(&pass.edge) {
                let ends = place_ends([graph.origin(half), graph.head(half)], &mut brep);
                edge_places.insert(pass.edge, brep.edges.len() as u32);
                brep.edges.push(Edge { ends, ..graph.edge_of(half).borrowed() });
            }
        }
        let own =
            opening.faces.iter().map(|&face| graph.export_face(face, |edge| edge_places[&edge]));
        brep.faces.extend(own);

        let (mut patches, mut must_grow, mut gains) = (Vec::new(), Vec::new(), Vec::new());
        for (class, outlines) in outlines(graph, &brep, &borders).ok_or(Obstacle::NoMeeting)? {
            let is_ring = outlines.iter().any(|it| {
                it.winding == Winding::Band || (it.is_whole && it.winding == Winding::Hole)
            });
            if is_ring && outlines.len() == 1 && outlines[0].is_whole {
                // The loop is not a hole in the neighbour, but its border.
                return Err(Obstacle::NoMeeting);
            }
            for loops in outlines.chunks(if is_ring { outlines.len() } else { 1 }) {
                let mut owners: Vec<u32> =
                    loops.iter().flat_map(|it| &it.owners).copied().collect();
                owners.dedup();
                plan.edit.merges.extend(owners.windows(2).map(|pair| [pair[0], pair[1]]));
                let shrinks = !is_ring && loops[0].winding == Winding::Hole;
                must_grow.extend(loops.iter().any(|it| it.is_whole).then_some(brep.faces.len()));
                brep.faces.push(patch(graph.face(class), loops, shrinks));
                patches.push(class);
                gains.push(!shrinks);
            }
        }

        let Inspected { mesh, volume, turned } =
            repeats.inspect(&brep, size, graph.tolerance).ok_or(Obstacle::Tangled)?;
        let agrees = |face: usize| turned[face] == turned[0];
        if !(0..opening.faces.len()).chain(must_grow).all(agrees)
            || volume.is_nan()
            || volume <= graph.tolerance.powi(3)
        {
            return Err(Obstacle::Tangled);
        }
        (opening.faces.len()..).zip(&mut gains).for_each(|(face, gains)| *gains ^= !agrees(face));
        let sign = if turned[0] { Sign::Subtractive } else { Sign::Additive };
        Ok(Self { sign, volume, units: body_units(&brep), mesh, patches, gains })
    }

    /// Points on the curved patches that the body gains, along their sides longer than `longest`.
    pub fn bulges(&self, graph: &Graph, longest: f64) -> Vec<DVec3> {
        const STEPS: u32 = 8;
        let (mesh, mut points) = (&self.mesh, Vec::new());
        let patches = &mesh.patches[mesh.patches.len() - self.patches.len()..];
        for ((&host, patch), &is_gained) in self.patches.iter().zip(patches).zip(&self.gains) {
            if !is_gained || matches!(graph.surface(host), Some(Surface::Plane(_))) {
                continue;
            }
            let triangles =
                mesh.triangles[patch.triangles.clone()].iter().map(|&it| mesh.positions(it));
            let sides = triangles.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
            for (from, to) in sides.filter(|(from, to)| from.distance(*to) > longest) {
                let inner =
                    (1..STEPS).map(|step| from.lerp(to, f64::from(step) / f64::from(STEPS)));
                let foot = |point: DVec3| graph.height(host, point).map(|it| point - it.1 * it.0);
                points.extend(inner.filter_map(foot));
            }
        }
        points
    }

    /// The triangles that leave the body's surface, and those that join it.
    pub fn sides(&self) -> [Vec<[u32; 3]>; 2] {
        let own = self.mesh.patches.len() - self.patches.len();
        let mut sides = [Vec::new(), Vec::new()];
        for (face, patch) in self.mesh.patches.iter().enumerate() {
            let side = usize::from(face >= own && self.gains[face - own]);
            sides[side].extend(&self.mesh.triangles[patch.triangles.clone()]);
        }
        sides
    }
}

/// A face on the surface of `host`, turned so that it agrees with the deleted faces.
fn patch<'g>(host: &'g Face, outlines: &[Outline], shrinks: bool) -> Face<'g> {
    let mut loops = Loops::default();
    for outline in outlines {
        loops.push(outline.passes.iter().rev().map(|&(edge, reversed)| (edge, !reversed)));
    }
    Face { reversed: host.reversed == shrinks, ..host.within(loops) }
}

/// Chains the borders into loops, for each class of neighbour.
fn outlines(graph: &Graph, brep: &Brep, borders: &[Border]) -> Option<BTreeMap<u32, Vec<Outline>>> {
    let mut leaving = BTreeMap::<(u32, u32), Vec<Pass>>::new();
    for (edge, border) in (0..).zip(borders) {
        for (class, reversed) in border.sides.into_iter().flatten() {
            let from = brep.edges[edge as usize].ends[usize::from(reversed)];
            leaving.entry((class, from)).or_default().push((edge, reversed));
        }
    }
    let mut outlines = BTreeMap::<u32, Vec<Outline>>::new();
    while let Some(&(class, start)) = leaving.keys().next() {
        let (mut passes, mut at) = (Vec::new(), start);
        while passes.is_empty() || at != start {
            let ways = leaving.get_mut(&(class, at))?;
            let (edge, reversed) = ways.pop()?;
            if ways.is_empty() {
                leaving.remove(&(class, at));
            }
            passes.push((edge, reversed));
            at = brep.edges[edge as usize].ends[usize::from(!reversed)];
        }
        let samples = |&(edge, reversed): &Pass| {
            brep.pass_points((&brep.edges[edge as usize], reversed), inner_samples)
        };
        let points: Vec<DVec3> = passes.iter().flat_map(samples).collect();
        let rim = passes.iter().filter_map(|pass| borders[pass.0 as usize].rim);
        let owners: Vec<u32> = rim.map(|half| graph.half(half).face).collect();
        outlines.entry(class).or_default().push(Outline {
            winding: winding(graph.face(class), &points, graph.tolerance),
            is_whole: owners.is_empty() || owners.len() == passes.len(),
            owners,
            passes,
        });
    }
    Some(outlines)
}
