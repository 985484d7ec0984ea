//! How closely the vertices, edges and faces of a body meet.

use glam::DVec3;
use hybrep_engine::topology::{Brep, Edge, Face};

/// In mm: about what kernels resolve.
const LEAST_UNCERTAINTY: f64 = 1e-6;
/// A reader collapses edges that are not clearly longer than the uncertainty.
const SHARE_OF_AN_EDGE: f64 = 0.1;
/// A search over a freeform surface is slow, so only so many edges of a face are tried.
const EDGES_A_FACE: usize = 4;
/// Off the middle, where a fit is often exact.
const PARTWAY: f64 = 0.43;

/// The widest gap that was found, and the shortest edge.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    gap: f64,
    shortest: f64,
}

impl Default for Fit {
    fn default() -> Self {
        Self { gap: 0.0, shortest: f64::INFINITY }
    }
}

impl Fit {
    pub fn of(brep: &Brep) -> Self {
        let probes: Vec<(DVec3, Self)> = brep.edges.iter().map(|edge| probe(brep, edge)).collect();
        let of_face = |face: &Face| {
            let (mut fit, uses) = (Self::default(), face.loops.uses());
            let step = uses.len().div_ceil(EDGES_A_FACE).max(1);
            for (index, pass) in uses.iter().enumerate() {
                let (point, own) = probes[pass.edge as usize];
                fit = fit.and(own);
                if let Some(surface) = face.surface().filter(|_| index % step == 0) {
                    fit.gap = fit.gap.max(surface.project(point, fit.gap.max(LEAST_UNCERTAINTY)).1);
                }
            }
            fit
        };
        brep.faces.iter().map(of_face).fold(Self::default(), Self::and)
    }

    pub fn and(self, other: Self) -> Self {
        Self { gap: self.gap.max(other.gap), shortest: self.shortest.min(other.shortest) }
    }

    /// The distance under which a reader is to take two points for one, as a power of ten in mm.
    pub fn uncertainty(self) -> i32 {
        let power = self.gap.log10().ceil().min((SHARE_OF_AN_EDGE * self.shortest).log10().floor());
        power.max(LEAST_UNCERTAINTY.log10().round()) as i32
    }
}

/// A point on an edge, and how well the edge meets its vertices.
fn probe(brep: &Brep, edge: &Edge) -> (DVec3, Fit) {
    let [start, end] = brep.end_points(edge);
    let (point, gap) = match (edge.curve.as_deref(), edge.polyline.as_deref()) {
        (Some(curve), _) => {
            let [from, to] = curve.span(start, end);
            let gap = curve.point(from).distance(start).max(curve.point(to).distance(end));
            (curve.point(from + (to - from) * PARTWAY), gap)
        }
        (None, inner) => {
            let next = inner.and_then(|inner| inner.0.first().copied()).unwrap_or(end);
            (start.lerp(next, PARTWAY), 0.0)
        }
    };
    (point, Fit { gap, shortest: start.distance(point) + point.distance(end) })
}
