//! The zones of a model as its instances place them.

use glam::{DAffine3, DVec3};
use hybrep_engine::cells::{CellMesh, CellValues};
use hybrep_engine::model::Model;

use crate::output::WriteError;

pub struct PlacedZone<'m> {
    pub name: &'m str,
    pub mesh: &'m CellMesh,
    pub values: &'m CellValues,
    transform: DAffine3,
}

pub fn placed_zones(model: &Model) -> Result<Vec<PlacedZone<'_>>, WriteError> {
    let mut zones = Vec::new();
    for placed in model.placed() {
        let Some(mesh) = model.get(placed.part) else { continue };
        let values = model.get(placed.part).ok_or(WriteError::NoCells)?;
        let (name, transform) = (model.name(placed.instance), placed.transform);
        if !transform.is_finite() || transform.matrix3.determinant() == 0.0 {
            return Err(WriteError::Placement { instance: name.to_owned() });
        }
        zones.push(PlacedZone { name, mesh, values, transform });
    }
    if zones.is_empty() { Err(WriteError::NoCells) } else { Ok(zones) }
}

impl PlacedZone<'_> {
    pub fn nodes(&self) -> impl Iterator<Item = DVec3> {
        self.mesh.nodes().iter().map(|&node| self.transform.transform_point3(node))
    }

    /// A cell's corners, the right way out under a mirroring placement too.
    pub fn corners(&self, cell: usize) -> impl Iterator<Item = u32> {
        let (corners, is_mirrored) =
            (self.mesh.corners(cell), self.transform.matrix3.determinant() < 0.0);
        let places = self.mesh.kind(cell).mirror().iter().enumerate();
        places.map(move |(plain, &mirrored)| corners[if is_mirrored { mirrored } else { plain }])
    }
}
