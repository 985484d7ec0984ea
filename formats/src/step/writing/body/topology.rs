//! The entities of shells, faces, loops, edges and vertices.

use hybrep_engine::topology::{Brep, Colour, EdgeUse, Face};
use rustc_hash::FxHashMap;

use crate::output::exact::{Shell, outer_loop, vertex_loop};
use crate::step::writing::entities::{Entities, Id, entity};
use crate::step::writing::geometry::{edge_curve, face_surface, is_advanced};
use crate::step::writing::values::{Flag, List};

/// Encodes the shells of one body, whose faces are exact.
pub struct Topology<'a> {
    brep: &'a Brep<'a>,
    pub entities: Entities,
    pub painted: Vec<(Id, Colour)>,
    /// The source ids of faces whose surface cannot be written.
    pub lost: Vec<u64>,
    /// Those of the current shell. Shells that touch share none.
    edges: FxHashMap<u32, Id>,
    vertices: FxHashMap<u32, Id>,
}

impl<'a> Topology<'a> {
    pub fn new(brep: &'a Brep<'a>) -> Self {
        let (entities, painted, lost, edges, vertices) = Default::default();
        Self { brep, entities, painted, lost, edges, vertices }
    }

    /// `None` if no face is left.
    pub fn shell(&mut self, shell: &Shell) -> Option<Id> {
        (self.edges, self.vertices) = Default::default();
        let mut faces = Vec::with_capacity(shell.faces.len());
        for face in shell.faces.iter().map(|&face| &self.brep.faces[face]) {
            match self.face(face, shell.is_turned) {
                Some(id) => {
                    faces.push(id);
                    self.painted.extend(face.colour.map(|colour| (id, colour)));
                }
                None => self.lost.push(face.source),
            }
        }
        let kind = if shell.is_closed { "CLOSED_SHELL" } else { "OPEN_SHELL" };
        (!faces.is_empty()).then(|| entity!(self.entities, "{kind}('',{})", List(&faces)))
    }

    fn face(&mut self, face: &Face, is_turned: bool) -> Option<Id> {
        let surface = face.surface()?;
        let (carrier, has_its_normal) = face_surface(&mut self.entities, surface)?;
        let outer = outer_loop(self.brep, face, surface);
        let mut bounds = Vec::new();
        for (index, uses) in face.loops.iter().enumerate() {
            let passes: Vec<Id> = uses.iter().map(|pass| self.pass(pass)).collect();
            let path = entity!(self.entities, "EDGE_LOOP('',{})", List(&passes));
            let kind = if outer == Some(index) { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(entity!(self.entities, "{kind}('',{path},{})", Flag(!is_turned)));
        }
        if let Some(tip) = vertex_loop(self.brep, face, surface) {
            let point = self.entities.point(tip);
            let vertex = entity!(self.entities, "VERTEX_POINT('',{point})");
            let path = entity!(self.entities, "VERTEX_LOOP('',{vertex})");
            bounds.push(entity!(self.entities, "FACE_BOUND('',{path},.T.)"));
        }
        let kind = if is_advanced(surface) { "ADVANCED_FACE" } else { "FACE_SURFACE" };
        let same_sense = Flag(has_its_normal == (face.reversed == is_turned));
        Some(entity!(self.entities, "{kind}('',{},{carrier},{same_sense})", List(&bounds)))
    }

    fn pass(&mut self, pass: &EdgeUse) -> Id {
        let edge = self.edges.get(&pass.edge).copied().unwrap_or_else(|| self.edge(pass.edge));
        entity!(self.entities, "ORIENTED_EDGE('',*,*,{edge},{})", Flag(!pass.reversed))
    }

    fn edge(&mut self, index: u32) -> Id {
        let edge = &self.brep.edges[index as usize];
        let [start, end] = edge.ends.map(|vertex| {
            *self.vertices.entry(vertex).or_insert_with(|| {
                let point = self.entities.point(self.brep.vertices[vertex as usize].point);
                entity!(self.entities, "VERTEX_POINT('',{point})")
            })
        });
        let (curve, forward) = edge_curve(&mut self.entities, edge, self.brep.end_points(edge));
        let id = entity!(self.entities, "EDGE_CURVE('',{start},{end},{curve},{})", Flag(forward));
        self.edges.insert(index, id);
        id
    }
}
