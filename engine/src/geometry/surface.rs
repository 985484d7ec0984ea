use std::f64::consts::{FRAC_PI_2, PI};

use bevy_ecs::component::Component;
use glam::{DAffine3, DVec2, DVec3};

use super::curve::Curve;
use super::frame::Frame;
use super::interval::Interval;
use super::nurbs::NurbsSurface;

/// A parametric surface. Its normal is `∂u × ∂v`, which points away from the axis or centre of the
/// analytic kinds. In these, `u` is the angle about the frame's z.
#[derive(Clone, Component, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// `(u, v)` in the frame.
    Plane(Frame),
    /// `v` is the height.
    Cylinder {
        /// The axis.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// `v` is the height, at which the radius is `radius + v tan(semi_angle)`.
    Cone {
        /// The axis.
        frame: Frame,
        /// The radius at height zero.
        radius: f64,
        /// Not zero, and less than a right angle either way.
        semi_angle: f64,
    },
    /// `v` is the latitude.
    Sphere {
        /// Centre and polar axis.
        frame: Frame,
        /// Positive.
        radius: f64,
    },
    /// `v` is the angle round the tube, from the outer equator towards +z.
    ///
    /// A tube that crosses the axis ends there, in two poles: the surface is the outer sheet (the
    /// apple) when `major` is positive, and the inner one (the lemon) when it is negative.
    Torus {
        /// Centre and axis.
        frame: Frame,
        /// From the axis to the middle of the tube.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
    /// `profile(u) + v direction`.
    Extrusion {
        /// The swept curve.
        profile: Box<Curve>,
        /// A unit vector.
        direction: DVec3,
    },
    /// `profile(v)` turned by `u` about the frame's z.
    Revolution {
        /// The swept curve.
        profile: Box<Curve>,
        /// The axis.
        frame: Frame,
    },
    /// `base`, moved along its normal.
    Offset {
        /// The surface that is offset.
        base: Box<Surface>,
        /// How far; may be negative.
        distance: f64,
    },
    /// `base` over part of its domain. It matters only to a face with no loops.
    Trimmed {
        /// The whole surface.
        base: Box<Surface>,
        /// The lowest u and v.
        min: DVec2,
        /// The highest u and v.
        max: DVec2,
    },
    /// A B-spline.
    Nurbs(Box<NurbsSurface>),
}

/// Where a surface is defined, and how it closes up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    /// The ranges of u and v.
    pub ranges: [Interval; 2],
    /// For u and v, whether the side at its minimum and at its maximum is a single point.
    pub poles: [[bool; 2]; 2],
}

impl Domain {
    /// Of the parameters equivalent to `uv`, those nearest to `near`.
    #[inline]
    #[doc(hidden)]
    pub fn unwrap(&self, uv: DVec2, near: DVec2) -> DVec2 {
        DVec2::new(self.ranges[0].unwrap(uv.x, near.x), self.ranges[1].unwrap(uv.y, near.y))
    }
}

impl Surface {
    /// Where the surface is defined.
    pub fn domain(&self) -> Domain {
        let plain = |u, v| Domain { ranges: [u, v], poles: [[false; 2]; 2] };
        let turned = |v, poles| Domain { ranges: [Interval::TURN, v], poles: [[false; 2], poles] };
        match self {
            Self::Plane(_) => plain(Interval::UNBOUNDED, Interval::UNBOUNDED),
            Self::Cylinder { .. } => plain(Interval::TURN, Interval::UNBOUNDED),
            Self::Cone { radius, semi_angle, .. } => {
                let apex = -radius / semi_angle.tan();
                if *semi_angle > 0.0 {
                    turned(Interval::new(apex, f64::INFINITY), [true, false])
                } else {
                    turned(Interval::new(f64::NEG_INFINITY, apex), [false, true])
                }
            }
            Self::Sphere { .. } => turned(Interval::new(-FRAC_PI_2, FRAC_PI_2), [true; 2]),
            Self::Torus { major, minor, .. } if *major > *minor * (1.0 + 1e-7) => {
                plain(Interval::TURN, Interval { min: -PI, max: PI, periodic: true })
            }
            Self::Torus { major, minor, .. } => {
                let reach = (-major / minor).clamp(-1.0, 1.0).acos();
                turned(Interval::new(-reach, reach), [true; 2])
            }
            Self::Extrusion { profile, .. } => plain(profile.range(), Interval::UNBOUNDED),
            Self::Revolution { profile, frame } => {
                let v = profile.range();
                if v.periodic || v.length().is_infinite() {
                    return plain(Interval::TURN, v);
                }
                let [first, a, b, last] = [0.0, 0.31, 0.67, 1.0]
                    .map(|share| frame.to_local(profile.point(v.lerp(share))).truncate().length());
                let widest = first.max(a).max(b).max(last);
                turned(v, [first, last].map(|radius| radius < 1e-4 * widest))
            }
            Self::Offset { base, .. } | Self::Trimmed { base, .. } => base.domain(),
            Self::Nurbs(nurbs) => Domain { ranges: nurbs.ranges(), poles: nurbs.collapsed_sides() },
        }
    }

