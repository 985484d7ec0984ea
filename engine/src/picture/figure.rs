//! A body's mesh, prepared for drawing at one scale.

use std::ops::Range;

use glam::{DVec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Line, lines};
use crate::geometry::Aabb;
use crate::mesh::Mesh;
use crate::spatial::BoxTree;

const FACETS_A_CLUSTER: usize = 64;
/// Along the diagonal of a coarsened body. With fewer it would shrink.
const FEWEST_CELLS: f64 = 12.0;
/// Lines fade out between these sizes of a body, in line widths, or they would blacken it.
const FADING: [f64; 2] = [8.0, 36.0];

#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub points: [u32; 3],
    pub normals: [Vec3; 3],
    pub face: u32,
}

/// Neighbouring facets and their lines, which are passed over together where they cannot show.
pub(super) struct Cluster {
    pub bounds: Aabb,
    pub facets: Range<usize>,
    pub lines: Range<usize>,
}

pub(super) struct Figure {
    pub points: Vec<DVec3>,
    pub facets: Vec<Facet>,
    pub lines: Vec<Line>,
    pub clusters: Vec<Cluster>,
    /// The backs of its facets cannot be seen.
    pub is_closed: bool,
    /// How dark its lines are, from 0 to 1.
    pub ink: f32,
}

impl Figure {
    /// `sample` and `line_width` are lengths in the mesh's frame.
    pub fn new(mesh: &Mesh, sample: f64, line_width: f64) -> Self {
        let mut faces = vec![0; mesh.triangles.len()];
        for (patch, face) in mesh.patches.iter().zip(0..) {
            faces[patch.triangles.clone()].fill(face);
        }
        let facet = |(&corners, &face): (&[u32; 3], &u32)| Facet {
            points: mesh.point_ids(corners),
            normals: corners.map(|corner| mesh.corners[corner as usize].normal),
            face,
        };
        let mut facets: Vec<Facet> = mesh.triangles.iter().zip(&faces).map(facet).collect();
        let (mut lines, is_closed) = lines(mesh, &faces);
        let size = Aabb::of(mesh.points.iter().copied()).diagonal() / line_width;
        let ink = ((size - FADING[0]) / (FADING[1] - FADING[0])).clamp(0.0, 1.0) as f32;
        if ink == 0.0 {
            lines.clear();
            coarsen(&mesh.points, &mut facets, sample.min(size * line_width / FEWEST_CELLS));
        }
        let points = mesh.points.clone();
        Self { points, facets, lines, clusters: Vec::new(), is_closed, ink }.clustered()
    }

    fn clustered(mut self) -> Self {
        let corners = |facet: &Facet| facet.points.map(|point| self.points[point as usize]);
        let tree = BoxTree::new(self.facets.iter().map(|facet| Aabb::of(corners(facet))));
        let mut homes = vec![0; self.facets.len()];
        for (place, &facet) in tree.order().iter().enumerate() {
            homes[facet as usize] = place / FACETS_A_CLUSTER;
        }
        self.facets = tree.order().iter().map(|&facet| self.facets[facet as usize]).collect();
        let home = |line: &Line| homes[line.triangle as usize];
        self.lines.sort_by_key(home);
        let first_line = |cluster: usize| self.lines.partition_point(|line| home(line) < cluster);
        let cluster = |(index, facets): (usize, &[Facet])| Cluster {
            bounds: Aabb::of(facets.iter().flat_map(corners)),
            facets: index * FACETS_A_CLUSTER..index * FACETS_A_CLUSTER + facets.len(),
            lines: first_line(index)..first_line(index + 1),
        };
        self.clusters = self.facets.chunks(FACETS_A_CLUSTER).enumerate().map(cluster).collect();
        self
    }
}

/// Merges the points in each cell of a grid, and drops the facets that collapse or repeat.
fn coarsen(points: &[DVec3], facets: &mut Vec<Facet>, cell: f64) {
    let mut firsts = FxHashMap::default();
    let first = |(point, index): (&DVec3, u32)| {
        *firsts.entry((*point / cell).floor().as_i64vec3()).or_insert(index)
    };
    let merged: Vec<u32> = points.iter().zip(0..).map(first).collect();
    let mut seen = FxHashSet::default();
    let moved = |&facet: &Facet| {
        let points @ [a, b, c] = facet.points.map(|point| merged[point as usize]);
        let is_new =
            a != b && b != c && c != a && seen.insert(points.min([b, c, a]).min([c, a, b]));
        is_new.then_some(Facet { points, ..facet })
    };
    let coarse: Vec<Facet> = facets.iter().filter_map(moved).collect();
    if !coarse.is_empty() {
        *facets = coarse;
    }
}
