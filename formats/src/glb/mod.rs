//! Binary glTF 2.0: the product tree in metres with +Y up, each part's geometry stored once.

mod axes;
mod container;
mod document;
mod geometry;
mod json;
mod pose;
mod reading;

use std::io::Write;

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{Model, Shelf};
use rustc_hash::FxHashSet;

pub use axes::{UnknownAxis, Up};
use geometry::{PartGeometry, View};
pub(crate) use pose::{Pose, poses};
pub use reading::read;
pub(crate) use reading::recognise;

use crate::output::{STAGE, WriteError, encode_in_waves, mesh_counts};

/// Writes a tessellated model, with its `up` axis turned to glTF's +Y.
pub fn write(model: &Model, up: Up, mut out: impl Write) -> Result<(), WriteError> {
    let placed = model.placed();
    let mut seen = FxHashSet::default();
    let shown: Vec<Entity> =
        placed.iter().map(|placed| placed.part).filter(|&part| seen.insert(part)).collect();
    let triangles = shown.iter().map(|&part| Ok(mesh_counts(model, part)?.triangles));
    let triangles = triangles.collect::<Result<Vec<usize>, WriteError>>()?;
    // The JSON comes first, and needs the extent of every part. Where meshes do not fit in memory
    // nor do their bytes, so each part is encoded again when its turn comes.
    let keeps_bytes = !model.world().contains_resource::<Shelf>();
    let encode = |index: usize| PartGeometry::of(model, shown[index], up);
    let mut parts = Vec::with_capacity(shown.len());
    encode_in_waves(model, "encode", &triangles, encode, |mut part| {
        if !keeps_bytes {
            part.primitives.iter_mut().for_each(|primitive| primitive.pieces = Vec::new());
        }
        parts.push(part);
        Ok(())
    })?;
    let root = document::describe(model, &placed, &parts, up)?;
    drop(placed);
    let binary_length = root.buffers.iter().map(|buffer| buffer.byte_length as u64).sum();
    let json = serde_json::to_vec(&root).map_err(std::io::Error::from)?;
    container::write_head(json, binary_length, &mut out)?;
    for (view, stage) in [(View::Vertices, STAGE), (View::Indices, "indices")] {
        let mut write = |part: &PartGeometry| {
            Ok(part.primitives.iter().try_for_each(|primitive| primitive.write(view, &mut out))?)
        };
        if keeps_bytes {
            encode_in_waves(model, stage, &triangles, |index| Ok(&parts[index]), write)?;
        } else {
            encode_in_waves(model, stage, &triangles, encode, |part| write(&part))?;
        }
    }
    Ok(())
}
