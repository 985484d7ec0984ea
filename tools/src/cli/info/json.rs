//! `info` for programs. The tree is flat, so that no depth can overflow a reader's stack.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::glam::{DAffine3, DMat4};
use hybrep_engine::model::{Instance, Metadata, Model, Placed};
use hybrep_engine::topology::Colour;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::extent::Extent;
use super::kinds::Kinds;
use super::levels::Level;
use crate::cli::cells::CellCounts;
use crate::cli::counts::{Counts, Members};
use crate::cli::findings::{self, Entry};
use crate::cli::timings::Stage;

#[derive(Serialize)]
pub struct Info<'a> {
    input: Cow<'a, str>,
    format: &'a str,
    exporter: &'a str,
    units: &'a [String],
    counts: Counts,
    kinds: Kinds,
    #[serde(skip_serializing_if = "Option::is_none")]
    cells: Option<CellCounts>,
    blocks: Vec<Block<'a>>,
    levels: Vec<Level>,
    #[serde(flatten)]
    extent: Extent,
    closed: bool,
    passed_over: &'a BTreeMap<String, usize>,
    findings: Vec<Entry>,
    parts: Vec<PartEntry<'a>>,
    tree: Vec<Node<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Vec<Stage>>,
}

#[derive(Serialize)]
struct Block<'a> {
    name: &'a str,
    bytes: u64,
}

#[derive(Serialize)]
struct PartEntry<'a> {
    name: &'a str,
    metadata: &'a [(String, String)],
    #[serde(flatten)]
    members: Members,
    #[serde(flatten)]
    extent: Extent,
}

#[derive(Serialize)]
struct Node<'a> {
    name: &'a str,
    parent: Option<usize>,
    part: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    placement: Option<[f64; 16]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    colour: Option<[u8; 4]>,
}

pub fn describe<'a>(
    input: &'a Path,
    model: &'a Model,
    placed: &[Placed],
    extent: Extent,
    levels: Vec<Level>,
    timings: Option<Vec<Stage>>,
) -> Info<'a> {
    let part_entry = |&part: &Entity| PartEntry {
        name: model.name(part),
        metadata: model.get::<Metadata>(part).map_or(&[], |metadata| &metadata.0),
        members: Members::of_part(model, part),
        extent: Extent::of_part(model, part, &DAffine3::IDENTITY),
    };
    let part_index: FxHashMap<Entity, usize> = model.parts().iter().copied().zip(0..).collect();
    let node = |&Placed { instance, parent, part, .. }: &Placed| Node {
        name: model.name(instance),
        parent,
        part: part_index.get(&part).copied(),
        placement: (model.get::<Instance>(instance))
            .filter(|instance| instance.placement != DAffine3::IDENTITY)
            .map(|instance| DMat4::from(instance.placement).to_cols_array()),
        colour: model.colour(instance).map(|Colour(channels)| channels),
    };
    let source = model.source();
    Info {
        input: input.to_string_lossy(),
        format: &source.format,
        exporter: &source.exporter,
        units: &source.units,
        counts: Counts::of(model),
        cells: CellCounts::of(model),
        kinds: Kinds::of(model),
        blocks: source.blocks.iter().map(|(name, bytes)| Block { name, bytes: *bytes }).collect(),
        levels,
        extent,
        closed: extent.is_closed(),
        passed_over: &source.passed_over,
        findings: findings::entries(model.report()),
        parts: model.parts().iter().map(part_entry).collect(),
        tree: placed.iter().map(node).collect(),
        timings,
    }
}
