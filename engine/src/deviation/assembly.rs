//! Measures each placed body, and a repeated situation only once.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::farthest::{Deviation, Gauge};
use crate::geometry::{Aabb, point_key};
use crate::spatial::{BoxTree, Nearest, Occupant, Scene};

/// The largest distance may be missed by this share of the tolerance.
const RESOLUTION: f64 = 0.02;
/// Placements count as one if they move no point apart by more than about this share of it.
const SAME_PLACEMENT: f64 = 1e-3;

/// What is known of one shape of a [`Survey`], in mm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    /// How far it may lie from the other assembly.
    pub tolerance: f64,
    /// How far its triangles may lie from its true faces.
    pub error: f64,
}

/// One side of a comparison.
#[derive(Clone, Debug)]
pub struct Survey {
    /// Its placed meshes.
    pub scene: Scene,
    /// One for each shape of the scene.
    pub allowances: Vec<Allowance>,
}

/// A shape, the shape that it is measured against, and the map from its frame to the other's.
type Pairing = (usize, usize, DAffine3);

/// For each occupant of `from`, how far it lies from `to`, in the scene's frame.
///
/// A body is measured against its counterpart alone, if that is within the tolerance: the answer
/// then serves wherever the two stand alike. Otherwise it is measured against everything.
pub fn deviations(from: &Survey, to: &Survey) -> Vec<Deviation> {
    let occupants = from.scene.occupants();
    let mut pairings: Vec<Pairing> = Vec::new();
    let mut known = FxHashMap::default();
    let number = |(own, other): (&Occupant, Option<&Occupant>)| {
        let pairing = (own.shape, other?.shape, other?.inverse * own.placement);
        Some(*known.entry(rounded(from, pairing)).or_insert_with(|| {
            pairings.push(pairing);
            pairings.len() - 1
        }))
    };
    let numbers: Vec<Option<usize>> =
        occupants.iter().zip(counterparts(&from.scene, &to.scene)).map(number).collect();

    let against_counterpart = |&(own, other, map): &Pairing| {
        let (shape, error) = (&to.scene.shapes()[other], to.allowances[other].error);
        measure(from, own, map, true, |point, reach| Some((shape.nearest(point, reach)?, error)))
    };
    let paired: Vec<Deviation> =
        pairings.par_iter().with_max_len(1).map(against_counterpart).collect();
    let against_all = |own: &Occupant| {
        measure(from, own.shape, own.placement, false, |point, reach| {
            let (nearest, shape) = to.scene.nearest(point, reach)?;
            Some((nearest, to.allowances[shape].error))
        })
    };
    let of_occupant = |(own, number): (&Occupant, Option<usize>)| {
        let shortcut = number.map(|number| paired[number]).filter(|found| !found.is_past);
        let found = shortcut.unwrap_or_else(|| against_all(own));
        Deviation { at: own.placement.transform_point3(found.at), ..found }
    };
    occupants.par_iter().zip(numbers).with_max_len(1).map(of_occupant).collect()
}

/// Measures a shape against what `nearest` finds, in the frame that `map` leads to.
fn measure(
    from: &Survey,
    shape: usize,
    map: DAffine3,
    gives_up: bool,
    nearest: impl Fn(DVec3, f64) -> Option<(Nearest, f64)> + Sync,
) -> Deviation {
    let (Allowance { tolerance, error }, back) = (from.allowances[shape], map.inverse());
    let nearest = |point: DVec3, reach: f64| {
        let (mut found, error) = nearest(map.transform_point3(point), reach)?;
        found.corners = found.corners.map(|corner| back.transform_point3(corner));
        Some((found, error))
    };
    let shape = &from.scene.shapes()[shape];
    // Pieces cannot be told apart below the rounding of their coordinates.
    let Aabb { min, max } = shape.bounds();
    let rounding = 1e-12 * (min.length() + max.length() + map.translation.length());
    let resolution = (RESOLUTION * tolerance).max(rounding);
    Gauge { nearest, limit: tolerance + error, resolution, gives_up }.measure(shape)
}

/// For each occupant of `from`, the one of `to` that is most like it in place and size.
fn counterparts<'a>(from: &Scene, to: &'a Scene) -> Vec<Option<&'a Occupant>> {
    let place_and_size = |scene: &Scene, one: &Occupant| {
        let shape = &scene.shapes()[one.shape];
        (one.placement.transform_point3(shape.centroid()), shape.area().sqrt())
    };
    let others: Vec<_> = to.occupants().iter().map(|one| place_and_size(to, one)).collect();
    let tree = BoxTree::new(others.iter().map(|other| Aabb::of([other.0])));
    let likest = |one: &Occupant| {
        let ((place, size), mut best) = (place_and_size(from, one), None);
        tree.search(place, size, |index, reach| {
            let unlikeness = others[index].0.distance(place) + (others[index].1 - size).abs();
            if unlikeness < reach {
                best = Some(&to.occupants()[index]);
            }
            unlikeness.min(reach)
        });
        best
    };
    from.occupants().par_iter().map(likest).collect()
}

/// Equal for pairings that are the same but for rounding: where the corners of the box land.
fn rounded(from: &Survey, (own, other, map): Pairing) -> (usize, usize, [[u64; 3]; 4]) {
    let bounds = from.scene.shapes()[own].bounds();
    let step = SAME_PLACEMENT * from.allowances[own].tolerance;
    let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|axis| {
        let corner = map.transform_point3(bounds.min + axis * bounds.diagonal());

        point_key((corner / step).round())
    });
    (own, other, corners)
}
