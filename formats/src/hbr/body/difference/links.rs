//! Which vertices and edges of a supplement are those of the finer body.

use std::borrow::Cow;

use glam::DVec3;
use hybrep_engine::geometry::Curve;
use hybrep_engine::topology::{Brep, FaceGeometry};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::supplement::inner_points;
use crate::hbr::body::topology::{Numbering, Pass};
use crate::hbr::stream::{Field, Stream, bit_length};
use crate::stored::{Fault, PointKey, line_through, point_key};

const NO_LINK: Fault = "a level refers to a member that the finer one does not have";

/// How a vertex is linked.
const UNLINKED: u64 = 0;
const COINCIDENT: u64 = 1;
const NUMBERED: u64 = 2;

/// For each member of a supplement, the finer body's that it is.
pub struct Links {
    pub vertices: Vec<Option<u32>>,
    pub edges: Vec<Option<Pass>>,
}

impl Links {
    pub fn code(
        stream: &mut Stream,
        [finer, supplement]: [&Brep; 2],
        given: Option<&Self>,
    ) -> Result<Self, Fault> {
        let vertices = code_vertices(stream, [finer, supplement], given)?;
        let mut between = FxHashMap::<[Option<u32>; 2], SmallVec<[Pass; 1]>>::default();
        for (index, edge) in (0..).zip(&finer.edges) {
            let [start, end] = edge.ends.map(Some);
            between.entry([start, end]).or_default().push((index, false));
            between.entry([end, start]).or_default().push((index, true));
        }
        let mut edges = vec![None; supplement.edges.len()];
        for (index, edge) in supplement.edges.iter().enumerate() {
            let Some(rivals) = between.get(&edge.ends.map(|end| vertices[end as usize])) else {
                continue;
            };
            let wanted = given.and_then(|given| given.edges[index]);
            let place = wanted.and_then(|wanted| rivals.iter().position(|&it| it == wanted));
            let code = place.map_or(0, |place| place as u64 + 1);
            let code = stream.number(Field::Link, [2, rivals.len() as u64], code);
            let Some(place) = code.checked_sub(1) else { continue };
            let fits = |pass: &&Pass| {
                inner_points(&finer.edges[pass.0 as usize]).len() == inner_points(edge).len()
            };
            edges[index] = Some(*rivals.get(place as usize).filter(fits).ok_or(NO_LINK)?);
        }
        Ok(Self { vertices, edges })
    }

    /// Where the supplement's members are in the body that [`Self::join`] gives.
    pub fn numbering(&self, finer: &Brep) -> Numbering {
        let vertices = self.vertices.iter().zip(finer.vertices.len() as u32..);
        let edges = self.edges.iter().zip(finer.edges.len() as u32..);
        Numbering {
            vertices: vertices.map(|(link, own)| link.unwrap_or(own)).collect(),
            edges: edges.map(|(link, own)| link.unwrap_or((own, false))).collect(),
        }
    }

    /// The members of the finer body and then the supplement's, which now use the finer body's
    /// wherever they are linked.
    pub fn join(&self, finer: &Brep<'static>, mut supplement: Brep<'static>) -> Brep<'static> {
        let (numbering, moves) = (self.numbering(finer), self.moves(finer, &supplement));
        let shift = |point: &mut DVec3| *point = *moves.get(&point_key(*point)).unwrap_or(point);
        let mut joined = Brep { kind: supplement.kind, ..finer.clone() };
        supplement.vertices.iter_mut().for_each(|vertex| shift(&mut vertex.point));
        joined.vertices.append(&mut supplement.vertices);
        for mut edge in supplement.edges {
            edge.ends = edge.ends.map(|end| numbering.vertices[end as usize]);
            edge.polyline.iter_mut().flat_map(|line| &mut line.to_mut().0).for_each(shift);
            if matches!(edge.curve.as_deref(), Some(Curve::Line { .. })) {
                edge.curve = Some(Cow::Owned(line_through(joined.end_points(&edge))));
            }
            joined.edges.push(edge);
        }
        for mut face in supplement.faces {
            face.loops = numbering.loops(&face.loops);
            if let FaceGeometry::Meshed(set) = &mut face.geometry {
                set.to_mut().points.iter_mut().for_each(shift);
            }
            joined.faces.push(face);
        }
        joined
    }

    /// Where the finer body has each point that the supplement has rounded anew.
    fn moves(&self, finer: &Brep, supplement: &Brep) -> FxHashMap<PointKey, DVec3> {
        let mut moves = FxHashMap::default();
        for (vertex, link) in supplement.vertices.iter().zip(&self.vertices) {
            moves.extend(
                link.map(|it| (point_key(vertex.point), finer.vertices[it as usize].point)),
            );
        }
        for (edge, link) in supplement.edges.iter().zip(&self.edges) {
            let Some((same, is_turned)) = *link else { continue };
            let mut points = inner_points(&finer.edges[same as usize]).to_vec();
            if is_turned {
                points.reverse();
            }
            moves.extend(inner_points(edge).iter().map(|&point| point_key(point)).zip(points));
        }
        moves
    }
}

fn code_vertices(
    stream: &mut Stream,
    [finer, supplement]: [&Brep; 2],
    given: Option<&Links>,
) -> Result<Vec<Option<u32>>, Fault> {
    let by_point: FxHashMap<PointKey, u32> =
        finer.vertices.iter().map(|vertex| point_key(vertex.point)).zip(0..).collect();
    let count = finer.vertices.len() as u64;
    let mut links = Vec::with_capacity(supplement.vertices.len());
    for (index, vertex) in supplement.vertices.iter().enumerate() {
        let coincident = by_point.get(&point_key(vertex.point)).copied();
        let wanted = given.and_then(|given| given.vertices[index]);
        let way = match wanted {
            None => UNLINKED,
            same if same == coincident => COINCIDENT,
            _ => NUMBERED,
        };
        let is_met = u64::from(coincident.is_some());
        links.push(match stream.number(Field::Link, [is_met, is_met], way) {
            UNLINKED => None,
            COINCIDENT => Some(coincident.ok_or(NO_LINK)?),
            _ => {
                let wanted = wanted.unwrap_or(0).into();
                let number = stream.sized(Field::Link, [3, 0], bit_length(count / 2), wanted);
                Some((number < count).then_some(number as u32).ok_or(NO_LINK)?)
            }
        });
    }
    Ok(links)
}
