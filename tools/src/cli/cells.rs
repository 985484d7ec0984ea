//! The size of a model's analysis mesh, for `info`, `convert` and `check`.

use std::collections::BTreeMap;

use hybrep_engine::cells::{CellKind, CellMesh};
use hybrep_engine::model::Model;
use serde::Serialize;

use super::numbers::{counted, grouped};

/// Each zone counts once, however often it is placed.
#[derive(Serialize)]
pub struct CellCounts {
    zones: usize,
    nodes: usize,
    pub cells: usize,
    kinds: BTreeMap<&'static str, usize>,
}

impl CellCounts {
    /// None for a model with no cells.
    pub fn of(model: &Model) -> Option<Self> {
        let (mut zones, mut nodes, mut counts) = (0, 0, [0; CellKind::ALL.len()]);
        for mesh in model.parts().iter().filter_map(|&part| model.get::<CellMesh>(part)) {
            (zones, nodes) = (zones + 1, nodes + mesh.nodes().len());
            (0..mesh.len()).for_each(|cell| counts[mesh.kind(cell) as usize] += 1);
        }
        let kinds = CellKind::ALL.map(CellKind::name).into_iter().zip(counts);
        let kinds = kinds.filter(|&(_, count)| count > 0).collect();
        (zones > 0).then_some(Self { zones, nodes, cells: counts.iter().sum(), kinds })
    }

    /// Such as `3 cells (prism 1, pyramid 2), 9 nodes, 1 zone`.
    pub fn describe(&self) -> String {
        let kinds = self.kinds.iter().map(|(kind, &count)| format!("{kind} {}", grouped(count)));
        format!(
            "{} ({}), {}, {}",
            counted(self.cells, "cell"),
            kinds.collect::<Vec<_>>().join(", "),
            counted(self.nodes, "node"),
            counted(self.zones, "zone"),
        )
    }
}
