//! The members of a body that the finer one cannot give.

use glam::DVec3;
use hybrep_engine::topology::{Brep, Edge, Face, FaceGeometry};
use rustc_hash::FxHashSet;

use super::matching::Matches;
use crate::stored::{PointKey, point_key};

/// Those members as a body, and the place of each in the whole.
pub struct Supplement<'a> {
    pub brep: Brep<'a>,
    pub vertices: Vec<u32>,
    pub edges: Vec<u32>,
    pub faces: Vec<u32>,
}

impl<'a> Supplement<'a> {
    /// `None` if it would share a point with the rest in a way that no link can tell.
    pub fn of(whole: &Brep<'a>, matches: &Matches) -> Option<Self> {
        let is_new_face: Vec<bool> = matches.faces.iter().map(Option::is_none).collect();
        let uses = whole.faces.iter().zip(&is_new_face).flat_map(|(face, &is_new)| {
            face.loops.uses().iter().map(move |pass| (pass.edge, is_new))
        });
        let is_new_edge = needed(&matches.edges, uses);
        let ends = whole.edges.iter().zip(&is_new_edge);
        let ends = ends.flat_map(|(edge, &is_new)| edge.ends.map(|end| (end, is_new)));
        let is_new_vertex = needed(&matches.vertices, ends);
        let [vertices, edges, faces] = [is_new_vertex, is_new_edge, is_new_face]
            .map(|is_new| (0..).zip(is_new).filter_map(|(at, it)| it.then_some(at)).collect());
        let place = |among: &Vec<u32>, member: u32| among.partition_point(|&it| it < member) as u32;
        let edge = |&edge: &u32| {
            let edge = &whole.edges[edge as usize];
            Edge { ends: edge.ends.map(|end| place(&vertices, end)), ..edge.clone() }
        };
        let face = |&face: &u32| {
            let face = &whole.faces[face as usize];
            Face { loops: face.loops.map(|edge| place(&edges, edge)), ..face.clone() }
        };
        let brep = Brep {
            kind: whole.kind,
            vertices: vertices.iter().map(|&vertex| whole.vertices[vertex as usize]).collect(),
            edges: edges.iter().map(edge).collect(),
            faces: faces.iter().map(face).collect(),
        };
        Some(Self { brep, vertices, edges, faces }).filter(|it| it.can_be_linked(whole, matches))
    }

    fn can_be_linked(&self, whole: &Brep, matches: &Matches) -> bool {
        let linked_vertices =
            self.vertices.iter().filter(|&&vertex| matches.vertices[vertex as usize].is_some());
        let linked_edges = self.edges.iter().filter(|&&it| matches.edges[it as usize].is_some());
        let linked: FxHashSet<PointKey> = linked_vertices
            .map(|&vertex| &whole.vertices[vertex as usize].point)
            .chain(linked_edges.flat_map(|&edge| inner_points(&whole.edges[edge as usize])))
            .map(|&point| point_key(point))
            .collect();
        let own: FxHashSet<PointKey> = (self.brep.vertices.iter().map(|vertex| &vertex.point))
            .chain(self.brep.edges.iter().flat_map(inner_points))
            .chain(self.brep.faces.iter().flat_map(mesh_points))
            .map(|&point| point_key(point))
            .filter(|key| !linked.contains(key))
            .collect();
        let kept_edges = whole.edges.iter().zip(&matches.edges).filter(|it| it.1.is_some());
        let kept_faces = whole.faces.iter().zip(&matches.faces).filter(|it| it.1.is_some());
        (kept_edges.flat_map(|(edge, _)| inner_points(edge)))
            .chain(kept_faces.flat_map(|(face, _)| mesh_points(face)))
            .all(|&point| !own.contains(&point_key(point)))
    }
}

/// Whether each member has no match, has a user that is in the supplement, or has no user at all.
fn needed<T>(matches: &[Option<T>], uses: impl Iterator<Item = (u32, bool)>) -> Vec<bool> {
    let mut users: Vec<Option<bool>> = vec![None; matches.len()];
    uses.for_each(|(member, is_new)| *users[member as usize].get_or_insert(false) |= is_new);
    matches.iter().zip(users).map(|(same, user)| same.is_none() || user != Some(false)).collect()
}

pub(super) fn inner_points<'e>(edge: &'e Edge) -> &'e [DVec3] {
    edge.polyline.as_deref().map_or(&[], |polyline| &polyline.0)
}

fn mesh_points<'f>(face: &'f Face) -> &'f [DVec3] {
    match &face.geometry {
        FaceGeometry::Meshed(set) => &set.points,
        FaceGeometry::Exact(_) => &[],
    }
}
