//! Faces that the file does not connect, gathered in one sheet.

use glam::DAffine3;
use hybrep_engine::geometry::Surface;
use hybrep_engine::topology::{BodyKind, Brep, Colour, Edge, Face, Loops};
use rayon::prelude::*;

use super::lists::Lists;
use super::outline::outlines;
use super::shell::shell_body;
use super::trims::trimmed;
use super::wire::add_loop;
use crate::iges::attributes::face_colour;
use crate::iges::geometry::Geometry;
use crate::iges::notes::Notes;
use crate::iges::syntax::{Decoded, Fault, File, Id, kind};

/// An entity that is one face.
#[derive(Clone, Copy, Debug)]
pub struct LooseFace {
    pub id: Id,
    /// From the space that it stands in to the part's, in mm.
    pub map: DAffine3,
    /// That of its group, for want of its own.
    pub colour: Option<Colour>,
}

/// A sheet in which no two faces share an edge or a vertex. `done` is called after each face.
pub fn sheet(
    file: &File,
    lists: &Lists,
    faces: &[LooseFace],
    done: &(dyn Fn() + Sync),
    notes: &mut Notes,
) -> Brep<'static> {
    let read = |&LooseFace { id, map, colour }: &LooseFace| {
        let mut notes = Notes::default();
        let brep = if file.entry(id).is_ok_and(|entry| entry.kind == kind::FACE) {
            shell_body(file, lists, id, &map, &mut notes)
        } else {
            lone_face(file, id, &map, &mut notes)
        };
        let mut brep = brep.inspect_err(|fault| notes.lose("face", id, fault)).unwrap_or_default();
        brep.faces.iter_mut().for_each(|face| face.colour = face.colour.or(colour));
        done();
        (brep, notes)
    };
    let mut sheet = Brep { kind: BodyKind::Sheet, ..Brep::default() };
    for (brep, own_notes) in faces.par_iter().with_max_len(4).map(read).collect::<Vec<_>>() {
        append(&mut sheet, brep);
        notes.absorb(own_notes, "");
    }
    sheet
}

/// A trimmed or whole surface as a body of one face, or of none if it is endless.
fn lone_face(file: &File, id: Id, map: &DAffine3, notes: &mut Notes) -> Decoded<Brep<'static>> {
    let mut brep = Brep::default();
    let Some(trimmed) = trimmed(&mut Geometry::new(file), id, map)? else {
        notes.pass_over("endless surfaces");
        return Ok(brep);
    };
    let (carrier, outlines) = outlines(trimmed)?;
    let mut loops = Loops::default();
    for outline in outlines {
        if outline.bridged > 0.0 {
            let cause = format!("a gap of {:.3} mm in a loop was bridged", outline.bridged);
            notes.warn(format!("face #{id}"), cause);
        }
        add_loop(&mut brep, &mut loops, &carrier.surface, outline.pieces, outline.size);
    }
    if !brep.vertices.iter().all(|vertex| vertex.point.is_finite()) {
        return Err(Fault::new(id, "has coordinates that are out of range"));
    }
    if loops.is_empty() {
        if !matches!(carrier.surface, Surface::Plane(_)) {
            return Err(Fault::new(id, "has loops that are only points"));
        }
        notes.pass_over("faces with no area");
        return Ok(brep);
    }
    let face = Face::exact(id.into(), carrier.surface, false, loops);
    brep.faces.push(Face { colour: face_colour(file, id), ..face });
    Ok(brep)
}

fn append(sheet: &mut Brep<'static>, other: Brep<'static>) {
    let [vertices, edges] = [sheet.vertices.len(), sheet.edges.len()].map(|count| count as u32);
    let edge = |edge: Edge<'static>| Edge { ends: edge.ends.map(|end| end + vertices), ..edge };
    let face = |face: Face<'static>| Face { loops: face.loops.map(|edge| edge + edges), ..face };
    sheet.vertices.extend(other.vertices);
    sheet.edges.extend(other.edges.into_iter().map(edge));
    sheet.faces.extend(other.faces.into_iter().map(face));
}
