//! Walks from a shape item through its shells and sets down to its faces.

use glam::DAffine3;
use hybrep_engine::topology::Colour;
use rustc_hash::FxHashSet;

use crate::step::geometry::{Geometry, Units};
use crate::step::notes::{Notes, WIREFRAME};
use crate::step::style::Styles;
use crate::step::syntax::{Decoded, Entity, Fault, Fields, File, Id, Kind};

/// A face is as large as so many points, before its loops and its surface.
const MEMBERS_A_FACE: usize = 16;

/// A face, or a group of them, with what it takes from the groups above it.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub id: Id,
    /// Whether it is used inside out.
    pub flipped: bool,
    pub colour: Option<Colour>,
    /// An index into [`Members::placements`].
    pub placement: Option<usize>,
}

/// The faces of one body.
#[derive(Debug, Default)]
pub struct Members {
    /// Topological faces, bounded surfaces and tessellated faces, in the file's order.
    pub faces: Vec<Member>,
    /// Of repositioned tessellated items.
    pub placements: Vec<DAffine3>,
    /// Whether any of it says that it is a tessellation of an exact shape.
    pub is_linked: bool,
}

impl Members {
    pub fn of(file: &File, styles: &Styles, units: Units, items: &[Id], notes: &mut Notes) -> Self {
        let top = |&id| Member { id, flipped: false, colour: None, placement: None };
        let mut pending: Vec<Member> = items.iter().rev().map(top).collect();
        let (mut members, mut seen) = (Self::default(), FxHashSet::default());
        while let Some(mut member) = pending.pop() {
            if !seen.insert((member.id, member.flipped)) {
                continue;
            }
            member.colour = styles.colour(member.id).or(member.colour);
            let kind = file.kind(member.id);
            if kind.is_wireframe() || kind.is_placement() {
                notes.pass_over(WIREFRAME, 1);
                continue;
            }
            match file
                .get(member.id)
                .and_then(|entity| members.open(file, units, entity, &mut member))
            {
                Ok(None) => members.faces.push(member),
                Ok(Some(inner)) => {
                    seen.reserve(inner.len());
                    let below = |(id, flips): (Id, bool)| Member {
                        id,
                        flipped: member.flipped != flips,
                        ..member
                    };
                    pending.extend(inner.into_iter().rev().map(below));
                }
                Err(fault) => notes.lose(format_args!("shape #{}", member.id), fault),
            }
        }
        members
    }

    /// What a group holds, each with whether it is turned inside out; `None` for a face.
    fn open(
        &mut self,
        file: &File,
        units: Units,
        entity: Entity,
        member: &mut Member,
    ) -> Decoded<Option<Vec<(Id, bool)>>> {
        if let Some(mut fields) = entity.part(Kind::RepositionedTessellatedItem) {
            let outer = member.placement.map_or(DAffine3::IDENTITY, |index| self.placements[index]);
            self.placements
                .push(outer * Geometry::new(file, units).transform(fields.reference()?)?);
            member.placement = Some(self.placements.len() - 1);
        }
        let upright = |fields: &mut Fields| fields.list(|list| Ok((list.reference()?, false)));
        let inner = match entity.kind {
            kind if kind.is_solid_brep() => {
                let mut shells =
                    vec![(entity.fields(Kind::ManifoldSolidBrep)?.reference()?, false)];
                if kind == Kind::BrepWithVoids {
                    shells.extend(upright(&mut entity.fields(kind)?)?);
                }
                shells
            }
            Kind::OrientedShell | Kind::OrientedFace => {
                let mut fields = entity.fields(entity.kind)?;
                vec![(fields.reference()?, !fields.flag()?)]
            }
            Kind::Shell | Kind::ConnectedFaceSet => {
                upright(&mut entity.fields(Kind::ConnectedFaceSet)?)?
            }
            Kind::SurfaceModel | Kind::GeometricSet | Kind::TessellatedGeometricSet => {
                upright(&mut entity.fields(entity.kind)?)?
            }
            Kind::TessellatedShell | Kind::TessellatedSolid => {
                let mut fields = entity.fields(entity.kind)?;
                let items = upright(&mut fields)?;
                self.is_linked |= fields.peek() == b'#';
                items
            }
            Kind::RectangularCompositeSurface => {
                let rows = entity.fields(entity.kind)?.list(Fields::references)?;
                rows.concat().into_iter().map(|id| patch(file, id)).collect::<Decoded<_>>()?
            }
            _ => return Ok(None),
        };
        if inner.is_empty() && entity.kind.is_shell() {
            return Err(Fault::new(entity.id, "is a shell with no faces"));
        }
        file.spend(entity.id, MEMBERS_A_FACE * inner.len())?;
        Ok(Some(inner))
    }
}

fn patch(file: &File, id: Id) -> Decoded<(Id, bool)> {
    let mut fields = file.expect(id, Kind::SurfacePatch, "a surface patch")?;
    Ok((fields.reference()?, fields.skip(2)?.flag()? != fields.flag()?))
}
