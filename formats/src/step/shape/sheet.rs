//! A file's cone goes on past its apex, and its torus past its axis. The model's surfaces have one
//! sheet each, so a face's edges must tell which it is on.

use glam::DVec3;
use hybrep_engine::geometry::Surface;
use hybrep_engine::topology::{Brep, Face, FaceGeometry};

/// The other sheet must fit better by this share of the face's reach.
const CLEAR_LEAD: f64 = 1e-6;

/// Moves a face to the other sheet of its surface if its edges lie there.
pub fn choose_sheet(brep: &Brep, face: &mut Face) {
    let FaceGeometry::Exact(surface) = &mut face.geometry else { return };
    let Some((other, flips)) = surface.other_sheet() else { return };
    let edges = || face.loops.uses().iter().map(|pass| &brep.edges[pass.edge as usize]);
    let is_on_other = match &**surface {
        Surface::Cone { frame, radius, semi_angle } => {
            let slope = semi_angle.tan();
            let radius_at = |point: DVec3| *radius + frame.to_local(point).z * slope;
            let radii = || edges().flat_map(|edge| brep.end_points(edge)).map(radius_at);
            radii().sum::<f64>() < -CLEAR_LEAD * radii().map(f64::abs).sum::<f64>()
        }
        Surface::Torus { frame, major, minor } => {
            let lead = |point: DVec3| {
                let local = frame.to_local(point);
                let misfit = |major: f64| {
                    ((local.truncate().length() - major).hypot(local.z) - *minor).abs()
                };
                misfit(*major) - misfit(-*major)
            };
            // The poles are on both sheets, so the ends alone may not tell.
            let points = edges().flat_map(|edge| {
                let [start, end] = brep.end_points(edge);
                let middle = edge.curve.as_ref().map_or(start, |curve| {
                    let [from, to] = curve.span(start, end);
                    curve.point(from.midpoint(to))
                });
                [start, middle, end]
            });
            points.map(lead).sum::<f64>() > CLEAR_LEAD * *minor
        }
        _ => false,
    };
    if is_on_other {
        *surface.to_mut() = other;
        face.reversed ^= flips;
    }
}
