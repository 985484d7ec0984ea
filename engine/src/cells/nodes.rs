//! The nodes on a mesh's boundary: those that hang, and those that are off the geometry.

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::mesh::{CellMesh, Ring};
use super::values::{CellValues, Measure};
use crate::geometry::{Aabb, distance_to_segment, distance_to_triangle};
use crate::spatial::{BoxTree, Scene};

/// Two things touch within this share of the shortest edge of their cells. A share of the facet's
/// size would take in the whole of a boundary layer.
const TOUCHING: f64 = 1e-3;

/// Each node that lies on a facet with no neighbour, and not at a corner: the node, the facet's
/// cell, and the distance to the nearest corner.
pub(crate) fn hanging_nodes(mesh: &CellMesh, values: &CellValues) -> Vec<(usize, usize, f64)> {
    let (nodes, shortest) = (mesh.nodes(), values.all(Measure::ShortestEdge));
    let free: Vec<(usize, Ring)> = mesh.free_facets().collect();
    let mut reaches = vec![f64::INFINITY; nodes.len()];
    for (cell, ring) in &free {
        for &node in ring {
            reaches[node as usize] = reaches[node as usize].min(TOUCHING * shortest[*cell]);
        }
    }
    let points = |ring: &Ring| ring.clone().into_iter().map(|node| nodes[node as usize]);
    let tree = BoxTree::new(free.iter().map(|(_, ring)| Aabb::of(points(ring))));
    let hangs = |(node, &reach): (usize, &f64)| {
        let (point, mut found) = (nodes[node], None);
        tree.overlapping(Aabb::of([point - reach, point + reach]), &mut |index| {
            let (cell, ring) = &free[index];
            if mesh.corners(*cell).contains(&(node as u32)) {
                return;
            }
            let reach = reach.min(TOUCHING * shortest[*cell]);
            let to_corner = points(ring).map(|it| it.distance(point)).fold(f64::MAX, f64::min);
            if to_corner > reach && distance_to(mesh, ring, point) <= reach {
                found = found.or(Some((node, *cell, to_corner)));
            }
        });
        found
    };
    reaches
        .par_iter()
        .enumerate()
        .filter(|(_, reach)| reach.is_finite())
        .filter_map(hangs)
        .collect()
}

/// A quad is taken as four triangles about its centre, where refinement puts a node.
fn distance_to(mesh: &CellMesh, ring: &Ring, point: DVec3) -> f64 {
    let at = |index: usize| mesh.nodes()[ring[index % ring.len()] as usize];
    match ring.len() {
        2 => distance_to_segment(point, at(0), at(1)),
        3 => distance_to_triangle(point, [0, 1, 2].map(at)),
        _ => {
            let centre = mesh.mean(ring);
            let quarter = |side| distance_to_triangle(point, [at(side), at(side + 1), centre]);
            (0..4).map(quarter).fold(f64::MAX, f64::min)
        }
    }
}

/// For each node of each placed zone, its distance from `geometry` if it is on the outside of all
/// the zones together, and otherwise NaN.
pub(crate) fn distances_off(
    zones: &[(&CellMesh, &CellValues, DAffine3)],
    geometry: &Scene,
) -> Vec<Vec<f64>> {
    let mut faces: Vec<(usize, usize, Ring, DVec3)> = Vec::new();
    for (zone, (mesh, _, placement)) in zones.iter().enumerate() {
        let centre = |ring: &Ring| placement.transform_point3(mesh.mean(ring));
        faces.extend(mesh.shell().map(|(cell, ring)| (zone, cell, ring.clone(), centre(&ring))));
    }
    let tree = BoxTree::new(faces.iter().map(|face| Aabb::of([face.3])));
    // Where two blocks meet, each has a face of its own.
    let is_outer = |(index, &(zone, cell, _, centre)): (usize, &(usize, usize, Ring, DVec3))| {
        let (mesh, values, _) = zones[zone];
        let (reach, mut is_met) = (TOUCHING * values.all(Measure::ShortestEdge)[cell], false);
        tree.overlapping(Aabb::of([centre - reach, centre + reach]), &mut |other| {
            is_met |= other != index && faces[other].3.distance(centre) <= reach;
        });
        !is_met || !mesh.kind(cell).is_solid()
    };
    let outer: Vec<bool> = faces.par_iter().enumerate().map(is_outer).collect();
    let mut all: Vec<Vec<f64>> =
        zones.iter().map(|it| vec![f64::NAN; it.0.nodes().len()]).collect();
    for ((zone, _, ring, _), _) in faces.iter().zip(outer).filter(|(_, is_outer)| *is_outer) {
        ring.iter().for_each(|&node| all[*zone][node as usize] = 0.0);
    }
    for (distances, (mesh, _, placement)) in all.iter_mut().zip(zones) {
        let marked = distances.par_iter_mut().zip(mesh.nodes()).filter(|(it, _)| !it.is_nan());
        marked.for_each(|(distance, &node)| {
            let nearest = geometry.nearest(placement.transform_point3(node), f64::INFINITY);
            *distance = nearest.map_or(f64::NAN, |(nearest, _)| nearest.distance);
        });
    }
    all
}
