//! A face of STEP must have a bound, so one that is its whole surface gets that surface's rim.

use std::borrow::Cow;

use glam::{DAffine3, DVec2, DVec3};
use hybrep_engine::geometry::{Curve, Frame, NurbsCurve, Segment, Surface};
use hybrep_engine::topology::{Brep, Edge, Loops, Vertex};

use crate::output::exact::sole_point;

/// A side that is shorter than this share of its face is a pole, and ends this near are one.
const POINT: f64 = 1e-7;
/// A share of the way along a side that no symmetry puts back on its start.
const PARTWAY: f64 = 0.43;

/// Bounds each face that has no loops, unless a point can bound it. Those whose
/// surface has no end are removed, and their source ids returned.
pub fn add_rims(brep: &mut Brep) -> Vec<u64> {
    let (mut faces, mut endless) = (std::mem::take(&mut brep.faces), Vec::new());
    faces.retain_mut(|face| {
        let Some(surface) =
            face.surface().filter(|it| face.loops.is_empty() && sole_point(it).is_none())
        else {
            return true;
        };
        face.loops = rim(brep, surface).unwrap_or_default().reversed_where(|_| face.reversed);
        endless.extend(face.loops.is_empty().then_some(face.source));
        !face.loops.is_empty()
    });
    brep.faces = faces;
    endless
}

/// One loop round the parameters' rectangle. It runs along a seam twice, and skips a pole.
fn rim(brep: &mut Brep, surface: &Surface) -> Option<Loops> {
    let ranges @ [u, v] = surface.domain().ranges;
    let [min, max] = match *surface {
        Surface::Trimmed { min, max, .. } => [min, max],
        _ => [DVec2::new(u.min, v.min), DVec2::new(u.max, v.max)],
    };
    if !(max - min).is_finite() {
        return None;
    }
    let closes = [0, 1].map(|axis| {
        ranges[axis].periodic && max[axis] - min[axis] > ranges[axis].length() * (1.0 - POINT)
    });
    let size = surface.point(min).distance(surface.point(min.lerp(max, PARTWAY)));
    let is_near = |a: DVec3, b: DVec3| a.distance(b) <= POINT * size;
    let first_vertex = brep.vertices.len();
    // The edge along `axis`, at the low or high end of the other parameter.
    let mut side = |axis: usize, is_high: bool| {
        let (mut from, mut to) = (min, max);
        from[1 - axis] = if is_high { max[1 - axis] } else { min[1 - axis] };
        to[1 - axis] = from[1 - axis];
        let start = surface.point(from);
        if is_near(start, surface.point(from.lerp(to, PARTWAY))) {
            return None;
        }
        let ends = [start, if closes[axis] { start } else { surface.point(to) }].map(|point| {
            let known = (first_vertex..brep.vertices.len())
                .find(|&known| is_near(brep.vertices[known].point, point));
            known.unwrap_or_else(|| {
                brep.vertices.push(Vertex { source: 0, point });
                brep.vertices.len() - 1
            }) as u32
        });
        let curve = parameter_line(surface, axis, from, to[axis], POINT * size).map(Cow::Owned);
        brep.edges.push(Edge { source: 0, ends, curve, polyline: None });
        Some(brep.edges.len() as u32 - 1)
    };
    let [[bottom, top], [left, right]] = [0, 1].map(|axis| {
        let low = side(axis, false);
        [low, if closes[1 - axis] { low } else { side(axis, true) }]
    });
    let passes = [(bottom, false), (right, false), (top, true), (left, true)];
    let mut loops = Loops::default();
    loops.push(passes.into_iter().filter_map(|(edge, reversed)| Some((edge?, reversed))));
    Some(loops)
}

/// The curve on which parameter `axis` rises from `from` to `end`. `None` if it is straight.
pub fn parameter_line(
    surface: &Surface,
    axis: usize,
    from: DVec2,
    end: f64,
    tolerance: f64,
) -> Option<Curve> {
    let stretch = |curve| Curve::Composite(vec![Segment { curve, start: from[axis], end }]);
    let meridian = |frame: &Frame, major: f64, radius: f64| {
        let out = frame.radial(from.x);
        let frame = Frame::new(frame.origin + out * major, out.cross(frame.z), out);
        Curve::Circle { frame, radius }
    };
    Some(match (surface, axis) {
        (Surface::Trimmed { base, .. }, _) => parameter_line(base, axis, from, end, tolerance)?,
        (Surface::Plane(_), _)
        | (Surface::Cylinder { .. } | Surface::Cone { .. } | Surface::Extrusion { .. }, 1) => None?,
        (
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. }
            | Surface::Revolution { frame, .. },
            0,
        ) => {
            let point = surface.point(from);
            let centre = frame.origin + frame.z * frame.to_local(point).z;
            let frame = Frame::new(centre, frame.z, point - centre);
            Curve::Circle { frame, radius: point.distance(centre) }
        }
        (Surface::Sphere { frame, radius }, _) => meridian(frame, 0.0, *radius),
        (Surface::Torus { frame, major, minor }, _) => meridian(frame, *major, *minor),
        (Surface::Extrusion { profile, direction }, _) => {
            stretch(profile.moved(&DAffine3::from_translation(direction * from.y)))
        }
        (Surface::Revolution { profile, frame }, _) => {
            let turn = DAffine3::from_rotation_z(from.x);
            stretch(profile.moved(&(frame.to_affine() * turn * frame.to_affine().inverse())))
        }
        (Surface::Nurbs(nurbs), _) => Curve::Nurbs(nurbs.isocurve(1 - axis, from[1 - axis]).ok()?),
        _ => {
            let at = |t| surface.point(if axis == 0 { from.with_x(t) } else { from.with_y(t) });
            let joints = surface.joints(axis, from[axis], end);
            Curve::Nurbs(NurbsCurve::following(at, &joints, tolerance).ok()?)
        }
    })
}
