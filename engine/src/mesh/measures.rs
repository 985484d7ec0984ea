use bevy_ecs::component::Component;
use rustc_hash::FxHashMap;

use super::body_mesh::{Mesh, Patch};
use crate::geometry::{sides, triangle_area};
use crate::spatial::TriangleTree;

/// The size and closedness of a body.
#[derive(Clone, Component, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// In mm².
    pub area: f64,
    /// In mm³. It has a meaning only when there are no open edges.
    pub volume: f64,
    /// Mesh edges that are not run equally often in both directions.
    pub open_edges: usize,
}

/// The edges of `triangles` that are not run equally often both ways, each in its surplus direction
/// and as often as the surplus, sorted.
pub(crate) fn open_edges(triangles: impl IntoIterator<Item = [u32; 3]>) -> Vec<[u32; 2]> {
    unbalanced(triangles.into_iter().flat_map(sides))
}

/// What is left of directed `edges` after opposite ones cancel, sorted.
pub(crate) fn unbalanced(edges: impl IntoIterator<Item = [u32; 2]>) -> Vec<[u32; 2]> {
    let mut balance = FxHashMap::<[u32; 2], i32>::default();
    for [from, to] in edges.into_iter().filter(|[from, to]| from != to) {
        *balance.entry([from.min(to), from.max(to)]).or_default() += if from < to { 1 } else { -1 };
    }
    let mut left = Vec::new();
    for ([low, high], surplus) in balance {
        let edge = if surplus > 0 { [low, high] } else { [high, low] };
        left.extend(std::iter::repeat_n(edge, surplus.unsigned_abs() as usize));
    }
    left.sort_unstable();
    left
}

impl Mesh {
    /// That of one face's flat triangles.
    pub(crate) fn area(&self, patch: &Patch) -> f64 {
        self.triangles[patch.triangles.clone()]
            .iter()
            .map(|&it| triangle_area(self.positions(it)))
            .sum()
    }

    /// Its triangles, indexed for nearest points.
    pub(crate) fn tree(&self) -> TriangleTree {
        let triangles = self.triangles.iter().map(|&triangle| self.point_ids(triangle));
        TriangleTree::new(self.points.clone(), triangles.collect())
    }

    /// The area, volume and open edges of the flat triangles.
    pub fn measures(&self) -> Measures {
        let apex = self.points.first().copied().unwrap_or_default();
        let mut measures = Measures::default();
        for &triangle in &self.triangles {
            let [a, b, c] = self.positions(triangle);
            let cross = (b - a).cross(c - a);
            measures.area += cross.length() / 2.0;
            measures.volume += cross.dot(a - apex) / 6.0;
        }
        measures.open_edges = open_edges(self.triangles.iter().map(|&t| self.point_ids(t))).len();
        measures
    }
}
