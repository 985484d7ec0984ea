//! Joins draft faces into a body, with each edge and vertex once.

use std::borrow::Cow;

use hybrep_engine::geometry::{Curve, PointKey, point_key};
use hybrep_engine::model::Severity;
use hybrep_engine::topology::{Brep, Edge, Loops, Vertex};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Side};
use super::face::{LONGEST_CHAIN, unoriented};
use super::sheet::choose_sheet;
use crate::step::geometry::{Geometry, Units};
use crate::step::notes::Notes;
use crate::step::syntax::{Decoded, Fault, Fields, File, Id, Kind};

/// Fewer edges or vertices than this are not worth handing to another thread.
const BATCH: usize = 256;

/// Gives ids indices in the order in which they are first met.
struct Numbering {
    ids: Vec<Id>,
    indices: FxHashMap<Id, u32>,
}

impl Numbering {
    fn with_capacity(capacity: usize) -> Self {
        let indices = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Self { ids: Vec::with_capacity(capacity), indices }
    }

    #[inline]
    fn index(&mut self, id: Id) -> u32 {
        *self.indices.entry(id).or_insert_with(|| {
            self.ids.push(id);
            self.ids.len() as u32 - 1
        })
    }
}

/// An edge as the file gives it.
#[derive(Clone, Copy)]
struct Link<V> {
    id: Id,
    ends: [V; 2],
    /// With whether it runs from the first end to the second.
    curve: Option<(Id, bool)>,
}

/// Everything about a body's edges but their curves.
struct Skeleton {
    /// The index of the edge of each use, face by face.
    uses: Vec<u32>,
    links: Vec<Link<u32>>,
    vertices: Vec<Vertex>,
}

pub fn assemble(
    file: &File,
    units: Units,
    mut drafts: Vec<Draft>,
    notes: &mut Notes,
) -> Brep<'static> {
    let Skeleton { uses, links, vertices } = loop {
        match skeleton(file, units, &drafts) {
            Ok(skeleton) => break skeleton,
            Err(faults) => drafts.retain(|draft| {
                let fault = draft.loops.uses().iter().find_map(|pass| faults.get(&pass.edge));
                fault
                    .inspect(|fault| notes.lose(format_args!("face #{}", draft.face.source), fault))
                    .is_none()
            }),
        }
    };
    let (edges, outcomes): (Vec<Edge>, Vec<Decoded<bool>>) =
        links.par_iter().with_min_len(BATCH).map(|link| edge(file, units, link, &vertices)).unzip();
    for (link, outcome) in links.iter().zip(&outcomes) {
        if let Err(fault) = outcome {
            let is_line = link.curve.is_some_and(|(curve, _)| file.kind(curve) == Kind::Line);
            let severity = if is_line { Severity::Warning } else { Severity::Lost };
            let cause = format_args!("{fault}, so the edge is drawn straight");
            notes.add(severity, format_args!("edge #{}", link.id), cause);
        }
    }
    let faces = Vec::with_capacity(drafts.len());
    let mut brep = Brep { vertices, edges, faces, ..Brep::default() };
    let (mut uses, mut outlines) = (uses.into_iter(), Outlines::default());
    for Draft { mut face, loops, outlines: sides, states_sheet } in drafts {
        for passes in loops.iter() {
            face.loops.push(passes.iter().zip(&mut uses).map(|(pass, edge)| {
                (edge, pass.reversed != matches!(outcomes[edge as usize], Ok(true)))
            }));
        }
        for sides in sides {
            outlines.add(&mut brep, sides, face.source, &mut face.loops);
        }
        if !states_sheet {
            choose_sheet(&brep, &mut face);
        }
        brep.faces.push(face);
    }
    brep
}

/// Fails with the fault of every edge that has no readable ends.
fn skeleton(file: &File, units: Units, drafts: &[Draft]) -> Result<Skeleton, FxHashMap<Id, Fault>> {
    let passes = || drafts.iter().flat_map(|draft| draft.loops.uses());
    let mut edges = Numbering::with_capacity(passes().count() / 2 + 1);
    let uses = passes().map(|pass| edges.index(pass.edge)).collect();
    let links: Vec<_> =
        edges.ids.par_iter().with_min_len(BATCH).map(|&id| link(file, id)).collect();
    let mut ends = Numbering::with_capacity(links.len() * 3 / 4);
    let mut number = |Link { id, ends: ids, curve }: Link<Id>| Link {
        id,
        ends: ids.map(|id| ends.index(id)),
        curve,
    };
    let links: Vec<_> = links.into_iter().map(|link| link.map(&mut number)).collect();
    let vertices: Vec<_> =
        ends.ids.par_iter().with_min_len(BATCH).map(|&id| vertex(file, units, id)).collect();
    let fault = |link: &Decoded<Link<u32>>| match link {
        Ok(link) => {
            link.ends.iter().find_map(|&end| vertices[end as usize].as_ref().err().cloned())
        }
        Err(fault) => Some(fault.clone()),
    };
    let faults: FxHashMap<Id, Fault> =
        edges.ids.iter().zip(&links).filter_map(|(&id, link)| Some((id, fault(link)?))).collect();
    if !faults.is_empty() {
        return Err(faults);
    }
    let (links, vertices) = (links.into_iter().flatten(), vertices.into_iter().flatten());
    Ok(Skeleton { uses, links: links.collect(), vertices: vertices.collect() })
}

