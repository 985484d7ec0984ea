//! From a graph back to plain arrays.

use super::structure::{Graph, NONE};
use crate::topology::{Brep, Face, Loops};

impl Graph {
    /// The body as it stands, and which face of the graph each of its faces is. Members keep their
    /// order, and new ones come last.
    pub fn to_brep(&self) -> (Brep<'_>, Vec<u32>) {
        let faces: Vec<u32> = self.faces().collect();
        let stock = &*self.stock;
        let mut ends = vec![[NONE; 2]; stock.edges.len()];
        for half in faces.iter().flat_map(|&face| self.halves_of(face)) {
            let (from, to) = (self.origin(half), self.head(half));
            let pass = self.half(half);
            ends[pass.edge as usize] = if pass.reversed { [to, from] } else { [from, to] };
        }
        let mut brep = Brep { kind: stock.kind, ..Brep::default() };
        let mut vertex_places = vec![NONE; stock.vertices.len()];
        let used = ends.iter().flatten().filter(|&&vertex| vertex != NONE);
        used.for_each(|&vertex| vertex_places[vertex as usize] = 0);
        for (place, vertex) in vertex_places.iter_mut().zip(&stock.vertices) {
            if *place != NONE {
                *place = brep.vertices.len() as u32;
                brep.vertices.push(*vertex);
            }
        }
        let mut edge_places = Vec::with_capacity(ends.len());
        for (edge, ends) in stock.edges.iter().zip(ends) {
            edge_places.push(brep.edges.len() as u32);
            if ends[0] != NONE {
                let mut edge = edge.borrowed();
                edge.ends = ends.map(|vertex| vertex_places[vertex as usize]);
                brep.edges.push(edge);
            }
        }
        let rename = |edge: u32| edge_places[edge as usize];
        brep.faces = faces.iter().map(|&face| self.export_face(face, rename)).collect();
        (brep, faces)
    }

    pub fn export_face(&self, face: u32, mut rename: impl FnMut(u32) -> u32) -> Face<'_> {
        let mut loops = Loops::default();
        for first in self.loops_of(face) {
            let passes = self.around(first).map(|half| self.half(half));
            loops.push(passes.map(|pass| (rename(pass.edge), pass.reversed)));
        }
        self.face(face).within(loops)
    }
}
