//! From the elements of a file to a model with one part for each zone.

use glam::{DAffine3, DVec3};
use hybrep_engine::cells::{CellDraft, CellError, CellKind, CellMesh};
use hybrep_engine::model::{Model, NewBody, NewInstance, NewPart};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::error::ReadError;
use crate::facets::{Corner, FaceKey, Facets, Outcome, WIREFRAME, triangulate};
use crate::reading::{ReadOptions, Unit, stem};

/// What an element of a file is.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Element {
    /// Its corners come first among its nodes.
    Cell(CellKind),
    /// It is cut into triangles, which share its id, unless it is a triangle or quad.
    Polygon,
    /// A point or a line.
    Wire,
}

/// The zones of a file so far, and what has to be said of them.
#[derive(Default)]
pub struct Zones {
    pub outcome: Outcome,
    done: Vec<(String, CellDraft)>,
    higher_order: usize,
    polygons: usize,
}

/// The index of a node that a file numbers from `first`. One out of range stays so.
pub fn node_index(number: i64, first: i64) -> u32 {
    u32::try_from(number.saturating_sub(first)).unwrap_or(u32::MAX)
}

impl Zones {
    /// Starts a zone with its nodes, in `unit`.
    pub fn draft(
        nodes: impl Iterator<Item = (u64, DVec3)>,
        unit: Unit,
    ) -> Result<CellDraft, ReadError> {
        CellDraft::new(nodes.map(|(id, node)| (id, node * unit.millimetres())))
            .map_err(|cause| ReadError::new(cause.to_string()))
    }

    pub fn add(
        &mut self,
        draft: &mut CellDraft,
        element: Element,
        id: u64,
        nodes: &[u32],
    ) -> Result<(), ReadError> {
        let added = match element {
            Element::Cell(kind) => {
                self.higher_order += usize::from(nodes.len() > kind.corner_count());
                draft.add(kind, id, nodes)
            }
            Element::Polygon => {
                // Some writers pad all polygons to one length by repeating a node.
                let mut ring = nodes.to_vec();
                ring.dedup();
                ring.pop_if(|last| *last == nodes[0]);
                let ring = if ring.len() < 3 { &nodes[..nodes.len().min(3)] } else { &ring[..] };
                self.polygons += usize::from(ring.len() > 4);
                add_polygon(draft, id, ring)
            }
            Element::Wire => {
                self.outcome.pass_over(WIREFRAME, 1);
                draft.mark_used(nodes)
            }
        };
        added.map_err(|cause| ReadError::at(format!("cell {id}"), cause.to_string()))
    }

    /// Adds the cells of a structured block with `counts` nodes each way, of which the first runs
    /// fastest. They are numbered from `first_id` in the same order.
    pub fn add_grid(
        &mut self,
        draft: &mut CellDraft,
        counts: &[usize],
        first_id: u64,
    ) -> Result<(), ReadError> {
        let (mut axes, mut stride) = (Vec::new(), 1_usize);
        for &count in counts {
            axes.extend((count > 1).then_some((count as u32 - 1, stride as u32)));
            stride = stride.saturating_mul(count);
        }
        if stride != draft.nodes().len() {
            let cause = format!("a block of {counts:?} nodes has {}", draft.nodes().len());
            return Err(ReadError::new(cause));
        }
        let (kind, [(along, i), (across, j), (up, k)]) = match axes[..] {
            [a, b, c] if stride > 0 => (CellKind::Hexahedron, [a, b, c]),
            [a, b] if stride > 0 => (CellKind::Quad, [a, b, (1, 0)]),
            _ => {
                self.outcome.pass_over(WIREFRAME, 1);
                return Ok(());
            }
        };
        let rows = (0..up).flat_map(|z| (0..across).map(move |y| z * k + y * j));
        for (first, id) in rows.flat_map(|row| (0..along).map(move |x| row + x * i)).zip(first_id..)
        {
            let nodes = [0, i, i + j, j, k, k + i, k + i + j, k + j].map(|step| first + step);
            self.add(draft, Element::Cell(kind), id, &nodes[..kind.corner_count()])?;
        }
        if draft.follow_majority(CellKind::Hexahedron) {
            self.outcome
                .warn("a structured block", "its axes are left-handed, so its cells were turned");
        }
        Ok(())
    }

    /// Ends a zone. One with no name takes the file's.
    pub fn push(&mut self, name: String, draft: CellDraft) {
        self.done.extend((!draft.is_empty()).then_some((name, draft)));
    }

    /// Each part has a zone's cells, and its outer shell as a body with a face for each block.
    pub fn finish(
        self,
        options: &ReadOptions,
        format: &str,
        unit: Unit,
    ) -> Result<Model, ReadError> {
        let Self { mut outcome, done, higher_order, polygons } = self;
        for (count, cause) in [
            (higher_order, "are of higher order, and are taken by their corners"),
            (polygons, "have more than four sides, and are cut into triangles"),
        ] {
            if count > 0 {
                outcome.warn(format!("{count} of the cells"), format!("they {cause}"));
            }
        }
        let build = |(name, draft): (String, CellDraft)| {
            let mesh = CellMesh::from(draft);
            (name, shell(&mesh), mesh)
        };
        let zones: Vec<_> = done.into_par_iter().map(build).collect();
        let mut model = options.new_model();
        let place = |model: &mut Model, name: &str, bodies, parent| {
            let name = if name.is_empty() { stem(options.name) } else { name }.to_owned();
            let part = model.add_part(NewPart { name, bodies, ..NewPart::default() });
            let (name, placement) = (String::new(), DAffine3::IDENTITY);
            (part, model.add_instance(NewInstance { name, parent, placement, part, colour: None }))
        };
        let root = (zones.len() > 1).then(|| place(&mut model, "", Vec::new(), None).1);
        for ((name, shell, mesh), source) in zones.into_iter().zip(1..) {
            let body = |brep| NewBody { source, name: String::new(), colour: None, brep };
            let bodies = (!shell.is_empty()).then(|| body(shell.into_brep()));
            let (part, _) = place(&mut model, &name, bodies.into_iter().collect(), root);
            model.world_mut().entity_mut(part).insert(mesh);
        }
        outcome.finish(model, format, unit)
    }
}

fn add_polygon(draft: &mut CellDraft, id: u64, nodes: &[u32]) -> Result<(), CellError> {
    match nodes.len() {
        ..=3 => draft.add(CellKind::Triangle, id, nodes),
        4 => draft.add(CellKind::Quad, id, nodes),
        _ => {
            draft.mark_used(nodes)?;
            let points: Vec<DVec3> = nodes.iter().map(|&it| draft.nodes()[it as usize]).collect();
            let add = |it: [usize; 3]| draft.add(CellKind::Triangle, id, &it.map(|at| nodes[at]));
            triangulate(&points).into_iter().try_for_each(add)
        }
    }
}

fn shell(mesh: &CellMesh) -> Facets {
    let mut known = FxHashMap::default();
    let names = mesh.block_names().iter().enumerate();
    let groups: Vec<usize> = names.map(|(at, name)| *known.entry(name).or_insert(at)).collect();
    let (mut facets, mut corners) = (Facets::default(), Vec::new());
    for (cell, ring) in mesh.shell() {
        corners.clear();
        corners.extend(ring.iter().map(|&node| Corner::from(mesh.nodes()[node as usize])));
        // The mesh has refused the same coordinates already.
        _ = facets.add(FaceKey { group: groups[mesh.block(cell)], colour: None }, &corners);
    }
    facets
}
