//! The curves that a body's edges have in their faces' parameters, which only checks need.

use std::sync::Arc;

use hybrep_engine::checks::{ParameterCurve, ParameterCurves};
use hybrep_engine::topology::{Brep, Face};
use rayon::prelude::*;

use super::assemble::curve_of_edge;
use super::face::surface_of_face;
use crate::step::geometry::{Geometry, Units};
use crate::step::syntax::{File, Id, Kind};

/// One that cannot be read is left out, and its edge then stands for it.
pub fn parameter_curves(file: &File, units: Units, brep: &Brep) -> Option<ParameterCurves> {
    let of_face = |face: &Face| {
        let (own, mut carrier) = (surface_of_face(file, face.source)?, None);
        let mut found = Vec::new();
        for edge in face.loops.uses().iter().map(|pass| brep.edges[pass.edge as usize].source) {
            let mut curves = Vec::new();
            for representation in on_surface(file, edge, own).into_iter().flatten() {
                if carrier.is_none() {
                    let decoded = Geometry::new(file, units).carrier(own).ok()?.untrimmed();
                    carrier = Some((decoded.parameter_map(), Arc::new(decoded.surface)));
                }
                let ([offset, scale], surface) = carrier.clone()?;
                let flat = Geometry::new(file, units).flat_curve(representation);
                curves.extend(flat.map(|flat| ParameterCurve { flat, offset, scale, surface }));
            }
            found.extend((!curves.is_empty()).then_some(([face.source, edge], curves)));
        }
        Some(found)
    };
    let all: Vec<_> = brep.faces.par_iter().filter_map(of_face).flatten_iter().collect();
    (!all.is_empty()).then(|| ParameterCurves(all.into_iter().collect()))
}

/// The representations of an edge's curves on one surface.
fn on_surface(file: &File, edge: Id, surface: Id) -> Option<Vec<Id>> {
    let curve = curve_of_edge(file, edge)?;
    if !matches!(file.kind(curve), Kind::SurfaceCurve | Kind::SeamCurve) {
        return None;
    }
    let all = file.fields(curve, Kind::SurfaceCurve).ok()?.skip(1).ok()?.references().ok()?;
    let representation = |id: Id| {
        let is_curve = matches!(file.kind(id), Kind::Pcurve | Kind::BoundedPcurve);
        let mut fields = is_curve.then(|| file.fields(id, Kind::Pcurve).ok())??;
        (fields.reference().ok()? == surface).then(|| fields.reference().ok())?
    };
    Some(all.into_iter().take(2).filter_map(representation).collect())
}
