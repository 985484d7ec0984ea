//! The features' bodies as closed meshes whose triangles know their faces.

use glam::{DAffine3, DVec3};

use crate::geometry::Surface;
use crate::importance::body_units;
use crate::meshing::{Limits, Quality, Tolerance, body_bounds, measure_body};
use crate::model::Accuracy;
use crate::sewing::{needs_sewing, sew};
use crate::topology::{Brep, Colour};

/// In degrees. Every circle gets 48 sides, so equal ones agree even if they start a quarter or a
/// third of a turn apart.
const ANGLE: f64 = 7.5;
/// A share of the part's diagonal that such a circle never exceeds.
const TOLERANCE: f64 = 1.25e-3;
/// The widest gap in a feature's body that is sewn, as a share of that body's diagonal.
const GAP: f64 = 0.004;

/// A face of a feature, in the part's frame.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    pub source: u64,
    pub surface: Option<Surface>,
    pub colour: Option<Colour>,
}

/// One closed body of a feature.
#[derive(Debug, Default)]
pub(super) struct Shell {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, its place in `origins`.
    pub faces: Vec<u32>,
    pub origins: Vec<Origin>,
    /// Of the true faces.
    pub volume: f64,
    pub units: f64,
}

/// What all features of a part with this diagonal are meshed for.
pub(super) fn accuracy(diagonal: f64) -> Accuracy {
    Accuracy { tolerance: TOLERANCE * diagonal, slack: 0.0, angle: ANGLE }
}

pub(super) fn limits(diagonal: f64) -> Limits {
    Quality::new(Tolerance::Relative(TOLERANCE), ANGLE).unwrap_or_default().limits(diagonal)
}

/// `None` if the body is not closed.
pub(super) fn shells(brep: &Brep, placement: &DAffine3, diagonal: f64) -> Option<Vec<Shell>> {
    let limits = limits(diagonal / placement.x_axis.length());
    if !needs_sewing(brep) {
        return Some(vec![Shell::new(brep, placement, &limits)?]);
    }
    let sewn = sew(std::slice::from_ref(brep), GAP * body_bounds(brep).diagonal());
    sewn.iter().map(|it| Shell::new(it.brep.as_ref().unwrap_or(brep), placement, &limits)).collect()
}

impl Shell {
    fn new(brep: &Brep, placement: &DAffine3, limits: &Limits) -> Option<Self> {
        let (meshed, measures) = measure_body(brep, limits);
        let (mesh, scale) = (meshed.mesh, placement.matrix3.determinant());
        if measures.open_edges > 0 || measures.volume <= 0.0 {
            return None;
        }
        let mut shell = Self {
            points: mesh.points.iter().map(|&point| placement.transform_point3(point)).collect(),
            volume: measures.volume * scale.abs(),
            units: body_units(brep),
            ..Self::default()
        };
        for (index, (face, patch)) in (0..).zip(brep.faces.iter().zip(&mesh.patches)) {
            let surface = face.surface().map(|surface| surface.transformed(placement).0);
            shell.origins.push(Origin { source: face.source, surface, colour: face.colour });
            for &triangle in &mesh.triangles[patch.triangles.clone()] {
                let [a, b, c] = mesh.point_ids(triangle);
                shell.triangles.push(if scale < 0.0 { [a, c, b] } else { [a, b, c] });
                shell.faces.push(index);
            }
        }
        Some(shell)
    }
}
