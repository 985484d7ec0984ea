//! The eight tests of Petit and Guibault's Table 1. Each gives an entity's worst value.

use glam::DVec3;
use smallvec::SmallVec;

use super::catalogue::Test;
use super::co_edges::{CoEdge, CoEdges, chord_length, ends};
use super::defect::{Defect, Member, Worst};
use super::profile::Profile;
use crate::topology::{Brep, EdgeUse};

/// Each vertex against its co-vertices and the ends of its edges, and those against each other.
pub fn check_vertices(brep: &Brep, co_edges: &CoEdges, profile: &Profile) -> Vec<Defect> {
    /// So that a vertex with thousands of faces takes no quadratic time.
    const MOST_COMPARED: usize = 32;
    let mut worst = vec![[Worst::default(); 3]; brep.vertices.len()];
    let mut tips = vec![SmallVec::<[(DVec3, u32); 3]>::new(); brep.vertices.len()];
    for (index, (edge, points)) in (0..).zip(brep.edges.iter().zip(&co_edges.edges)) {
        for (vertex, tip) in edge.ends.map(|end| end as usize).into_iter().zip(ends(points)) {
            let point = brep.vertices[vertex].point;
            worst[vertex][1].offer(point.distance(tip), point, Member::Edge(index));
            tips[vertex].push((tip, index));
        }
    }
    for (face, pass, co_edge) in passes(brep, co_edges) {
        let vertices = brep.edges[pass.edge as usize].ends.map(|end| end as usize);
        for (vertex, co_vertex) in vertices.into_iter().zip(co_edge.co_vertices) {
            let point = brep.vertices[vertex].point;
            worst[vertex][0].offer(point.distance(co_vertex), point, Member::Face(face));
            for &(tip, edge) in tips[vertex].iter().take(MOST_COMPARED) {
                worst[vertex][2].offer(tip.distance(co_vertex), point, Member::Edge(edge));
            }
        }
    }
    let tests = [Test::VertexCoVertex, Test::VertexEdgeEnd, Test::EdgeEndCoVertex];
    judge(worst, tests, Member::Vertex, profile)
}

/// The co-edges of each edge against each other.
pub fn check_edges(brep: &Brep, co_edges: &CoEdges, profile: &Profile) -> Vec<Defect> {
    let mut worst = vec![[Worst::default(); 2]; brep.edges.len()];
    let mut earlier = vec![SmallVec::<[&CoEdge; 2]>::new(); brep.edges.len()];
    for (face, pass, co_edge) in passes(brep, co_edges) {
        let (edge, own) = (pass.edge as usize, chord_length(&co_edge.points));
        let lengths = earlier[edge].iter().map(|other| chord_length(&other.points));
        // A co-edge is known only at its points, so the edge is measured by the same chords.
        for other in lengths.chain([chord_length(&co_edges.edges[edge])]) {
            worst[edge][0].offer(
                (own - other).abs(),
                co_edges.middle(pass.edge),
                Member::Face(face),
            );
        }
        for (&a, &b) in earlier[edge].iter().flat_map(|it| it.points.iter().zip(&co_edge.points)) {
            worst[edge][1].offer(a.distance(b), a.midpoint(b), Member::Face(face));
        }
        if earlier[edge].len() < earlier[edge].inline_size() {
            earlier[edge].push(co_edge);
        }
    }
    judge(worst, [Test::CoEdgeLength, Test::CoEdgeGap], Member::Edge, profile)
}

/// Each face's edges against its surface, and each edge and co-edge against the next.
pub fn check_faces(brep: &Brep, co_edges: &CoEdges, profile: &Profile) -> Vec<Defect> {
    let mut worst = vec![[Worst::default(); 3]; brep.faces.len()];
    for ((face, own), [off, by_edges, by_co_edges]) in
        brep.faces.iter().zip(&co_edges.faces).zip(&mut worst)
    {
        let mut first = 0;
        for uses in face.loops.iter() {
            for (place, pass) in uses.iter().enumerate() {
                let (after, edge) = ((place + 1) % uses.len(), Member::Edge(pass.edge));
                let next = &uses[after];
                let close = |worst: &mut Worst, from: &[DVec3], to: &[DVec3]| {
                    let from = ends(from)[usize::from(!pass.reversed)];
                    let to = ends(to)[usize::from(next.reversed)];
                    worst.offer(from.distance(to), from.midpoint(to), edge);
                };
                let [from, to] = [pass, next].map(|it| &co_edges.edges[it.edge as usize]);
                close(by_edges, from, to);
                if let Some((from, to)) = own.get(first + place).zip(own.get(first + after)) {
                    close(by_co_edges, &from.points, &to.points);
                    off.offer(from.off_surface.0, from.off_surface.1, edge);
                }
            }
            first += uses.len();
        }
    }
    let tests = [Test::EdgeOnSurface, Test::LoopClosure, Test::CoEdgeLoopClosure];
    judge(worst, tests, Member::Face, profile)
}

fn passes<'a>(
    brep: &'a Brep,
    co_edges: &'a CoEdges,
) -> impl Iterator<Item = (u32, &'a EdgeUse, &'a CoEdge)> {
    (0..).zip(brep.faces.iter().zip(&co_edges.faces)).flat_map(|(index, (face, own))| {
        face.loops.uses().iter().zip(own).map(move |(pass, co_edge)| (index, pass, co_edge))
    })
}

fn judge<const N: usize>(
    worst: Vec<[Worst; N]>,
    tests: [Test; N],
    member: fn(u32) -> Member,
    profile: &Profile,
) -> Vec<Defect> {
    let of_member = |(index, worst): (u32, [Worst; N])| {
        let measured = worst.into_iter().zip(tests).filter(|it| it.0.other.is_some());
        measured.filter_map(move |(worst, test)| worst.judge(profile, test, member(index)))
    };
    (0..).zip(worst).flat_map(of_member).collect()
}
