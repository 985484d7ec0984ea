//! The first record of a scene: instances, parts and the boxes of shapes.

use hybrep_engine::model::{DroppedAt, Metadata, Model, Placed};
use hybrep_formats::glb::Up;
use serde::Serialize;

use super::layout::Layout;
use super::record::{Record, packed, record, short};

/// Instances come as columns, each after its parent.
#[derive(Serialize)]
struct Tree<'a> {
    title: &'a str,
    up: &'static str,
    levels: &'a [f64],
    names: Vec<&'a str>,
    /// −1 for a root.
    parents: Vec<i64>,
    /// Indices of `parts`.
    shows: Vec<usize>,
    colours: Vec<i64>,
    /// The first level that does not show it.
    dropped: Vec<usize>,
    /// Twelve numbers each, by columns, into the model's frame.
    transforms: Vec<f64>,
    parts: Vec<Part<'a>>,
    /// The lowest and then the highest corner.
    shapes: Vec<[[f64; 3]; 2]>,
}

#[derive(Serialize)]
struct Part<'a> {
    name: &'a str,
    metadata: &'a [(String, String)],
    shapes: &'a [Option<usize>],
}

pub fn tree_record(model: &Model, layout: &Layout, title: &str, up: Up) -> Record {
    let placed = || layout.placed.iter();
    let levels = model.levels().len().max(1);
    let dropped = |it: &Placed| model.get::<DroppedAt>(it.instance).map_or(levels, |at| at.0);
    let parts = layout.parts.iter().map(|(part, shapes)| Part {
        name: model.name(*part),
        metadata: model.get::<Metadata>(*part).map_or(&[], |facts| &facts.0),
        shapes,
    });
    let boxes = layout.shapes.iter().map(|shape| match shape.bounds {
        bounds if bounds.is_empty() => Default::default(),
        bounds => [bounds.min, bounds.max].map(|corner| corner.to_array().map(short)),
    });
    let tree = Tree {
        title,
        up: axis_name(up),
        levels: model.levels(),
        names: placed().map(|it| model.name(it.instance)).collect(),
        parents: placed().map(|it| it.parent.map_or(-1, |parent| parent as i64)).collect(),
        shows: placed().map(|it| layout.places[&it.part]).collect(),
        colours: placed().map(|it| packed(it.colour)).collect(),
        dropped: placed().map(dropped).collect(),
        transforms: placed().flat_map(|it| it.transform.to_cols_array()).collect(),
        parts: parts.collect(),
        shapes: boxes.collect(),
    };
    record("tree", &tree)
}

fn axis_name(up: Up) -> &'static str {
    match up {
        Up::X => "x",
        Up::Y => "y",
        Up::Z => "z",
        Up::MinusX => "-x",
        Up::MinusY => "-y",
        Up::MinusZ => "-z",
    }
}