pub fn curve_of_edge(file: &File, edge: Id) -> Option<Id> {
    Some(link(file, edge).ok()?.curve?.0)
}

#[inline]
fn link(file: &File, id: Id) -> Decoded<Link<Id>> {
    let mut edge = file.get(id)?;
    if !matches!(edge.kind, Kind::EdgeCurve | Kind::Edge | Kind::Subedge) {
        return Err(edge.is_not("an edge"));
    }
    let mut fields = edge.fields(Kind::Edge)?;
    let (ends, mut reversed) = ([fields.reference()?, fields.reference()?], false);
    for _ in 0..LONGEST_CHAIN {
        edge.continue_to(edge.kind, &mut fields)?;
        if edge.kind == Kind::EdgeCurve {
            let curve = fields.optional(Fields::reference)?;
            return Ok(Link { id, ends, curve: curve.zip(Some(fields.flag()? != reversed)) });
        } else if edge.kind != Kind::Subedge {
            return Ok(Link { id, ends, curve: None });
        }
        let (parent, turns) = unoriented(file, fields.reference()?)?;
        edge = file.get(parent)?;
        fields = *edge.fields(Kind::Edge)?.skip(2)?;
        reversed ^= turns;
    }
    Err(Fault::new(id, "is a part of itself"))
}

#[inline]
fn vertex(file: &File, units: Units, source: Id) -> Decoded<Vertex> {
    let point = file.expect(source, Kind::VertexPoint, "a vertex")?.reference()?;
    Ok(Vertex { source, point: Geometry::new(file, units).point(point)? })
}

/// The edge, and whether its ends were swapped to follow its curve, or why it has no curve.
#[inline]
fn edge(
    file: &File,
    units: Units,
    link: &Link<u32>,
    vertices: &[Vertex],
) -> (Edge<'static>, Decoded<bool>) {
    let mut edge = Edge { source: link.id, ends: link.ends, curve: None, polyline: None };
    let Some((curve, same_sense)) = link.curve else { return (edge, Ok(false)) };
    let ends = link.ends.map(|end| vertices[end as usize].point);
    let swapped = Geometry::new(file, units).edge_curve(curve, ends).map(|(curve, forward)| {
        edge.curve = Some(Cow::Owned(curve));
        if same_sense != forward {
            edge.ends.reverse();
        }
        same_sense != forward
    });
    (edge, swapped)
}

/// Shares the corners of outlines by position, since faceted files often repeat a point for each
/// face, and their straight sides by their corners.
#[derive(Default)]
struct Outlines {
    corners: FxHashMap<PointKey, u32>,
    chords: FxHashMap<[u32; 2], u32>,
}

impl Outlines {
    fn add(&mut self, brep: &mut Brep, sides: Vec<Side>, source: Id, loops: &mut Loops) {
        let corners: Vec<u32> = sides.iter().map(|side| self.corner(brep, side.start)).collect();
        let mut add_edge = |ends, curve: Option<Curve>| {
            brep.edges.push(Edge { source, ends, curve: curve.map(Cow::Owned), polyline: None });
            brep.edges.len() as u32 - 1
        };
        loops.push(sides.into_iter().enumerate().filter_map(|(index, side)| {
            let (from, to) = (corners[index], corners[(index + 1) % corners.len()]);
            if side.curve.is_some() {
                let ends = if side.reversed { [to, from] } else { [from, to] };
                return Some((add_edge(ends, side.curve), side.reversed));
            }
            let ends = [from.min(to), from.max(to)];
            (from != to).then(|| {
                (*self.chords.entry(ends).or_insert_with(|| add_edge(ends, None)), to < from)
            })
        }));
    }

    fn corner(&mut self, brep: &mut Brep, vertex: Vertex) -> u32 {
        *self.corners.entry(point_key(vertex.point)).or_insert_with(|| {
            brep.vertices.push(vertex);
            brep.vertices.len() as u32 - 1
        })
    }
}
