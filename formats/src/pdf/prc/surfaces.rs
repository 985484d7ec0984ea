//! Surfaces, each over a finite domain.

use std::f64::consts::PI;

use glam::{DAffine3, DVec2, DVec3};
use hybrep_engine::geometry::{Aabb, Curve, Frame, NurbsSurface, Surface};
use hybrep_engine::topology::{Brep, Face};

use super::bits::Bits;
use super::curves::{ANY_KNOTS, Stretch, is_rational, write_controls};
use super::kind::Kind;
use crate::output::exact::{loop_points, vertex_loop};

/// The form of a B-spline surface about which nothing is claimed.
const ANY_FORM: usize = 9;
/// An endless surface is cut off this share of a face's size beyond the face.
const MARGIN: f64 = 0.1;

/// The ranges of u and v.
type Ranges = [[f64; 2]; 2];

/// The fields of a face that give its surface. `None` if that has no end, or no area.
pub fn carrier(brep: &Brep, face: &Face) -> Option<Bits> {
    let surface = face.surface()?;
    let mut out = Bits::default();
    let trim = match *surface {
        Surface::Trimmed { min, max, .. } if face.loops.is_empty() => {
            Some([[min.x, max.x], [min.y, max.y]])
        }
        _ => None,
    };
    let written = write(&mut out, surface, trim.or_else(|| ranges(brep, face, surface))?)?;
    out.flag(trim.is_some());
    if trim.is_some() {
        domain(&mut out, written);
    }
    Some(out)
}

/// The surface's own ranges, and where one has no end, as much as holds the face.
fn ranges(brep: &Brep, face: &Face, surface: &Surface) -> Option<Ranges> {
    let whole = surface.domain().ranges;
    let mut ranges = whole.map(|range| [range.min, range.max]);
    if whole.iter().all(|range| range.length().is_finite()) {
        return Some(ranges);
    }
    let loops = face.loops.iter().flat_map(|uses| loop_points(brep, uses));
    let points: Vec<DVec3> = loops.chain(vertex_loop(brep, face, surface)).collect();
    let near_enough = 1e-3 * Aabb::of(points.iter().copied()).diagonal();
    let feet = points.iter().map(|&point| surface.project(point, near_enough).0);
    let (low, high) = feet.fold((DVec2::MAX, DVec2::MIN), |(a, b), uv| (a.min(uv), b.max(uv)));
    for axis in (0..2).filter(|&axis| whole[axis].length().is_infinite()) {
        let margin = (MARGIN * (high[axis] - low[axis])).max(1e-6);
        ranges[axis] = [low[axis] - margin, high[axis] + margin].map(|t| whole[axis].limit(t));
    }
    (!points.is_empty()).then_some(ranges)
}

fn domain(out: &mut Bits, [u, v]: Ranges) -> &mut Bits {
    out.reals([u[0], v[0], u[1], v[1]])
}

fn start(out: &mut Bits, kind: Kind) -> &mut Bits {
    // It is stored in place, and has no name and no extension.
    out.flag(false).kind(kind).flag(false).nothing(1)
}

fn placed(out: &mut Bits, kind: Kind, map: DAffine3, ranges: Ranges) -> &mut Bits {
    // Its parameters are neither swapped, scaled nor shifted.
    start(out, kind).flag(true).transformation(map).flag(false);
    domain(out, ranges).reals([1.0, 1.0, 0.0, 0.0])
}

/// Returns the ranges in the parameters that it has as written. Its normal stays the same.
fn write(out: &mut Bits, surface: &Surface, ranges @ [u, v]: Ranges) -> Option<Ranges> {
    let mut round = |kind, frame: Frame, sizes: &[f64]| {
        placed(out, kind, frame.to_affine(), ranges).reals(sizes.iter().copied());
    };
    match *surface {
        Surface::Cylinder { frame, radius } => round(Kind::Cylinder, frame, &[radius]),
        Surface::Sphere { frame, radius } => round(Kind::Sphere, frame, &[radius]),
        Surface::Torus { frame, major, minor } if major > minor => {
            round(Kind::Torus, frame, &[major, minor]);
        }
        // PRC's torus cannot say which sheet is meant where the tube crosses the axis.
        Surface::Torus { frame, major, minor } => {
            let tube = Frame::new(frame.origin + frame.x * major, -frame.y, frame.x);
            let profile = Box::new(Curve::Circle { frame: tube, radius: minor });
            let v = v.map(|angle| angle.clamp(-PI, PI));
            return write(out, &Surface::Revolution { profile, frame }, [u, v]);
        }
        Surface::Cone { frame, radius, semi_angle } if radius < 0.0 => {
            let apex = -radius / semi_angle.tan();
            let frame = Frame { origin: frame.origin + frame.z * apex, ..frame };
            let cone = Surface::Cone { frame, radius: 0.0, semi_angle };
            return write(out, &cone, [u, v.map(|height| height - apex)]);
        }
        Surface::Cone { frame, radius, semi_angle } => {
            round(Kind::Cone, frame, &[radius, semi_angle]);
        }
        Surface::Plane(frame) => {
            start(out, Kind::Plane).transformation(frame.to_affine());
            domain(out, ranges).reals([1.0, 1.0, 0.0, 0.0]);
        }
        Surface::Extrusion { ref profile, direction } => {
            let profile = Stretch::new(profile, u)?;
            placed(out, Kind::Extrusion, DAffine3::IDENTITY, [profile.span, v]).vector(direction);
            profile.write(out);
            return Some([profile.span, v]);
        }
        Surface::Revolution { ref profile, frame } => {
            let profile = Stretch::new(profile, v)?;
            let [from, to] = profile.span;
            let towards = profile.curve.point(from + 0.43 * (to - from)) - frame.origin;
            let Frame { origin, x, y, .. } = Frame::new(frame.origin, frame.z, towards);
            placed(out, Kind::Revolution, DAffine3::IDENTITY, [u, profile.span]).real(0.0);
            profile.write(out.vector(origin).vector(x).vector(y));
            return Some([u, profile.span]);
        }
        Surface::Offset { ref base, distance } => {
            let mut inner = Bits::default();
            let ranges = write(&mut inner, base, ranges)?;
            placed(out, Kind::Offset, DAffine3::IDENTITY, ranges).append(&inner).real(distance);
            return Some(ranges);
        }
        Surface::Trimmed { ref base, .. } => return write(out, base, ranges),
        Surface::Nurbs(ref spline) => write_spline(out, spline),
        _ => return None,
    }
    Some(ranges)
}

fn write_spline(out: &mut Bits, spline: &NurbsSurface) {
    let ([u, v], is_rational) = (spline.knots(), is_rational(spline.controls()));
    start(out, Kind::NurbsSurface).flag(is_rational).count(u.degree()).count(v.degree());
    out.count(u.count() - 1).count(v.count() - 1);
    out.count(u.values().len() - 1).count(v.values().len() - 1);
    write_controls(out, spline.controls(), is_rational);
    out.reals(u.values().iter().chain(v.values()).copied()).count(ANY_KNOTS).count(ANY_FORM);
}
