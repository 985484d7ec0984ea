//! The polygons of an OBJ file as cells, with the file's own numbers of vertices and faces.

use glam::DVec3;
use hybrep_engine::cells::CellMesh;

use super::listing::Listing;
use crate::cells::{Element, Zones};
use crate::reading::Unit;

/// A polygon that cannot be read is left out. It is reported with the bodies.
pub fn cells(listing: &Listing, unit: Unit) -> Option<CellMesh> {
    let or_origin = |&point: &DVec3| if point.is_finite() { point } else { DVec3::ZERO };
    let mut draft = Zones::draft((1..).zip(listing.points.iter().map(or_origin)), unit).ok()?;
    let mut zones = Zones::default();
    for (polygon, id) in listing.runs.iter().flat_map(|run| &run.1).zip(1..) {
        let nodes: Vec<u32> =
            listing.corners[polygon.corners.clone()].iter().map(|it| it[0]).collect();
        if nodes
            .iter()
            .all(|&node| listing.points.get(node as usize).is_some_and(|it| it.is_finite()))
        {
            zones.add(&mut draft, Element::Polygon, id, &nodes).ok()?;
        }
    }
    Some(draft.into())
}
