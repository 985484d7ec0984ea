//! Puts several faces in the place of one meshed face.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::segment::Region;
use super::surgery::{cut_edges, points_of};
use crate::geometry::{PointPool, Surface};
use crate::mesh::weave;
use crate::topology::{Brep, Edge, Face, FaceGeometry, Loops};

/// What is known of a face beyond its triangles.
#[derive(Clone, Debug, Default)]
pub(super) struct Provenance {
    /// Whether it comes from a mesh with no faces, rather than from a face of the source.
    pub is_guessed: bool,
    /// The surface that it was found by.
    pub hint: Option<Surface>,
}

/// Replaces each face that has `regions` with those, joined to each other and to its neighbours.
pub(super) fn divide(brep: &mut Brep, known: &mut Vec<Provenance>, regions: Vec<Vec<Region>>) {
    let counts: Vec<usize> = regions.iter().map(Vec::len).collect();
    let (mut pieces, mut hints) = (Vec::new(), Vec::new());
    for (whole, regions) in brep.faces.iter().zip(regions) {
        for Region { set, surface } in regions {
            let geometry = FaceGeometry::Meshed(Cow::Owned(set));
            let Face { source, colour, .. } = *whole;
            pieces.push(Face {
                source,
                geometry,
                reversed: false,
                loops: Loops::default(),
                colour,
            });
            hints.push(surface);
        }
    }
    let mut woven = weave(pieces);
    let mut vertices = PointPool::default();
    for vertex in brep.vertices.iter().chain(&woven.vertices) {
        vertices.id(vertex.point);
    }
    cut_at(brep, &vertices);
    cut_at(&mut woven, &vertices);
    let edge_of = adopt_edges(brep, &counts, &woven);

    let mut pieces = woven.faces.into_iter().zip(hints);
    let old = std::mem::take(&mut brep.faces).into_iter().zip(std::mem::take(known));
    for ((whole, provenance), count) in old.zip(counts) {
        let is_guessed = provenance.is_guessed || whole.loops.is_empty();
        if count == 0 {
            brep.faces.push(whole);
            known.push(provenance);
        }
        for (piece, hint) in pieces.by_ref().take(count) {
            let mut loops = Loops::default();
            for uses in piece.loops.iter() {
                loops.push(uses.iter().map(|pass| {
                    let (edge, is_opposite) = edge_of[pass.edge as usize];
                    (edge, pass.reversed != is_opposite)
                }));
            }
            brep.faces.push(Face { loops, ..piece });
            known.push(Provenance { is_guessed, hint });
        }
    }
}

fn cut_at(brep: &mut Brep, vertices: &PointPool) {
    let cuts = |edge: &Edge| {
        let inner = (1..).zip(edge.polyline.iter().flat_map(|polyline| &polyline.0));
        inner.filter(|(_, point)| vertices.find(**point).is_some()).map(|(cut, _)| cut).collect()
    };
    let cuts: Vec<Vec<usize>> = brep.edges.iter().map(cuts).collect();
    cut_edges(brep, &cuts);
}

/// For each woven edge, the edge of `brep` that it is, and whether that runs the other way. Those
/// that the faces with a count of pieces lack are added.
fn adopt_edges<'a>(brep: &mut Brep<'a>, counts: &[usize], woven: &Brep<'a>) -> Vec<(u32, bool)> {
    let mut pool = PointPool::default();
    let (mut by_first_side, mut vertex_of) = (FxHashMap::default(), FxHashMap::default());
    let divided = brep.faces.iter().zip(counts).filter(|(_, count)| **count > 0);
    for pass in divided.flat_map(|(face, _)| face.loops.uses()) {
        let edge = &brep.edges[pass.edge as usize];
        let ids: Vec<u32> = points_of(brep, edge).into_iter().map(|point| pool.id(point)).collect();
        let last = ids.len() - 1;
        by_first_side.insert([ids[0], ids[1]], (pass.edge, false));
        by_first_side.insert([ids[last], ids[last - 1]], (pass.edge, true));
        vertex_of.extend([ids[0], ids[last]].into_iter().zip(edge.ends));
    }
    let adopt = |edge: &Edge<'a>| {
        let points = points_of(woven, edge);
        if let Some(&same) = by_first_side.get(&[pool.id(points[0]), pool.id(points[1])]) {
            return same;
        }
        let ends = edge.ends.map(|end| {
            let vertex = woven.vertices[end as usize];
            *vertex_of.entry(pool.id(vertex.point)).or_insert_with(|| {
                brep.vertices.push(vertex);
                brep.vertices.len() as u32 - 1
            })
        });
        brep.edges.push(Edge { ends, ..edge.clone() });
        (brep.edges.len() as u32 - 1, false)
    };
    woven.edges.iter().map(adopt).collect()
}
