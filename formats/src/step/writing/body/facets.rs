//! Turns each triangle of an H-Mesh face into a planar face that shares its sides.

use glam::DVec3;
use hybrep_engine::geometry::{Frame, Surface};
use hybrep_engine::geometry::{PointKey, point_key};
use hybrep_engine::topology::{Brep, Edge, Face, FaceGeometry, Loops, Vertex};
use rustc_hash::FxHashMap;

/// In mm. A lower triangle has no plane that a reader would accept.
const LEAST_HEIGHT: f64 = 1e-6;
/// No side is bent through more corners of flat triangles than this.
const MOST_DETOURS: usize = 64;

/// The straight edges between the points of meshed faces.
#[derive(Default)]
struct Net<'a> {
    vertices: Vec<Vertex>,
    edges: Vec<Edge<'a>>,
    vertex_at: FxHashMap<PointKey, u32>,
    edge_between: FxHashMap<[u32; 2], u32>,
    /// A triangle with no area is left out, and the neighbour across its longest side goes by way
    /// of its third corner.
    detours: FxHashMap<[u32; 2], u32>,
}

/// The same body with exact faces only. Where an exact face meets a meshed one, it is bounded by
/// the sides of that one's triangles.
pub fn faceted(brep: Brep) -> Brep {
    if brep.faces.iter().all(|face| face.surface().is_some()) {
        return brep;
    }
    let mut net = Net::default();
    let vertices: Vec<u32> = brep.vertices.iter().map(|vertex| net.vertex(vertex.point)).collect();
    net.edges = brep.edges;
    net.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| vertices[end as usize]));
    let mut is_meshed = vec![false; net.edges.len()];
    let mut triangles_of = |face: &Face| {
        let FaceGeometry::Meshed(set) = &face.geometry else { return Vec::new() };
        face.loops.uses().iter().for_each(|pass| is_meshed[pass.edge as usize] = true);
        let ids: Vec<u32> = set.points.iter().map(|&point| net.vertex(point)).collect();
        let triangles = set.triangles.iter().map(|corners| corners.map(|at| ids[at as usize]));
        triangles.filter(|&corners| net.admit(corners)).collect::<Vec<_>>()
    };
    let triangles: Vec<Vec<[u32; 3]>> = brep.faces.iter().map(&mut triangles_of).collect();

    let mut faces = Vec::new();
    for (face, triangles) in brep.faces.into_iter().zip(triangles) {
        for [a, b, c] in triangles {
            let [origin, second, third] = [a, b, c].map(|corner| net.point(corner));
            let frame =
                Frame::new(origin, (second - origin).cross(third - origin), second - origin);
            let mut loops = Loops::default();
            loops.push(net.follow(&[a, b, c, a]));
            let plane = Face::exact(face.source, Surface::Plane(frame), false, loops);
            faces.push(Face { colour: face.colour, ..plane });
        }
        if face.surface().is_some() {
            faces.push(Face { loops: net.along_sides(&face.loops, &is_meshed), ..face });
        }
    }
    Brep { kind: brep.kind, vertices: net.vertices, edges: net.edges, faces }
}

impl Net<'_> {
    fn vertex(&mut self, point: DVec3) -> u32 {
        *self.vertex_at.entry(point_key(point)).or_insert_with(|| {
            self.vertices.push(Vertex { source: 0, point });
            self.vertices.len() as u32 - 1
        })
    }

    fn point(&self, vertex: u32) -> DVec3 {
        self.vertices[vertex as usize].point
    }

    /// Whether a triangle is to be a face.
    fn admit(&mut self, [a, b, c]: [u32; 3]) -> bool {
        let length = |[from, to, _]: &[u32; 3]| self.point(*from).distance(self.point(*to));
        let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
        let longest @ [from, to, apex] =
            turns.max_by(|one, other| length(one).total_cmp(&length(other))).unwrap_or([a, b, c]);
        let [side, reach] = [to, apex].map(|corner| self.point(corner) - self.point(from));
        if a == b || b == c || c == a {
            return false;
        } else if side.cross(reach).length() >= LEAST_HEIGHT * length(&longest) {
            return true;
        }
        self.detours.insert([to, from], apex);
        false
    }

    /// The passes along a chain of vertices.
    fn follow(&mut self, chain: &[u32]) -> Vec<(u32, bool)> {
        let mut passes = Vec::with_capacity(chain.len());
        for pair in chain.windows(2) {
            let (mut from, mut ahead, mut detours) = (pair[0], vec![pair[1]], 0);
            while let Some(&to) = ahead.last() {
                if let Some(&via) = self.detours.get(&[from, to]).filter(|_| detours < MOST_DETOURS)
                {
                    ahead.push(via);
                    detours += 1;
                    continue;
                }
                passes.extend(
                    (from != to).then(|| (self.edge([from.min(to), from.max(to)]), to < from)),
                );
                from = to;
                ahead.pop();
            }
        }
        passes
    }

    fn edge(&mut self, ends: [u32; 2]) -> u32 {
        *self.edge_between.entry(ends).or_insert_with(|| {
            self.edges.push(Edge { source: 0, ends, curve: None, polyline: None });
            self.edges.len() as u32 - 1
        })
    }

    /// The loops of an exact face, with each edge of a meshed face replaced by its sides.
    fn along_sides(&mut self, loops: &Loops, is_meshed: &[bool]) -> Loops {
        let mut replaced = Loops::default();
        for uses in loops.iter() {
            let mut passes = Vec::with_capacity(uses.len());
            for pass in uses {
                if !is_meshed[pass.edge as usize] {
                    passes.push((pass.edge, pass.reversed));
                    continue;
                }
                let Edge { ends: [start, end], polyline, .. } = &self.edges[pass.edge as usize];
                let (start, end, inner) = (*start, *end, polyline.clone().unwrap_or_default());
                let inner = inner.0.iter().map(|&point| self.vertex(point));
                let mut chain: Vec<u32> = [start].into_iter().chain(inner).chain([end]).collect();
                if pass.reversed {
                    chain.reverse();
                }
                passes.extend(self.follow(&chain));
            }
            replaced.push(passes);
        }
        replaced
    }
}
