//! `info` for people.

use std::path::Path;

use hybrep_engine::glam::DVec3;
use hybrep_engine::model::{Model, Placed};

use super::extent::Extent;
use super::kinds::{Kinds, PredictedKinds};
use super::levels::Level;
use super::tree;
use crate::cli::cells::CellCounts;
use crate::cli::counts::{Counts, Members};
use crate::cli::findings::warning_lines;
use crate::cli::numbers::{counted, grouped, rounded};

pub fn describe(
    input: &Path,
    model: &Model,
    placed: &[Placed],
    extent: Extent,
    levels: &[Level],
    quiet: bool,
) -> Vec<String> {
    let (source, counts) = (model.source(), Counts::of(model));
    let passed_over =
        source.passed_over.iter().map(|(kind, &n)| format!("{kind} ({})", grouped(n)));
    let joined = |point: DVec3, between| point.to_array().map(rounded).join(between);
    let (min, max) = (extent.bounds.min, extent.bounds.max);
    let if_bounded = |text| if extent.bounds.is_empty() { String::new() } else { text };
    let losses = model.report().losses().count();
    let Kinds { faces, edges } = Kinds::of(model);
    let PredictedKinds { plane, interpolated, fitted } = faces.predicted;
    let predicted =
        by_kind(&[(plane, "plane"), (interpolated, "interpolated"), (fitted, "fitted")]);
    let blocks = source.blocks.iter().map(|(name, bytes)| (*bytes as usize, name.as_str()));
    let blocks = by_kind(&blocks.collect::<Vec<_>>());
    let facts = [
        ("File", input.display().to_string()),
        ("Format", source.format.clone()),
        ("Bytes", blocks),
        ("Levels", levels.iter().map(Level::describe).collect::<Vec<_>>().join(", ")),
        ("Exporter", source.exporter.clone()),
        ("Units", source.units.join(", ")),
        ("Tree", [counted(counts.parts, "part"), counted(counts.instances, "instance")].join(", ")),
        ("Cells", CellCounts::of(model).map(|counts| counts.describe()).unwrap_or_default()),
        ("Distinct", members(counts.distinct)),
        ("Placed", members(counts.placed)),
        ("Faces", by_kind(&[(faces.h_brep, "H-Brep"), (faces.h_mesh, "H-Mesh")])),
        ("Predicted", if plane + interpolated + fitted > 0 { predicted } else { String::new() }),
        (
            "Edges",
            by_kind(&[
                (edges.brep, "B-rep"),
                (edges.mesh, "mesh"),
                (edges.hybrid, "hybrid"),
                (edges.free, "free"),
            ]),
        ),
        ("Bounds", if_bounded(format!("({}) to ({}) mm", joined(min, ", "), joined(max, ", ")))),
        ("Size", if_bounded(format!("{} mm", joined(max - min, " × ")))),
        ("Area", format!("{} mm²", rounded(extent.area))),
        ("Volume", volume(extent)),
        ("Closed", closedness(extent)),
        ("Passed over", passed_over.collect::<Vec<_>>().join(", ")),
        ("Lost", if losses == 0 { "nothing".to_owned() } else { counted(losses, "item") }),
    ];
    let mut lines = tree::outline(model, placed);
    lines.push(String::new());
    let known = facts.iter().filter(|(_, value)| !value.is_empty());
    lines.extend(known.map(|(label, value)| format!("{label:13}{value}")));
    if !quiet {
        lines.extend(warning_lines(model.report()));
    }
    lines
}

/// Leaves out what there is none of.
fn listed(counts: &[(usize, &str)]) -> String {
    let present = counts.iter().filter(|(count, _)| *count > 0);
    present.map(|&(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
}

fn by_kind(counts: &[(usize, &str)]) -> String {
    let each = counts.iter().map(|&(count, kind)| format!("{} {kind}", grouped(count)));
    each.collect::<Vec<_>>().join(", ")
}

fn members(Members { solids, sheets, faces, edges, triangles, .. }: Members) -> String {
    listed(&[
        (solids, "solid"),
        (sheets, "sheet"),
        (faces, "face"),
        (edges, "edge"),
        (triangles, "triangle"),
    ])
}

fn volume(extent: Extent) -> String {
    let caveat = if extent.open_solids > 0 { ", without the open solids" } else { "" };
    format!("{} mm³{caveat}", rounded(extent.volume))
}

fn closedness(extent: Extent) -> String {
    let open = listed(&[(extent.open_solids, "open solid"), (extent.open_sheets, "open sheet")]);
    if extent.is_closed() { "yes".to_owned() } else { format!("no: {open}") }
}
