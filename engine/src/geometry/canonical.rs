//! Swept and offset surfaces that are analytic ones in disguise.

use glam::{DVec2, DVec3};

use super::curve::Curve;
use super::frame::Frame;
use super::surface::Surface;

/// Directions count as parallel or square within this many radians.
const ALIGNED: f64 = 1e-9;

impl Surface {
    /// The plane, cylinder, cone, sphere or torus that a swept or offset surface is exactly, and
    /// whether its normal is the opposite of this one's. Its parameters differ.
    #[doc(hidden)]
    pub fn as_analytic(&self) -> Option<(Self, bool)> {
        let (analytic, sample) = match self {
            Self::Extrusion { profile, direction } => {
                (extruded(basis(profile), *direction)?, DVec2::new(inside(profile), 0.0))
            }
            Self::Revolution { profile, frame } => {
                let v = widest(profile, frame);
                (revolved(basis(profile), frame, profile.point(v))?, DVec2::new(0.0, v))
            }
            Self::Offset { base, distance } => {
                let (base, flipped) = match base.as_analytic() {
                    Some(found) => found,
                    None => (base.is_analytic().then(|| (**base).clone())?, false),
                };
                return Some((offset(base, if flipped { -distance } else { *distance })?, flipped));
            }
            _ => return None,
        };
        let (point, normal) = self.evaluate(sample);
        let flipped = analytic.evaluate(analytic.project(point, 0.0).0).1.dot(normal) < 0.0;
        Some((analytic, flipped))
    }
}

/// The curve under any trimming.
fn basis(curve: &Curve) -> &Curve {
    match curve {
        Curve::Composite(segments) if segments.len() == 1 => basis(&segments[0].curve),
        _ => curve,
    }
}

fn inside(curve: &Curve) -> f64 {
    let range = curve.range();
    if range.length().is_finite() { range.lerp(0.5) } else { 0.0 }
}

/// A parameter at which `profile` is well clear of the axis.
fn widest(profile: &Curve, frame: &Frame) -> f64 {
    let range = profile.range();
    let reach = |t: &f64| frame.to_local(profile.point(*t)).truncate().length();
    if range.length().is_infinite() {
        return if reach(&0.0) > 1e-6 { 0.0 } else { 1.0 };
    }
    let candidates = (0..=8).map(|step| range.lerp(f64::from(step) / 8.0));
    candidates.max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(range.min)
}

fn extruded(profile: &Curve, along: DVec3) -> Option<Surface> {
    match profile {
        Curve::Line { origin, direction } => {
            let normal = direction.cross(along).try_normalize()?;
            Some(Surface::Plane(Frame::new(*origin, normal, *direction)))
        }
        Curve::Circle { frame, radius } if frame.z.cross(along).length() < ALIGNED => {
            Some(Surface::Cylinder { frame: *frame, radius: *radius })
        }
        _ => None,
    }
}

/// `sample` is a point of the profile, which picks the sheet when the profile crosses the axis.
fn revolved(profile: &Curve, axis: &Frame, sample: DVec3) -> Option<Surface> {
    let frame_at =
        |height: f64| Frame::new(axis.origin + axis.z * height, axis.z, sample - axis.origin);
    let meridian = frame_at(0.0);
    match profile {
        Curve::Line { direction, .. } if direction.dot(meridian.y).abs() < ALIGNED => {
            let DVec3 { x: radius, z: height, .. } = meridian.to_local(sample);
            let (out, up) = (direction.dot(meridian.x), direction.dot(meridian.z));
            let frame = frame_at(height);
            Some(if up.abs() < ALIGNED {
                Surface::Plane(frame)
            } else if out.abs() < ALIGNED {
                Surface::Cylinder { frame, radius }
            } else {
                Surface::Cone { frame, radius, semi_angle: (out / up).atan() }
            })
        }
        Curve::Circle { frame, radius } if frame.z.cross(meridian.y).length() < ALIGNED => {
            let centre = meridian.to_local(frame.origin);
            let frame = frame_at(centre.z);
            Some(if centre.x.abs() < ALIGNED * radius {
                Surface::Sphere { frame, radius: *radius }
            } else {
                Surface::Torus { frame, major: centre.x, minor: *radius }
            })
        }
        _ => None,
    }
}

fn offset(mut surface: Surface, distance: f64) -> Option<Surface> {
    match &mut surface {
        Surface::Plane(frame) => frame.origin += frame.z * distance,
        Surface::Cone { radius, semi_angle, .. } => *radius += distance / semi_angle.cos(),
        Surface::Cylinder { radius, .. }
        | Surface::Sphere { radius, .. }
        | Surface::Torus { minor: radius, .. } => {
            *radius += distance;
            if *radius <= 0.0 {
                return None;
            }
        }
        _ => return None,
    }
    Some(surface)
}
