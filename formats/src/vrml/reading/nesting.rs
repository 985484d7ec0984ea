//! Recognises the groups that are bodies of faces of patches, by their nesting and their geometry.

use glam::{DAffine3, DVec3};
use hybrep_engine::geometry::point_key;
use rustc_hash::FxHashMap;

use super::scene::{Item, Scene};
use super::shape::{Polygons, area_vector};

/// A patch's area, seen along its mean normal, is at least this share of its own. Within a cone of
/// 45° it is 0.7, and coarse triangles stray a little from the true normals.
const LEAST_FLATNESS: f64 = 0.6;

/// The shapes of each face, if `body` has the nesting.
pub fn faces_of(scene: &Scene, polygons: &[Polygons], body: &Item) -> Option<Vec<Vec<usize>>> {
    let members = |group: &'_ Item| -> Option<Vec<usize>> {
        let unmoved =
            group.links().iter().map(|link| (link.map == DAffine3::IDENTITY).then_some(link.item));
        unmoved.collect::<Option<Vec<usize>>>().filter(|members| !members.is_empty())
    };
    let shape_of = |patch: usize| match scene.items[patch].links() {
        [only] if only.map == DAffine3::IDENTITY => {
            polygons[only.item].iter().next().map(|_| only.item)
        }
        _ => None,
    };
    let shapes_of = |face: usize| members(&scene.items[face])?.into_iter().map(shape_of).collect();
    let faces: Vec<Vec<usize>> =
        members(body)?.into_iter().map(shapes_of).collect::<Option<_>>()?;
    // A true face may have a crease, or be meshed too coarsely to tell, but not most of a body.
    let mut lead = 0.0;
    for face in &faces {
        let patches: Vec<&Polygons> = face.iter().map(|&shape| &polygons[shape]).collect();
        lead += weigh(&patches)?;
    }
    (lead > 0.0).then_some(faces)
}

/// The area of the patches that look like those of one face, less that of the others. `None` unless
/// they are triangles of one colour.
fn weigh(patches: &[&Polygons]) -> Option<f64> {
    let colour = patches[0].iter().next()?.1;
    let mut owners = FxHashMap::default();
    let mut is_joined = vec![patches.len() == 1; patches.len()];
    let mut measures = Vec::with_capacity(patches.len());
    for (index, patch) in patches.iter().enumerate() {
        let (mut area, mut vector) = (0.0, DVec3::ZERO);
        for (corners, own) in patch.iter() {
            (corners.len() == 3 && own == colour).then_some(())?;
            (area, vector) = (area + area_vector(corners).length(), vector + area_vector(corners));
            for corner in corners.iter().filter(|_| patches.len() > 1) {
                let key = (
                    point_key(corner.point),
                    corner.normal.map(|normal| point_key(normal.as_dvec3())),
                );
                let owner = *owners.entry(key).or_insert(index);
                if owner != index {
                    (is_joined[owner], is_joined[index]) = (true, true);
                }
            }
        }
        measures.push((area, vector.length() >= LEAST_FLATNESS * area));
    }
    let signed = |((area, is_flat), is_joined): ((f64, bool), bool)| {
        if is_flat && is_joined { area } else { -area }
    };
    Some(measures.into_iter().zip(is_joined).map(signed).sum())
}
