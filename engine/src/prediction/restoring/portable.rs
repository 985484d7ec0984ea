//! Points and normals that come out the same on every machine.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::geometry::{Curve, Frame, Interval, Surface};

/// The points that divide an edge evenly in its parameter, its vertices included.
pub(super) fn divide(
    curve: Option<&Curve>,
    [start, end]: [DVec3; 2],
    chords: usize,
) -> Option<Vec<DVec3>> {
    let along = |point: &dyn Fn(f64) -> DVec3, [from, to]: [f64; 2]| {
        let inner = (1..chords)
            .map(|chord| point(Interval::new(from, to).lerp(chord as f64 / chords as f64)));
        [start].into_iter().chain(inner).chain([end]).collect()
    };
    let arc = |frame: &Frame, [a, b]: [f64; 2]| {
        let [from, to] =
            [start, end].map(|at| frame.to_local(at)).map(|at| libm::atan2(at.y * a, at.x * b));
        let sweep = if start == end { TAU } else { to - from + if to < from { TAU } else { 0.0 } };
        let point =
            |t: f64| frame.origin + (frame.x * (a * libm::cos(t)) + frame.y * (b * libm::sin(t)));
        along(&point, [from, from + sweep])
    };
    Some(match curve {
        None | Some(Curve::Line { .. }) => along(&|t| start + (end - start) * t, [0.0, 1.0]),
        Some(Curve::Circle { frame, radius }) => arc(frame, [*radius; 2]),
        Some(Curve::Ellipse { frame, semi_axes }) => arc(frame, *semi_axes),
        Some(curve) if is_rational(curve) => along(&|t| curve.point(t), curve.span(start, end)),
        Some(_) => return None,
    })
}

fn is_rational(curve: &Curve) -> bool {
    match curve {
        Curve::Line { .. } | Curve::Nurbs(_) => true,
        Curve::Composite(segments) => segments.iter().all(|segment| is_rational(&segment.curve)),
        _ => false,
    }
}

/// The unit normal of an analytic surface near `point`, either way; zero where it has none.
pub(in crate::prediction) fn normal_of(surface: &Surface, point: DVec3) -> DVec3 {
    let outward =
        |frame: &Frame| (point - frame.origin).reject_from_normalized(frame.z).normalize_or_zero();
    match surface {
        Surface::Plane(frame) => frame.z,
        Surface::Cylinder { frame, .. } => outward(frame),
        Surface::Cone { frame, semi_angle, .. } => {
            outward(frame) * libm::cos(*semi_angle) - frame.z * libm::sin(*semi_angle)
        }
        Surface::Sphere { frame, .. } => point - frame.origin,
        Surface::Torus { frame, major, .. } => point - frame.origin - outward(frame) * *major,
        _ => DVec3::ZERO,
    }
    .normalize_or_zero()
}
