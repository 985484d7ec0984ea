use hybrep_engine::model::NewBody;
use hybrep_engine::topology::{BodyKind, Face};
use rayon::prelude::*;

use super::assemble::assemble;
use super::bounded::draft_surface;
use super::draft::Draft;
use super::face::draft_face;
use super::members::{Member, Members};
use super::tessellated::{CoordinateLists, triangle_set};
use crate::step::geometry::Units;
use crate::step::notes::{CONSTRUCTION, Notes};
use crate::step::style::Styles;
use crate::step::syntax::{Decoded, File, Id, Kind};

/// Fewer faces than this are not worth handing to another thread.
const BATCH: usize = 32;

/// What makes one body: a solid, a surface model or a set, or else the loose faces of a
/// representation.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Never empty.
    pub items: Vec<Id>,
    pub units: Units,
    /// The representation that holds it.
    pub holder: Id,
}

/// A body, which has no faces if none could be read.
#[derive(Debug)]
pub struct DecodedBody {
    pub body: NewBody,
    /// Whether it says that it is a tessellation of an exact shape.
    pub is_linked: bool,
    pub notes: Notes,
}

/// Decodes the shapes of one file, from any thread.
#[derive(Debug)]
pub struct Shapes<'a> {
    file: &'a File<'a>,
    styles: &'a Styles,
    lists: CoordinateLists,
}

impl<'a> Shapes<'a> {
    pub fn new(file: &'a File<'a>, styles: &'a Styles) -> Self {
        Self { file, styles, lists: CoordinateLists::default() }
    }

    pub fn decode(&self, &Shape { ref items, units, holder }: &Shape) -> DecodedBody {
        let (file, source, mut notes) = (self.file, items[0], Notes::default());
        let members = Members::of(file, self.styles, units, items, &mut notes);
        let own_colour = if items.len() == 1 { self.styles.colour(source) } else { None };
        let colour = own_colour.or(self.styles.colour(holder));
        let outcomes: Vec<_> = (members.faces.par_iter().with_min_len(BATCH))
            .map(|member| self.draft(member, units, &members))
            .collect();
        let mut drafts = Vec::with_capacity(outcomes.len());
        for (member, outcome) in members.faces.iter().zip(outcomes) {
            match outcome {
                Ok(Some(mut draft)) => {
                    draft.face.colour = member.colour.filter(|&own| Some(own) != colour);
                    drafts.push(draft);
                }
                Ok(None) => notes.pass_over(CONSTRUCTION, 1),
                Err(fault) => notes.lose(format_args!("face #{}", member.id), fault),
            }
        }
        let mut brep = assemble(file, units, drafts, &mut notes);
        let kind = file.kind(source);
        let is_solid = kind.is_solid_brep() || kind == Kind::TessellatedSolid;
        brep.kind = if is_solid { BodyKind::Solid } else { BodyKind::Sheet };
        let name = file.item_name(source);
        DecodedBody {
            body: NewBody { source, name, colour, brep },
            is_linked: members.is_linked,
            notes,
        }
    }

    /// `None` for a member that has no area to show.
    fn draft(&self, member: &Member, units: Units, members: &Members) -> Decoded<Option<Draft>> {
        let entity = self.file.spend(member.id, 1).and_then(|()| self.file.get(member.id))?;
        if entity.kind.is_face() {
            draft_face(self.file, units, entity, member.flipped).map(Some)
        } else if entity.kind.is_surface() {
            draft_surface(self.file, units, entity, member.flipped)
        } else if entity.kind.is_tessellated() {
            let placement = member.placement.map(|index| &members.placements[index]);
            let set = triangle_set(self.file, units, &self.lists, entity, placement)?;
            Ok((!set.triangles.is_empty()).then(|| Draft::new(Face::meshed(entity.id, set))))
        } else {
            Err(entity.is_not("a face"))
        }
    }
}
