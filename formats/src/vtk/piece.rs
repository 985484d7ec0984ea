//! What both forms of VTK file hold.

use glam::DVec3;
use hybrep_engine::cells::CellKind::{self, Hexahedron, Prism, Quad, Triangle};

use crate::cells::{Element, Zones, node_index};
use crate::error::ReadError;
use crate::reading::Unit;

pub const LINE: i64 = 4;
pub const STRIP: i64 = 6;
pub const POLYGON: i64 = 7;
const PIXEL: i64 = 8;
const VOXEL: i64 = 11;

/// The types of each [`CellKind`], the linear one first. All list their corners before other nodes.
pub const CELLS: [&[i64]; 6] = [
    &[5, 22, 34, 69, 76],
    &[9, 23, 28, 30, 70, 77],
    &[10, 24, 71, 78],
    &[14, 27, 37, 74, 81],
    &[13, 26, 31, 32, 73, 80],
    &[12, 25, 29, 33, 72, 79],
];
const WIRES: [i64; 9] = [0, 1, 2, 3, 4, 21, 35, 68, 75];

/// A list of cells.
#[derive(Default)]
pub struct Cells {
    pub nodes: Vec<i64>,
    /// Where each cell's nodes end.
    pub ends: Vec<i64>,
    pub types: Vec<i64>,
}

#[derive(Default)]
pub struct Piece {
    pub coordinates: Vec<f64>,
    pub lists: Vec<Cells>,
    /// The nodes each way, if it is structured.
    pub grid: Option<Vec<usize>>,
}

impl Piece {
    pub fn add_to(self, zones: &mut Zones, name: String, unit: Unit) -> Result<(), ReadError> {
        let points = self.coordinates.as_chunks().0.iter().map(|&it| DVec3::from_array(it));
        let mut draft = Zones::draft((0..).zip(points), unit)?;
        if let Some(counts) = &self.grid {
            zones.add_grid(&mut draft, counts, 0)?;
        }
        let (mut ids, mut own) = (0_u64.., Vec::new());
        for Cells { nodes, ends, types } in &self.lists {
            if ends.len() != types.len() {
                let cause = format!("there are {} cells and {} types", ends.len(), types.len());
                return Err(ReadError::new(cause));
            }
            let mut start = 0;
            for ((&end, &code), id) in ends.iter().zip(types).zip(&mut ids) {
                let place = || format!("cell {id}");
                let listed = usize::try_from(end).ok().and_then(|end| nodes.get(start..end));
                let listed = listed.ok_or_else(|| ReadError::at(place(), "its offset is wrong"))?;
                start += listed.len();
                own.clear();
                own.extend(listed.iter().map(|&node| node_index(node, 0)));
                let mut add = |element, nodes: &[u32]| zones.add(&mut draft, element, id, nodes);
                match (code, &own[..]) {
                    (POLYGON, _) => add(Element::Polygon, &own)?,
                    (PIXEL, &[a, b, d, c]) => add(Element::Cell(Quad), &[a, b, c, d])?,
                    (VOXEL, &[a, b, d, c, e, f, h, g]) => {
                        add(Element::Cell(Hexahedron), &[a, b, c, d, e, f, g, h])?;
                    }
                    (STRIP, _) => {
                        for (at, &[a, b, c]) in own.array_windows().enumerate() {
                            let corners = if at % 2 == 0 { [a, b, c] } else { [b, a, c] };
                            add(Element::Cell(Triangle), &corners)?;
                        }
                    }
                    _ if WIRES.contains(&code) => add(Element::Wire, &own)?,
                    _ => match kind_of(code) {
                        Some(kind) => add(Element::Cell(kind), &own)?,
                        None => zones.outcome.lose(place, format!("VTK's type {code} is not read")),
                    },
                }
            }
        }
        // VTK's manual and its filters have numbered a wedge in opposite ways, and files follow both.
        draft.follow_majority(Prism);
        zones.push(name, draft);
        Ok(())
    }
}

fn kind_of(code: i64) -> Option<CellKind> {
    CellKind::ALL.into_iter().find(|&kind| CELLS[kind as usize].contains(&code))
}
