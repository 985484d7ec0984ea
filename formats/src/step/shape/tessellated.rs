//! The triangles of AP242.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine3, DVec3};
use hybrep_engine::topology::TriangleSet;
use rustc_hash::FxHashMap;

use crate::step::geometry::{Geometry, Units};
use crate::step::syntax::{Decoded, Entity, Fault, Fields, File, Id, Kind};

type Points = Decoded<Arc<[DVec3]>>;
type SharedPoints = Arc<OnceLock<Points>>;

/// Coordinate lists by id and unit. All the faces of a file may share one, so each is decoded once.
#[derive(Debug, Default)]
pub struct CoordinateLists(Mutex<FxHashMap<(Id, u64), SharedPoints>>);

impl CoordinateLists {
    fn get(&self, file: &File, units: Units, id: Id) -> Points {
        let mut lists = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let list = Arc::clone(lists.entry((id, units.length.to_bits())).or_default());
        drop(lists);
        let decode = || {
            let geometry = Geometry::new(file, units);
            let mut fields = file.expect(id, Kind::CoordinatesList, "a list of coordinates")?;
            Ok(fields.skip(1)?.list(|list| geometry.position(id, list))?.into())
        };
        list.get_or_init(decode).clone()
    }
}

/// The triangles of a tessellated face or surface set, with only the points that they use.
pub fn triangle_set(
    file: &File,
    units: Units,
    lists: &CoordinateLists,
    entity: Entity,
    placement: Option<&DAffine3>,
) -> Decoded<TriangleSet> {
    let (supertype, is_complex) = match entity.kind {
        Kind::TriangulatedFace => (Kind::TessellatedFace, false),
        Kind::ComplexTriangulatedFace => (Kind::TessellatedFace, true),
        Kind::TriangulatedSurfaceSet => (Kind::TessellatedSurfaceSet, false),
        Kind::ComplexTriangulatedSurfaceSet => (Kind::TessellatedSurfaceSet, true),
        _ => return Err(entity.is_not("flat triangles")),
    };
    let mut fields = entity.fields(supertype)?;
    let coordinates = lists.get(file, units, fields.reference()?)?;
    let normals = fields.skip(1)?.list(|list| Ok(DVec3::from(list.coordinates()?)))?;
    fields.skip(usize::from(supertype == Kind::TessellatedFace))?;
    entity.continue_to(entity.kind, &mut fields)?;
    let chosen = fields.list(Fields::count)?;
    let corners = corners(&mut fields, is_complex)?;
    file.spend(entity.id, normals.len() + chosen.len() + corners.len())?;

    let count = if chosen.is_empty() { coordinates.len() } else { chosen.len() };
    let out_of_range = || Fault::new(entity.id, "refers to a point that its list does not have");
    let point = |corner: usize| {
        let index = if chosen.is_empty() { corner } else { *chosen.get(corner.checked_sub(1)?)? };
        coordinates.get(index.checked_sub(1)?).copied()
    };
    let (mut set, mut indices) = (TriangleSet::default(), FxHashMap::<usize, u32>::default());
    let placement = placement.unwrap_or(&DAffine3::IDENTITY);
    for triangle in corners {
        let [Some(a), Some(b), Some(c)] = triangle.map(point) else { return Err(out_of_range()) };
        // Strips repeat a point to turn a corner.
        if a == b || b == c || c == a {
            continue;
        }
        let index = |(corner, point): (usize, DVec3)| {
            *indices.entry(corner).or_insert_with(|| {
                set.points.push(placement.transform_point3(point));
                let normal =
                    if normals.len() == count { normals.get(corner - 1) } else { normals.first() };
                set.normals.extend(normal.and_then(|&normal| {
                    placement.transform_vector3(normal).as_vec3().try_normalize()
                }));
                set.points.len() as u32 - 1
            })
        };
        let triangle = [(triangle[0], a), (triangle[1], b), (triangle[2], c)].map(index);
        set.triangles.push(triangle);
    }
    if set.normals.len() != set.points.len() || ![1, count].contains(&normals.len()) {
        set.normals = Vec::new();
    }
    Ok(set)
}

/// The triangles of a plain list, or of a list of strips and a list of fans.
fn corners(fields: &mut Fields, is_complex: bool) -> Decoded<Vec<[usize; 3]>> {
    let mut triangles = Vec::new();
    // A plain triangle is a strip of one.
    for are_fans in [false, true].into_iter().take(1 + usize::from(is_complex)) {
        fields.list(|rows| {
            let (mut behind, mut seen) = ([0; 2], 0);
            rows.each(|row| {
                let corner = row.count()?;
                if seen >= 2 {
                    let is_turned = !are_fans && seen % 2 == 1;
                    let [a, b] = if is_turned { [behind[1], behind[0]] } else { behind };
                    triangles.push([a, b, corner]);
                }
                behind = [if are_fans && seen >= 2 { behind[0] } else { behind[1] }, corner];
                seen += 1;
                Ok(())
            })
        })?;
    }
    Ok(triangles)
}
