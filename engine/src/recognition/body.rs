//! Recognises the edges and faces of one body.

use std::borrow::Cow;

use rayon::prelude::*;

use super::curves::recognise_curve;
use super::region::keeps_region;
use super::surfaces::recognise_surface;
use crate::fitting::Allowance;
use crate::geometry::{Curve, Surface};
use crate::topology::{Brep, Edge, Face, FaceGeometry};

/// The analytic geometry that can take the place of a body's freeform geometry.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recognised {
    /// The index of each such edge, with a curve that runs the same way.
    pub curves: Vec<(usize, Curve)>,
    /// The index of each such face, with its surface and the [`Face::reversed`] that goes with it.
    pub surfaces: Vec<(usize, Surface, bool)>,
}

impl Recognised {
    /// Puts it in place, in the body that it was found for.
    pub fn apply(self, brep: &mut Brep) {
        for (index, curve) in self.curves {
            brep.edges[index].curve = Some(Cow::Owned(curve));
        }
        for (index, surface, reversed) in self.surfaces {
            let face = &mut brep.faces[index];
            (face.geometry, face.reversed) = (FaceGeometry::Exact(Cow::Owned(surface)), reversed);
        }
    }
}

/// Finds the freeform edges and faces that lie within `distance` of analytic ones, and turn as
/// those do. `diagonal` is the body's.
pub fn recognise_body(brep: &Brep, distance: f64, diagonal: f64) -> Recognised {
    let allowance = Allowance { distance, diagonal };
    let curve =
        |edge: &Edge| recognise_curve(edge.curve.as_deref()?, brep.end_points(edge), allowance);
    let curves: Vec<Option<Curve>> = brep.edges.par_iter().with_min_len(64).map(curve).collect();
    let surface = |(index, face): (usize, &Face)| {
        let original = face.surface().filter(|surface| !surface.is_analytic())?;
        let first_edge = face.loops.uses().first().map(|pass| &brep.edges[pass.edge as usize]);
        let near = first_edge.map(|edge| brep.end_points(edge)[0]);
        let (fit, flipped) = recognise_surface(original, near, allowance)?;
        let reversed = face.reversed != flipped;
        keeps_region(brep, &curves, face, (&fit, reversed), diagonal)
            .then_some((index, fit, reversed))
    };
    let surfaces = brep.faces.par_iter().enumerate().with_min_len(8).filter_map(surface).collect();
    let found = |(index, curve): (usize, Option<Curve>)| Some((index, curve?));
    Recognised { curves: curves.into_iter().enumerate().filter_map(found).collect(), surfaces }
}
