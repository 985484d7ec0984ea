//! Topological faces and their bounds.

use glam::DVec3;
use hybrep_engine::geometry::{Frame, Surface};
use hybrep_engine::topology::{Face, Loops, Vertex};
use smallvec::SmallVec;

use super::draft::{Draft, Side, reverse_outline};
use crate::step::geometry::{Geometry, Units};
use crate::step::syntax::{Decoded, Entity, Fault, Fields, File, Id, Kind};

/// No real face or edge is a part of a part more often than this, so a longer chain is a cycle.
pub const LONGEST_CHAIN: usize = 16;

pub fn draft_face(file: &File, units: Units, entity: Entity, flipped: bool) -> Decoded<Draft> {
    let (mut loops, mut outlines) = (Loops::default(), Vec::new());
    let mut fields = entity.fields(Kind::Face)?;
    fields.optional(|bounds| {
        bounds.each(|bounds| {
            let bound = file.get(bounds.reference()?)?;
            if !matches!(bound.kind, Kind::FaceBound | Kind::FaceOuterBound) {
                return Err(bound.is_not("a face bound"));
            }
            let mut fields = bound.fields(Kind::FaceBound)?;
            let (path, backwards) = (file.get(fields.reference()?)?, fields.flag()? == flipped);
            match path.kind {
                Kind::EdgeLoop => add_edge_loop(file, path, backwards, &mut loops)?,
                Kind::PolyLoop => outlines.push(polygon(file, units, path, backwards)?),
                Kind::VertexLoop => {}
                _ => return Err(path.is_not("a loop")),
            }
            Ok(())
        })
    })?;
    let (surface, reversed, states_sheet) = match face_surface(file, entity, fields)? {
        Some((surface, same_sense)) => {
            let carrier = Geometry::new(file, units).carrier(surface)?;
            let is_bounded = !loops.is_empty() || !outlines.is_empty();
            let carrier = if is_bounded { carrier.untrimmed() } else { carrier };
            let states_sheet = carrier.states_sheet;
            let (surface, opposed) = carrier.simplest();
            (surface, (same_sense == flipped) != opposed, states_sheet)
        }
        None => {
            let plane = plane_of(&outlines);
            (
                plane.ok_or_else(|| Fault::new(entity.id, "has no surface and spans no plane"))?,
                false,
                false,
            )
        }
    };
    let face = Face::exact(entity.id, surface, reversed, Loops::default());
    Ok(Draft { face, loops, outlines, states_sheet })
}

pub fn surface_of_face(file: &File, face: Id) -> Option<Id> {
    let entity = file.get(face).ok().filter(|entity| entity.kind.is_face())?;
    let fields = *entity.fields(Kind::Face).ok()?.skip(1).ok()?;
    Some(face_surface(file, entity, fields).ok()??.0)
}

/// The surface of a face or of the face that it is part of, and whether their normals agree.
/// `fields` is just past the face's bounds.
fn face_surface<'a>(
    file: &File<'a>,
    mut face: Entity<'a>,
    mut fields: Fields<'a>,
) -> Decoded<Option<(Id, bool)>> {
    for _ in 0..LONGEST_CHAIN {
        if matches!(face.kind, Kind::FaceSurface | Kind::AdvancedFace)
            || face.part(Kind::FaceSurface).is_some()
        {
            face.continue_to(Kind::FaceSurface, &mut fields)?;
            let surface = fields.optional(Fields::reference)?;
            return surface.map(|surface| Ok((surface, fields.flag()?))).transpose();
        }
        let Some(mut parent) = face.part(Kind::Subface) else { return Ok(None) };
        face = file.get(parent.reference()?)?;
        fields = *face.fields(Kind::Face)?.skip(1)?;
    }
    Err(Fault::new(face.id, "is a part of itself"))
}

fn add_edge_loop(file: &File, path: Entity, backwards: bool, loops: &mut Loops<Id>) -> Decoded<()> {
    let mut uses = SmallVec::<[(Id, bool); 16]>::new();
    let read = path.fields(Kind::Path)?.each(|list| {
        let (edge, reversed) = unoriented(file, list.reference()?)?;
        uses.push((edge, reversed != backwards));
        Ok(())
    });
    file.spend(path.id, 1 + uses.len()).and(read)?;
    if backwards {
        uses.reverse();
    }
    loops.push(uses);
    Ok(())
}

/// The edge under any orientations, and whether they reverse it.
#[inline]
pub fn unoriented(file: &File, mut id: Id) -> Decoded<(Id, bool)> {
    let mut reversed = false;
    for _ in 0..LONGEST_CHAIN {
        if file.kind(id) != Kind::OrientedEdge {
            return Ok((id, reversed));
        }
        let mut fields = file.fields(id, Kind::OrientedEdge)?;
        id = fields.reference()?;
        reversed ^= !fields.flag()?;
    }
    Err(Fault::new(id, "is an orientation of itself"))
}

fn polygon(file: &File, units: Units, path: Entity, backwards: bool) -> Decoded<Vec<Side>> {
    /// A side has room for a curve.
    const MEMBERS_A_SIDE: usize = 6;
    let corners = path.fields(Kind::PolyLoop)?.list(Fields::reference)?;
    file.spend(path.id, 1 + MEMBERS_A_SIDE * corners.len())?;
    let side = |source| {
        let start = Vertex { source, point: Geometry::new(file, units).point(source)? };
        Ok(Side { start, curve: None, reversed: false })
    };
    let mut sides = corners.into_iter().map(side).collect::<Decoded<Vec<_>>>()?;
    if backwards {
        reverse_outline(&mut sides);
    }
    Ok(sides)
}

/// The plane of the largest polygon, facing the side from which it runs counter-clockwise.
fn plane_of(polygons: &[Vec<Side>]) -> Option<Surface> {
    let with_area = |sides: &Vec<Side>| {
        let origin = sides.first()?.start.point;
        let fan =
            |pair: &[Side]| (pair[0].start.point - origin).cross(pair[1].start.point - origin);
        Some((origin, sides.windows(2).map(fan).sum::<DVec3>()))
    };
    let (origin, area) = (polygons.iter().filter_map(with_area))
        .max_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()))?;
    Some(Surface::Plane(Frame::new(origin, area.try_normalize()?, DVec3::X)))
}
