//! From a point to the parameters of its foot on a surface.

use glam::{DVec2, DVec3};

use super::closest::{descend, search};
use super::curve::Curve;
use super::frame::Frame;
use super::interval::Interval;
use super::surface::Surface;

/// How the search for a foot starts.
#[derive(Clone, Copy)]
enum Start {
    Near(DVec2),
    Anywhere { near_enough: f64 },
}

impl Surface {
    /// The parameters of the point nearest to `target`, and its distance. A search over a freeform
    /// surface stops at the first foot within `near_enough`.
    pub fn project(&self, target: DVec3, near_enough: f64) -> (DVec2, f64) {
        self.foot(target, Start::Anywhere { near_enough })
    }

    /// The foot of `target` that continues from `near`, and its distance. Periodic parameters are
    /// left unwrapped.
    #[doc(hidden)]
    pub fn project_near(&self, target: DVec3, near: DVec2) -> (DVec2, f64) {
        self.foot(target, Start::Near(near))
    }

    fn foot(&self, target: DVec3, start: Start) -> (DVec2, f64) {
        let near = |axis: usize| match start {
            Start::Near(near) => Some(near[axis]),
            Start::Anywhere { .. } => None,
        };
        let angle = |value: f64, axis: usize| {
            near(axis).map_or(value, |near| Interval::TURN.unwrap(value, near))
        };
        let polar = |frame: &Frame| {
            let local = frame.to_local(target);
            (angle(local.y.atan2(local.x), 0), local.truncate().length(), local.z)
        };
        match self {
            Self::Plane(frame) => {
                let local = frame.to_local(target);
                (local.truncate(), local.z.abs())
            }
            Self::Cylinder { frame, radius } => {
                let (u, reach, height) = polar(frame);
                (DVec2::new(u, height), (reach - radius).abs())
            }
            Self::Cone { frame, radius, semi_angle } => {
                let (u, reach, height) = polar(frame);
                let (sin, cos) = semi_angle.sin_cos();
                let slant = (reach - radius) * sin + height * cos;
                let slant = if radius + slant * sin < 0.0 { -radius / sin } else { slant };
                let gap = DVec2::new(radius + slant * sin - reach, slant * cos - height).length();
                (DVec2::new(u, slant * cos), gap)
            }
            Self::Sphere { frame, radius } => {
                let (u, reach, height) = polar(frame);
                let arm = DVec2::new(reach, height);
                (DVec2::new(u, height.atan2(reach)), (arm.length() - radius).abs())
            }
            Self::Torus { frame, major, minor } => {
                let (u, reach, height) = polar(frame);
                let arm = DVec2::new(reach - major, height);
                let (range, v) = (self.domain().ranges[1], arm.y.atan2(arm.x));
                let v = if range.periodic { angle(v, 1) } else { range.limit(v) };
                (DVec2::new(u, v), (arm.length() - minor).abs())
            }
            Self::Extrusion { profile, direction } => {
                let flat = |vector: DVec3| vector.reject_from_normalized(*direction);
                let path = |t: f64| {
                    let (point, tangent) = profile.evaluate(t);
                    (flat(point - target), flat(tangent))
                };
                let (u, gap) = foot_on_profile(profile, path, DVec3::ZERO, target, near(0));
                (DVec2::new(u, (target - profile.point(u)).dot(*direction)), gap)
            }
            Self::Revolution { profile, frame } => {
                let local = frame.to_local(target);
                let meridian = |t: f64| {
                    let (point, tangent) = profile.evaluate(t);
                    let across = (point - frame.origin).reject_from_normalized(frame.z);
                    let sideways = tangent.reject_from_normalized(frame.z);
                    let widening = across.try_normalize().map_or(0.0, |out| out.dot(sideways));
                    let height = (point - frame.origin).dot(frame.z);
                    let rise = tangent.dot(frame.z);
                    (DVec3::new(across.length(), height, 0.0), DVec3::new(widening, rise, 0.0))
                };
                let goal = DVec3::new(local.truncate().length(), local.z, 0.0);
                let (v, gap) = foot_on_profile(profile, meridian, goal, target, near(1));
                let own = frame.to_local(profile.point(v));
                let u = local.y.atan2(local.x) - own.y.atan2(own.x);
                (DVec2::new(angle(u, 0), v), gap)
            }
            Self::Offset { base, distance } => {
                let from = |start| {
                    self.foot_on_offset(base, *distance, target, base.foot(target, start).0)
                };
                let Start::Anywhere { near_enough } = start else { return from(start) };
                let found = from(Start::Anywhere { near_enough: near_enough + distance.abs() });
                if found.1 <= near_enough {
                    found
                } else {
                    from(Start::Anywhere { near_enough: 0.0 })
                }
            }
            Self::Trimmed { base, .. } => base.foot(target, start),
            Self::Nurbs(nurbs) => match start {
                Start::Near(near) => nurbs.project_near(target, near),
                Start::Anywhere { near_enough } => nurbs.project(target, near_enough),
            },
        }
    }

    /// An offset shares its feet with its base, but descent converges slowly from afar, so the
    /// target is moved back onto the base for a few more rounds.
    fn foot_on_offset(&self, base: &Self, offset: f64, target: DVec3, uv: DVec2) -> (DVec2, f64) {
        let (point, mut normal) = self.evaluate(uv);
        let mut best = (uv, point.distance(target));
        for _ in 0..8 {
            let (uv, _) = base.project_near(target - normal * offset, best.0);
            let there = self.evaluate(uv);
            let gap = there.0.distance(target);
            if gap >= 0.99 * best.1 {
                break;
            }
            (best, normal) = ((uv, gap), there.1);
        }
        best
    }
}

/// The foot of `goal` on `path`, an image of `profile` with the same parameter.
fn foot_on_profile(
    profile: &Curve,
    path: impl Fn(f64) -> (DVec3, DVec3),
    goal: DVec3,
    target: DVec3,
    near: Option<f64>,
) -> (f64, f64) {
    let range = profile.range();
    match near {
        Some(near) => descend(path, range, goal, near),
        None if range.length().is_infinite() => descend(path, range, goal, profile.project(target)),
        None => search(path, range, goal, &profile.probes(range.min, range.max)),
    }
}
