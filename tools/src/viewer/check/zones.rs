//! The cells of a checked mesh, with their nodes and values.

use std::collections::BTreeMap;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::cells::Measure;
use hybrep_engine::checks::Thresholds;
use hybrep_engine::glam::DVec3;
use hybrep_engine::model::Model;
use rayon::prelude::*;
use serde::Serialize;

use super::selection::{Role, Zone, count, thin};
use crate::viewer::layout::Layout;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cells {
    /// Those that the page does not get included.
    total: usize,
    /// How many cells each sample stands for.
    weight: f64,
    has_shell: bool,
    zones: Vec<Columns>,
}

#[derive(Default, Serialize)]
struct Columns {
    /// That of its part at the finest level.
    shape: usize,
    /// Three numbers each, from the centre of the shape's box.
    nodes: Vec<f32>,
    kinds: Vec<u8>,
    ids: Vec<u64>,
    /// Nodes, cell after cell.
    corners: Vec<u32>,
    /// A bit for each face that is on the outer shell.
    outer: Vec<u8>,
    /// 1 for a sample.
    samples: Vec<u8>,
    /// By measure.
    values: BTreeMap<&'static str, Vec<Option<f64>>>,
}

impl Cells {
    /// `parts` are the zones, and `judged` has each measure with the thresholds of its test.
    pub fn of(
        model: &Model,
        layout: &Layout,
        parts: &[Entity],
        judged: &[(Measure, Thresholds)],
    ) -> Self {
        let zone = |part: &Entity| {
            let shape = layout.parts[*layout.places.get(part)?].1[0]?;
            Some((shape, Zone::new(model.get(*part)?, model.get(*part)?)))
        };
        let (shapes, mut zones): (Vec<_>, Vec<_>) = parts.iter().filter_map(zone).unzip();
        let has_shell = thin(&mut zones);
        let [kept, samples, omitted] =
            [Role::Kept, Role::Sample, Role::Omitted].map(|role| count(&zones, role));
        let columns = |(zone, shape): (&Zone, usize)| Columns {
            shape,
            ..Columns::of(zone, layout.shapes[shape].bounds.centre(), judged)
        };
        Self {
            total: kept + samples + omitted,
            weight: 1.0 + omitted as f64 / samples.max(1) as f64,
            has_shell,
            zones: zones.iter().zip(shapes).map(columns).collect(),
        }
    }
}

impl Columns {
    fn of(zone: &Zone, origin: DVec3, judged: &[(Measure, Thresholds)]) -> Self {
        let Zone { mesh, values, outer, roles } = zone;
        let cells: Vec<usize> = (0..mesh.len()).filter(|&it| roles[it] != Role::Omitted).collect();
        let (mut columns, mut places) = (Self::default(), vec![None; mesh.nodes().len()]);
        for &cell in &cells {
            columns.kinds.push(mesh.kind(cell) as u8);
            columns.ids.push(mesh.id(cell));
            columns.outer.push(outer[cell]);
            columns.samples.push((roles[cell] == Role::Sample).into());
            for &node in mesh.corners(cell) {
                columns.corners.push(*places[node as usize].get_or_insert_with(|| {
                    let offset = mesh.nodes()[node as usize] - origin;
                    columns.nodes.extend(offset.as_vec3().to_array());
                    (columns.nodes.len() / 3 - 1) as u32
                }));
            }
        }
        for (measure, thresholds) in judged {
            let value = |&cell: &usize| Some(shortened(values.get(cell, *measure)?, thresholds));
            columns.values.insert(measure.name(), cells.par_iter().map(value).collect());
        }
        columns
    }
}

/// To five digits, which halves the page, unless that takes it over a threshold.
fn shortened(value: f64, thresholds: &Thresholds) -> f64 {
    let short = format!("{value:.4e}").parse().unwrap_or(value);
    if thresholds.grade(short) == thresholds.grade(value) { short } else { value }
}
