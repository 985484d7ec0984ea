//! From a body to its solids and its surface model.

use glam::DMat3;
use hybrep_engine::topology::{BodyKind, Brep, Colour};

use super::baking::baked;
use super::facets::faceted;
use super::rim::add_rims;
use super::seams::settle_seams;
use super::topology::Topology;
use crate::output::exact::{Fit, Lump, Shell, lumps, shells};
use crate::step::writing::entities::{Entities, Id, entity};
use crate::step::writing::geometry::is_advanced;
use crate::step::writing::values::{List, Text};

/// Which kind of representation may hold an item.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Class {
    /// A solid of advanced faces.
    AdvancedSolid,
    OtherSolid,
    Sheet,
}

/// A solid or a surface model.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub id: Id,
    pub class: Class,
}

/// One body, with ids of its own.
pub struct Encoded {
    pub entities: Entities,
    pub items: Vec<Item>,
    pub fit: Fit,
    /// The faces that have a colour of their own.
    pub painted: Vec<(Id, Colour)>,
    /// What happened to the body, or why the face with some source id is lost.
    pub remarks: Vec<(Option<u64>, &'static str)>,
}

/// Encodes `brep` as it is after `distortion`.
pub fn encode(brep: Brep, name: &str, distortion: DMat3) -> Encoded {
    let mut remarks = Vec::new();
    let (brep, is_exact) = baked(brep, distortion);
    if !is_exact {
        remarks.push((None, "it is scaled unevenly, so its curved faces are written as facets"));
    }
    let mut brep = faceted(brep);
    let endless = add_rims(&mut brep).into_iter();
    remarks
        .extend(endless.map(|face| (Some(face), "it has no bounds, and its surface has no end")));
    settle_seams(&mut brep);
    let is_solid = brep.kind == BodyKind::Solid;
    let (closed, rest): (Vec<Shell>, Vec<Shell>) =
        shells(&mut brep).into_iter().partition(|shell| is_solid && shell.is_closed);
    if is_solid && !rest.is_empty() {
        remarks.push((None, "the solid is not closed, so it is written as surfaces"));
    }

    let (mut topology, mut items, name) = (Topology::new(&brep), Vec::new(), Text(name));
    for Lump { outer, voids } in lumps(&brep, closed) {
        let faces = voids.iter().chain([&outer]).flat_map(|shell| &shell.faces);
        let is_advanced = faces.filter_map(|&face| brep.faces[face].surface()).all(is_advanced);
        let Some(outer) = topology.shell(&outer) else { continue };
        let mut void = |shell: &Shell| {
            let shell = topology.shell(shell)?;
            Some(entity!(topology.entities, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"))
        };
        let voids: Vec<Id> = voids.iter().filter_map(&mut void).collect();
        let id = if voids.is_empty() {
            entity!(topology.entities, "MANIFOLD_SOLID_BREP({name},{outer})")
        } else {
            entity!(topology.entities, "BREP_WITH_VOIDS({name},{outer},{})", List(&voids))
        };
        let class = if is_advanced { Class::AdvancedSolid } else { Class::OtherSolid };
        items.push(Item { id, class });
    }
    let sheets: Vec<Id> = rest.iter().filter_map(|shell| topology.shell(shell)).collect();
    let Topology { mut entities, painted, lost, .. } = topology;
    if !sheets.is_empty() {
        let id = entity!(entities, "SHELL_BASED_SURFACE_MODEL({name},{})", List(&sheets));
        items.push(Item { id, class: Class::Sheet });
    }
    remarks.extend(lost.into_iter().map(|face| (Some(face), "its surface has no area")));
    entities.close();
    Encoded { entities, items, fit: Fit::of(&brep), painted, remarks }
}
