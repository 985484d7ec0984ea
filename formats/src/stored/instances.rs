//! The tree as a list, with its placements checked and rounded.

use glam::{DAffine3, DVec3};
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::model::{Bounds, CopyIds, Instance, Model, Name, Stature};
use hybrep_engine::topology::{Brep, Colour, FaceGeometry};
use rustc_hash::FxHashMap;

use super::decimal::Decimal;
use crate::output::WriteError;
use crate::reading::{LARGEST_LENGTH, LARGEST_SCALE};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct InstanceEntry {
    pub name: String,
    /// An earlier instance.
    pub parent: Option<usize>,
    pub part: usize,
    /// Rounded already.
    pub placement: DAffine3,
    pub colour: Option<Colour>,
    pub copy: Option<CopyIds>,
}

/// The first instance whose placement is not finite or, with those above it, absurdly large.
pub fn check_placements(instances: &[InstanceEntry]) -> Result<(), usize> {
    let mut scales: Vec<f64> = Vec::with_capacity(instances.len());
    for (index, InstanceEntry { parent, placement, .. }) in instances.iter().enumerate() {
        let axes = [placement.x_axis, placement.y_axis, placement.z_axis].map(DVec3::length);
        let scale = axes.into_iter().fold(0.0, f64::max) * parent.map_or(1.0, |up| scales[up]);
        let is_near = placement.to_cols_array().iter().all(|number| number.abs() <= LARGEST_LENGTH);
        if !(is_near && scale <= LARGEST_SCALE) {
            return Err(index);
        }
        scales.push(scale);
    }
    Ok(())
}

pub fn instances(model: &Model, precision: f64) -> Result<Vec<InstanceEntry>, WriteError> {
    let indices = |entities: &[Entity]| -> FxHashMap<Entity, usize> {
        entities.iter().copied().zip(0..).collect()
    };
    let (parts, earlier) = (indices(model.parts()), indices(model.instances()));
    let unsound = |index: usize| WriteError::Placement {
        instance: model.name(model.instances()[index]).to_owned(),
    };
    let mut entries = Vec::with_capacity(earlier.len());
    for (index, &entity) in model.instances().iter().enumerate() {
        let &Instance { parent, placement, part, .. } =
            model.get(entity).ok_or_else(|| unsound(index))?;
        entries.push(InstanceEntry {
            name: model.get::<Name>(entity).map(|name| name.0.clone()).unwrap_or_default(),
            parent: parent.and_then(|up| earlier.get(&up).copied()).filter(|&up| up < index),
            part: *parts.get(&part).ok_or_else(|| unsound(index))?,
            placement,
            colour: model.colour(entity),
            copy: model.get(entity).cloned(),
        });
    }
    check_placements(&entries).map_err(unsound)?;
    round_placements(model, precision, &mut entries);
    Ok(entries)
}

/// Rounds each placement so that it moves the smallest body under it by a sliver of its precision.
fn round_placements(model: &Model, precision: f64, entries: &mut [InstanceEntry]) {
    /// Errors of twelve numbers add up, and again at each level of the tree.
    const SHARE: f64 = 0.02;
    let extent = |&part: &Entity| {
        let boxes = model.bodies(part).iter().map(|&body| match model.get::<Bounds>(body) {
            Some(bounds) if !bounds.0.is_empty() => bounds.0,
            _ => model.brep(body).map_or(Aabb::EMPTY, |brep| rough_bounds(&brep)),
        });
        let absent = model.get::<Stature>(part).into_iter().flat_map(|it| it.absent.clone());
        boxes.chain(absent).fold((f64::INFINITY, 0.0_f64), |(smallest, reach), bounds| {
            let size = bounds.diagonal();
            (smallest.min(size), reach.max(bounds.centre().length() + size))
        })
    };
    let of_parts: Vec<(f64, f64)> = model.parts().iter().map(extent).collect();
    let mut extents: Vec<(f64, f64)> = entries.iter().map(|entry| of_parts[entry.part]).collect();
    for (index, entry) in entries.iter_mut().enumerate().rev() {
        let ((smallest, reach), placement) = (extents[index], &mut entry.placement);
        let scale = placement.x_axis.length();
        let shift = (SHARE * precision * smallest * scale).min(1e-3);
        // Turns stay fine enough for a rotation to pass as one.
        let turn = (shift / reach).min(1e-8 * scale);
        let mut numbers = placement.to_cols_array();
        for (place, number) in numbers.iter_mut().enumerate() {
            let tolerance = if place < 9 { turn } else { shift };
            *number = Decimal::tidy(*number, tolerance).value();
        }
        *placement = DAffine3::from_cols_array(&numbers);
        if let Some(parent) = entry.parent {
            let above = &mut extents[parent];
            let far = placement.translation.length() + reach * scale;
            *above = (above.0.min(smallest * scale), above.1.max(far));
        }
    }
}

fn rough_bounds(brep: &Brep) -> Aabb {
    let meshed = brep.faces.iter().flat_map(|face| match &face.geometry {
        FaceGeometry::Meshed(set) => &set.points[..],
        FaceGeometry::Exact(_) => &[],
    });
    Aabb::of(brep.vertices.iter().map(|vertex| vertex.point).chain(meshed.copied()))
}
