//! Joins the faces of a group into one body, in millimetres.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};
use hybrep_engine::model::{Finding, Severity};
use hybrep_engine::topology::{BodyKind, Brep, Edge, Face, Loops, Vertex};
use rustc_hash::FxHashMap;

use super::drafts::{Drafts, Shape};
use super::edge::DraftEdge;
use super::members::Group;
use crate::acis::labels::colour_of;
use crate::acis::syntax::{File, Id};

#[derive(Default)]
pub struct Built {
    pub brep: Brep<'static>,
    /// Their places do not yet name the part.
    pub findings: Vec<Finding>,
}

/// What became of an edge's record.
#[derive(Clone, Copy)]
struct Added {
    index: u32,
    is_turned: bool,
}

struct Builder {
    built: Built,
    /// Millimetres in the file's unit.
    unit: f64,
    /// The edges still to add.
    drafts: FxHashMap<Id, DraftEdge>,
    /// None for one that is only a point.
    edges: FxHashMap<Id, Option<Added>>,
    vertices: FxHashMap<Id, u32>,
}

pub fn build(file: &File, group: &Group, unit: f64) -> Built {
    let drafts = Drafts::new(file, &group.members);
    let (shapes, Drafts { faces, edges: drafts, .. }) = (drafts.shapes(), drafts);
    let (built, edges, vertices) = Default::default();
    let mut builder = Builder { built, unit, drafts, edges, vertices };
    for ((member, face), shape) in group.members.iter().zip(faces).zip(shapes) {
        let id = member.face;
        match face.and_then(|face| Ok((face, shape?))) {
            Ok((face, shape)) => {
                let colour = colour_of(file, id).or(member.colour);
                let face = Face { colour, ..builder.face(id, &face.loops, shape) };
                builder.built.brep.faces.push(face);
            }
            Err(fault) => builder.note(Severity::Lost, "face", id, fault.to_string()),
        }
    }
    let mut built = builder.built;
    // Many exporters write the faces of an open surface as single-sided.
    let is_open = !built.findings.iter().any(|finding| finding.severity == Severity::Lost)
        && built.brep.free_edges().next().is_some();
    built.brep.kind = if is_open { BodyKind::Sheet } else { group.kind };
    built
}

impl Builder {
    fn note(&mut self, severity: Severity, kind: &str, id: Id, cause: String) {
        self.built.findings.push(Finding::new(severity, format!("{kind} #{id}"), cause));
    }

    /// None if the file is in millimetres.
    fn scaling(&self) -> Option<DAffine3> {
        (self.unit != 1.0).then(|| DAffine3::from_scale(DVec3::splat(self.unit)))
    }

    fn face(&mut self, id: Id, drafted: &Loops<Id>, shape: Shape) -> Face<'static> {
        if let Some(fault) = shape.filled_for {
            let severity = if fault.is_damage() { Severity::Lost } else { Severity::Warning };
            self.note(
                severity,
                "face",
                id,
                format!("{fault}; the face is filled from its boundary"),
            );
        }
        let mut loops = Loops::default();
        for uses in drafted.iter() {
            loops.push(uses.iter().filter_map(|pass| {
                let added = self.edge(pass.edge)?;
                Some((added.index, pass.reversed != added.is_turned))
            }));
        }
        let surface = self.scaling().map(|scaling| shape.surface.transformed(&scaling).0);
        Face::exact(id.into(), surface.unwrap_or(shape.surface), shape.reversed, loops)
    }

    fn edge(&mut self, id: Id) -> Option<Added> {
        let Some(draft) = self.drafts.remove(&id) else { return *self.edges.get(&id)? };
        if let Some(fault) = &draft.fault {
            self.note(Severity::Lost, "edge", id, format!("{fault}; the edge is made straight"));
        }
        let added = (!draft.is_point()).then(|| {
            let ends = [0, 1].map(|end| self.vertex(draft.vertices[end], draft.points[end]));
            let curve = match self.scaling() {
                Some(scaling) => draft.curve.map(|curve| curve.transformed(&scaling)),
                None => draft.curve,
            };
            let edges = &mut self.built.brep.edges;
            edges.push(Edge {
                source: id.into(),
                ends,
                curve: curve.map(Cow::Owned),
                polyline: None,
            });
            Added { index: edges.len() as u32 - 1, is_turned: draft.is_turned }
        });
        self.edges.insert(id, added);
        added
    }

    fn vertex(&mut self, id: Id, point: DVec3) -> u32 {
        let vertices = &mut self.built.brep.vertices;
        *self.vertices.entry(id).or_insert_with(|| {
            vertices.push(Vertex { source: id.into(), point: point * self.unit });
            vertices.len() as u32 - 1
        })
    }
}
