//! The measures of every cell, by itself and beside its neighbours.

use bevy_ecs::component::Component;
use rayon::prelude::*;

use super::mesh::CellMesh;
use super::neighbours::Across;
use super::shape::{LARGEST_RATIO, Shape};
use crate::topology::Groups;

/// In degrees: one cell lies on another.
const OVERLAP: f64 = 180.0;
/// A cell whose height is less than this share of its side points nowhere.
const NO_HEIGHT: f64 = 1e-9;

/// A number that cells have.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// In mm.
    ShortestEdge,
    /// In mm.
    LongestEdge,
    /// Of a flat cell, in mm².
    Area,
    /// Of a solid cell, in mm³, without its sign.
    Volume,
    /// 1 for a regular cell.
    AspectRatio,
    /// In degrees.
    LeastAngle,
    /// In degrees.
    GreatestAngle,
    /// The greatest ratio of the edges that leave a facet on its two sides.
    EdgeJump,
    /// The greatest ratio of its area or volume and a neighbour's.
    SizeJump,
    /// From −1 to 1; negative for an inverted cell.
    ScaledJacobian,
    /// The most degrees by which a neighbour turns back on it.
    Fold,
}

impl Measure {
    /// In the order of reports.
    pub const ALL: [Self; 11] = [
        Self::ShortestEdge,
        Self::LongestEdge,
        Self::Area,
        Self::Volume,
        Self::AspectRatio,
        Self::LeastAngle,
        Self::GreatestAngle,
        Self::EdgeJump,
        Self::SizeJump,
        Self::ScaledJacobian,
        Self::Fold,
    ];

    /// What JSON and the fields of files call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::ShortestEdge => "shortest_edge",
            Self::LongestEdge => "longest_edge",
            Self::Area => "area",
            Self::Volume => "volume",
            Self::AspectRatio => "aspect_ratio",
            Self::LeastAngle => "least_angle",
            Self::GreatestAngle => "greatest_angle",
            Self::EdgeJump => "edge_jump",
            Self::SizeJump => "size_jump",
            Self::ScaledJacobian => "scaled_jacobian",
            Self::Fold => "fold",
        }
    }
}

/// The measures of the cells of the [`CellMesh`] on the same entity. NaN stands for none.
#[derive(Clone, Component, Debug)]
pub struct CellValues([Vec<f64>; Measure::ALL.len()]);

impl CellValues {
    /// Measures every cell.
    pub fn of(mesh: &CellMesh) -> Self {
        let cells = || (0..mesh.len()).into_par_iter();
        let shape = |cell| Shape::of(mesh.kind(cell), mesh.corners(cell), &mesh.draft.points(cell));
        let shapes: Vec<Shape> = cells().map(shape).collect();
        let jumps: Vec<[f64; 3]> = cells().map(|cell| beside(mesh, &shapes, cell)).collect();
        let turned = turned_cells(mesh);
        let value = |measure: Measure, cell: usize| {
            let (shape, is_solid) = (&shapes[cell], mesh.kind(cell).is_solid());
            match measure {
                Measure::ShortestEdge => shape.edges[0],
                Measure::LongestEdge => shape.edges[1],
                Measure::Area if !is_solid => shape.size,
                Measure::Volume if is_solid => shape.size,
                Measure::Area | Measure::Volume => f64::NAN,
                Measure::AspectRatio => shape.aspect,
                Measure::LeastAngle => shape.angles[0],
                Measure::GreatestAngle => shape.angles[1],
                Measure::EdgeJump => jumps[cell][0],
                Measure::SizeJump => jumps[cell][1],
                Measure::ScaledJacobian if turned[cell] => -shape.jacobian.abs(),
                Measure::ScaledJacobian => shape.jacobian,
                Measure::Fold => jumps[cell][2],
            }
        };
        Self(Measure::ALL.map(|measure| match cells().any(|cell| !value(measure, cell).is_nan()) {
            true => cells().map(|cell| value(measure, cell)).collect(),
            false => Vec::new(),
        }))
    }

    /// A cell's value, if it has one.
    #[inline]
    pub fn get(&self, cell: usize, measure: Measure) -> Option<f64> {
        self.all(measure).get(cell).copied().filter(|value| !value.is_nan())
    }

    /// One value a cell, NaN for those that have none; empty if none has.
    #[inline]
    pub fn all(&self, measure: Measure) -> &[f64] {
        &self.0[measure as usize]
    }
}

/// The greatest jump in edges, jump in size and fold.
fn beside(mesh: &CellMesh, shapes: &[Shape], cell: usize) -> [f64; 3] {
    let (kind, own, mut most) = (mesh.kind(cell), &shapes[cell], [f64::NAN; 3]);
    // A cell of no size has a test of its own.
    let ratio = |a: f64, b: f64| match a.min(b) > 0.0 {
        true => (a.max(b) / a.min(b)).min(LARGEST_RATIO),
        false => f64::NAN,
    };
    for at in 0..kind.facet_count() {
        let found = match mesh.neighbours.across(cell, at) {
            Across::One { cell: next, facet, alike } => {
                let other = &shapes[next];
                let fold = match kind.is_solid() {
                    true if alike && own.jacobian > 0.0 && other.jacobian > 0.0 => OVERLAP,
                    true => 0.0,
                    false => fold(mesh, cell, at, next),
                };
                let edges = ratio(own.depths[at].into(), other.depths[facet].into());
                [edges, ratio(own.size, other.size), fold]
            }
            Across::Many if kind.is_solid() => [f64::NAN, f64::NAN, OVERLAP],
            _ => continue,
        };
        most = [0, 1, 2].map(|index| most[index].max(found[index]));
    }
    most
}

/// How far two flat cells are from lying in one plane on either side of their common side.
fn fold(mesh: &CellMesh, cell: usize, side: usize, next: usize) -> f64 {
    let [a, b] = mesh.kind(cell).edges()[side].map(|at| mesh.corners(cell)[at] as usize);
    let (start, along) = (mesh.nodes()[a], mesh.nodes()[b] - mesh.nodes()[a]);
    let [own, other] = [cell, next].map(|cell| along.cross(mesh.centre(cell) - start));
    if own.length().min(other.length()) <= NO_HEIGHT * along.length_squared() {
        return f64::NAN;
    }
    libm::atan2(own.cross(other).length(), -own.dot(other)).to_degrees()
}

/// The flat cells that run against most of the sheet that they are in.
fn turned_cells(mesh: &CellMesh) -> Vec<bool> {
    let mut flat = (0..mesh.len()).filter(|&cell| !mesh.kind(cell).is_solid()).peekable();
    if flat.peek().is_none() {
        return vec![false; mesh.len()];
    }
    let mut sheets = Groups::new(mesh.len());
    for cell in flat {
        for side in 0..mesh.kind(cell).facet_count() {
            if let Across::One { cell: next, alike, .. } = mesh.neighbours.across(cell, side) {
                sheets.join(cell as u32, next as u32, alike);
            }
        }
    }
    sheets.minorities()
}