    /// The point at `uv`.
    pub fn point(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Nurbs(nurbs) => nurbs.evaluate(uv)[0],
            _ => self.evaluate(uv).0,
        }
    }

    /// The point and unit normal at `uv`. At a pole, the normal is its limit along `uv`'s meridian.
    pub fn evaluate(&self, uv: DVec2) -> (DVec3, DVec3) {
        let turned = |frame: &Frame, [radius, height]: [f64; 2], [out, up]: [f64; 2]| {
            let radial = frame.radial(uv.x);
            (frame.origin + (radial * radius + frame.z * height), radial * out + frame.z * up)
        };
        let tube = |frame: &Frame, major: f64, minor: f64| {
            let (sin, cos) = uv.y.sin_cos();
            turned(frame, [major + minor * cos, minor * sin], [cos, sin])
        };
        match self {
            Self::Plane(frame) => (frame.to_global(uv.extend(0.0)), frame.z),
            Self::Cylinder { frame, radius } => turned(frame, [*radius, uv.y], [1.0, 0.0]),
            Self::Cone { frame, radius, semi_angle } => {
                let (sin, cos) = semi_angle.sin_cos();
                turned(frame, [radius + uv.y * sin / cos, uv.y], [cos, -sin])
            }
            Self::Sphere { frame, radius } => tube(frame, 0.0, *radius),
            Self::Torus { frame, major, minor } => tube(frame, *major, *minor),
            Self::Extrusion { profile, direction } => self.with_normal(uv, |uv| {
                let (point, tangent) = profile.evaluate(uv.x);
                [point + *direction * uv.y, tangent, *direction]
            }),
            Self::Revolution { profile, frame } => self.with_normal(uv, |uv| {
                let (point, tangent) = profile.evaluate(uv.y);
                let turn = |vector: DVec3| vector.rotate_axis(frame.z, uv.x);
                let arm = turn(point - frame.origin);
                [frame.origin + arm, frame.z.cross(arm), turn(tangent)]
            }),
            Self::Offset { base, distance } => {
                let (point, normal) = base.evaluate(uv);
                (point + normal * *distance, normal)
            }
            Self::Trimmed { base, .. } => base.evaluate(uv),
            Self::Nurbs(nurbs) => self.with_normal(uv, |uv| nurbs.evaluate(uv)),
        }
    }

    /// Gives `take` a row for each of `us`: the points at it and each of `vs`, and the normals there.
    /// Normals are to be used only on every so many rows and columns, by `strides`.
    pub(crate) fn evaluate_rows(
        &self,
        lines @ [us, vs]: [&[f64]; 2],
        strides: [usize; 2],
        mut take: impl FnMut(&[DVec3], &[DVec3]),
    ) {
        let mut normals = vec![DVec3::ZERO; vs.len()];
        let Self::Nurbs(nurbs) = self else {
            let mut points = normals.clone();
            for &u in us {
                for (column, &v) in vs.iter().enumerate() {
                    (points[column], normals[column]) = self.evaluate(DVec2::new(u, v));
                }
                take(&points, &normals);
            }
            return;
        };
        nurbs.evaluate_rows(lines, strides, &mut |row| {
            for (index, [point, du, dv]) in row.derivatives.iter().enumerate() {
                let (column, here) =
                    (index * row.stride, [point.truncate(), du.truncate(), dv.truncate()]);
                let uv = DVec2::new(row.u, vs[column]);
                normals[column] = self.normal_from(uv, here, |uv| nurbs.evaluate(uv)).1;
            }
            take(row.points, &normals);
        });
    }

    #[inline]
    fn with_normal(&self, uv: DVec2, derivatives: impl Fn(DVec2) -> [DVec3; 3]) -> (DVec3, DVec3) {
        self.normal_from(uv, derivatives(uv), derivatives)
    }

    /// The point and normal from the derivatives `here`, stepping inward where those vanish or are
    /// parallel.
    #[inline]
    pub(crate) fn normal_from(
        &self,
        uv: DVec2,
        here: [DVec3; 3],
        derivatives: impl Fn(DVec2) -> [DVec3; 3],
    ) -> (DVec3, DVec3) {
        let normal = |[_, du, dv]: [DVec3; 3], lengths: DVec2| {
            let (du, dv) = (du * lengths.x, dv * lengths.y);
            let cross = du.cross(dv);
            let scale = du.length_squared() + dv.length_squared();
            (cross.length_squared() > 1e-14 * scale * scale).then(|| cross.normalize())
        };
        let lengths = match self {
            Self::Nurbs(nurbs) => DVec2::from(nurbs.ranges().map(|range| range.length())),
            _ => DVec2::ONE,
        };
        let found = normal(here, lengths).or_else(|| {
            let ranges = self.domain().ranges;
            let inward = DVec2::from([0, 1].map(|axis| match ranges[axis] {
                range if range.length().is_infinite() => 0.0,
                range if range.wrap(uv[axis]) < range.lerp(0.5) => range.length(),
                range => -range.length(),
            }));
            let nearby = |step: f64| normal(derivatives(uv + inward * step), lengths);
            [1e-6, 1e-4, 1e-2].into_iter().find_map(nearby)
        });
        (here[0], found.unwrap_or_else(|| here[1].cross(here[2]).normalize_or_zero()))
    }

    /// Rising values of parameter `axis` (0 for u) from `low` to `high` between which the surface
    /// can only bend simply.
    pub(crate) fn probes(&self, axis: usize, low: f64, high: f64) -> Vec<f64> {
        match (self, axis) {
            (Self::Plane(_), _)
            | (Self::Cylinder { .. } | Self::Cone { .. } | Self::Extrusion { .. }, 1) => {
                vec![low, high]
            }
            (Self::Extrusion { profile, .. }, _) | (Self::Revolution { profile, .. }, 1) => {
                profile.probes(low, high)
            }
            (Self::Offset { base, .. } | Self::Trimmed { base, .. }, _) => {
                base.probes(axis, low, high)
            }
            (Self::Nurbs(nurbs), _) => {
                nurbs.ranges()[axis].with_marks(low, high, &nurbs.knots()[axis].probes())
            }
            _ => Curve::Circle { frame: Frame::IDENTITY, radius: 1.0 }.probes(low, high),
        }
    }

    /// Rising values of parameter `axis` from `low` to `high` between which the normal cannot jump.
    #[doc(hidden)]
    pub fn joints(&self, axis: usize, low: f64, high: f64) -> Vec<f64> {
        match (self, axis) {
            (Self::Extrusion { profile, .. }, 0) | (Self::Revolution { profile, .. }, 1) => {
                profile.joints(low, high)
            }
            (Self::Offset { base, .. } | Self::Trimmed { base, .. }, _) => {
                base.joints(axis, low, high)
            }
            (Self::Nurbs(nurbs), _) => {
                let range = nurbs.ranges()[axis];
                let marks: Vec<f64> =
                    std::iter::once(range.min).chain(nurbs.knots()[axis].joints()).collect();
                range.with_marks(low, high, &marks)
            }
            _ => vec![low, high],
        }
    }

    /// Whether this is a plane, cylinder, cone, sphere or torus.
    pub fn is_analytic(&self) -> bool {
        matches!(
            self,
            Self::Plane(_)
                | Self::Cylinder { .. }
                | Self::Cone { .. }
                | Self::Sphere { .. }
                | Self::Torus { .. }
        )
    }

    /// What a cone goes on to past its apex, or a torus past its axis, and whether the normal that
    /// goes on with it is opposite to that sheet's own.
    #[doc(hidden)]
    pub fn other_sheet(&self) -> Option<(Self, bool)> {
        match *self {
            Self::Cone { frame, radius, semi_angle } => {
                Some((Self::Cone { frame, radius: -radius, semi_angle: -semi_angle }, false))
            }
            Self::Torus { frame, major, minor } if major.abs() < minor => {
                Some((Self::Torus { frame, major: -major, minor }, true))
            }
            _ => None,
        }
    }

    /// This surface after a rotation and translation.
    #[must_use]
    #[doc(hidden)]
    pub fn moved(&self, motion: &DAffine3) -> Self {
        let mut surface = self.clone();
        match &mut surface {
            Self::Plane(frame)
            | Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => *frame = frame.moved(motion),
            Self::Extrusion { profile, direction } => {
                **profile = profile.moved(motion);
                *direction = motion.transform_vector3(*direction);
            }
            Self::Revolution { profile, frame } => {
                **profile = profile.moved(motion);
                *frame = frame.moved(motion);
            }
            Self::Offset { base, .. } | Self::Trimmed { base, .. } => **base = base.moved(motion),
            Self::Nurbs(nurbs) => **nurbs = nurbs.moved(motion),
        }
        surface
    }
}
