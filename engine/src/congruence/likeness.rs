//! Whether an edge or a face has the shape of another, after a motion.

use std::mem::discriminant;

use glam::{DAffine3, DVec2, DVec3};

use crate::geometry::{Curve, Frame, Interval, NurbsSurface, Surface};
use crate::topology::{Brep, Edge, Face, FaceGeometry, TriangleSet};

/// Knots and weights agree within this share.
const SAME_NUMBER: f64 = 1e-7;
/// Where the positions agree, normals need only show the side. This is the cosine of about 8°.
const SAME_SIDE: f64 = 0.99;

/// Two bodies, and the motion that is to take the first onto the second.
#[derive(Clone, Copy)]
pub(super) struct Overlay<'a> {
    pub from: &'a Brep<'a>,
    pub to: &'a Brep<'a>,
    pub motion: &'a DAffine3,
    pub tolerance: f64,
}

impl Overlay<'_> {
    pub fn mirrors(&self) -> bool {
        self.motion.matrix3.determinant() < 0.0
    }

    fn lands(&self, point: DVec3, on: DVec3) -> bool {
        self.motion.transform_point3(point).distance_squared(on) <= self.tolerance.powi(2)
    }

    /// Whether `own` runs along `other`, the opposite way if `against`.
    pub fn same_edge(&self, own: &Edge, other: &Edge, against: bool) -> bool {
        let runs_along = |own: &[DVec3], other: &[DVec3]| {
            let at = |index: usize| other[if against { other.len() - 1 - index } else { index }];
            own.len() == other.len() && own.iter().enumerate().all(|(i, &p)| self.lands(p, at(i)))
        };
        let polylines_agree = match (&own.polyline, &other.polyline) {
            (Some(own), Some(other)) => runs_along(&own.0, &other.0),
            (own, other) => own.is_none() && other.is_none(),
        };
        if !polylines_agree || !runs_along(&self.from.end_points(own), &self.to.end_points(other)) {
            return false;
        }
        match (self.from.bent_stretch(own), self.to.bent_stretch(other)) {
            (Some(own), Some(other)) => {
                let image = |share: f64| if against { 1.0 - share } else { share };
                checkpoints(own).into_iter().chain(checkpoints(other).into_iter().map(image)).all(
                    |share| {
                        let there = other.0.point(other.1.lerp(image(share)));
                        self.lands(own.0.point(own.1.lerp(share)), there)
                    },
                )
            }
            (own, other) => own.is_none() && other.is_none(),
        }
    }

    /// Whether two faces, whose loops agree, have the same shape and outside.
    pub fn same_face(&self, own: &Face, other: &Face) -> bool {
        match (&own.geometry, &other.geometry) {
            (FaceGeometry::Meshed(own), FaceGeometry::Meshed(other)) => self.same_mesh(own, other),
            (FaceGeometry::Exact(surface), FaceGeometry::Exact(target)) => {
                let opposed = own.reversed != other.reversed;
                discriminant(&**surface) == discriminant(&**target)
                    && self.same_surface(own, surface, target, opposed)
            }
            _ => false,
        }
    }

    fn same_mesh(&self, own: &TriangleSet, other: &TriangleSet) -> bool {
        let mirrors = self.mirrors();
        let same_triangle = |(&[a, b, c], other): (&[u32; 3], &[u32; 3])| {
            let [a, b, c] = if mirrors { [a, c, b] } else { [a, b, c] };
            [[a, b, c], [b, c, a], [c, a, b]].contains(other)
        };
        let sizes = |set: &TriangleSet| [set.points.len(), set.normals.len(), set.triangles.len()];
        sizes(own) == sizes(other)
            && own.points.iter().zip(&other.points).all(|(&a, &b)| self.lands(a, b))
            && own.triangles.iter().zip(&other.triangles).all(same_triangle)
            && own.normals.iter().zip(&other.normals).all(|(a, b)| {
                self.motion.transform_vector3(a.as_dvec3()).distance(b.as_dvec3()) < 1e-2
            })
    }

    /// `opposed` says that the normals must be opposite.
    fn same_surface(&self, face: &Face, own: &Surface, other: &Surface, opposed: bool) -> bool {
        let near = |a: f64, b: f64| (a - b).abs() <= self.tolerance;
        match (own, other) {
            (Surface::Sphere { frame, radius }, Surface::Sphere { frame: to, radius: other }) => {
                let shift = self.motion.transform_point3(frame.origin).distance(to.origin);
                !opposed && shift + (radius - other).abs() <= self.tolerance
            }
            (Surface::Nurbs(own), Surface::Nurbs(other)) if self.same_net(own, other, opposed) => {
                true
            }
            (
                Surface::Cylinder { radius: own, .. } | Surface::Torus { minor: own, .. },
                Surface::Cylinder { radius: other, .. } | Surface::Torus { minor: other, .. },
            ) if !near(*own, *other) => false,
            (Surface::Trimmed { .. }, _) if face.loops.is_empty() => false,
            _ => {
                let mut last = None;
                let lies_on_other = |uv: DVec2| {
                    let (point, normal) = own.evaluate(uv);
                    let point = self.motion.transform_point3(point);
                    let continued = last.map(|last| other.project_near(point, last));
                    let (foot, gap) = continued
                        .filter(|found| found.1 <= self.tolerance)
                        .unwrap_or_else(|| other.project(point, self.tolerance));
                    last = Some(foot);
                    let cosine = self.motion.transform_vector3(normal).dot(other.evaluate(foot).1);
                    gap <= self.tolerance && (if opposed { -cosine } else { cosine }) > SAME_SIDE
                };
                let places = self.places_to_check(face, own);
                // With no loops to bound both, the other might go on beyond this one.
                let is_bounded = !face.loops.is_empty() || own.is_analytic();
                is_bounded && !places.is_empty() && places.into_iter().all(lies_on_other)
            }
        }
    }

    /// Parameters of `surface` that pin it down over all of `face`.
    fn places_to_check(&self, face: &Face, surface: &Surface) -> Vec<DVec2> {
        let on_edges = face.loops.uses().iter().flat_map(|pass| {
            let edge = &self.from.edges[pass.edge as usize];
            let inner = self
                .from
                .bent_stretch(edge)
                .map(|(curve, stretch)| [0.3, 0.7].map(|share| curve.point(stretch.lerp(share))));
            self.from.end_points(edge).into_iter().chain(inner.into_iter().flatten())
        });
        let feet = || on_edges.clone().map(|point| surface.project(point, self.tolerance).0);
        match surface {
            Surface::Plane(_) | Surface::Cylinder { .. } => feet().collect(),
            Surface::Cone { frame, radius, semi_angle } => {
                // A cone may end in a tip that no edge reaches, and at the tip it has no normal.
                let tip = -radius / semi_angle.tan();
                let reaches_tip = face.loops.iter().count() == 1 && winds_round(frame, &on_edges);
                let towards_tip = |foot: DVec2| {
                    let share = if reaches_tip { 0.99 } else { 0.0 };
                    [foot, DVec2::new(foot.x, foot.y + (tip - foot.y) * share)]
                };
                let off_tip = feet().filter(|foot| (foot.y - tip).abs() > 10.0 * self.tolerance);
                off_tip.flat_map(towards_tip).collect()
            }
            _ => {
                let [us, vs] = [0, 1].map(|axis| {
                    let mut range = surface.domain().ranges[axis];
                    if range.length().is_infinite() {
                        let values: Vec<f64> = feet().map(|foot| foot[axis]).collect();
                        range.min = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
                        range.max = values.iter().copied().reduce(f64::max).unwrap_or(0.0);
                    }
                    let probes = match surface {
                        Surface::Torus { .. } => [0.0, 0.3, 0.6, 1.0].map(|s| range.lerp(s)).into(),
                        _ => surface.probes(axis, range.min, range.max),
                    };
                    let inside = |gap: &[f64]| [0.1, 0.7].map(|s| gap[0] + (gap[1] - gap[0]) * s);
                    probes.windows(2).flat_map(inside).collect::<Vec<f64>>()
                });
                us.iter().flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v))).collect()
            }
        }
    }

    /// Whether the control nets and knots agree, with either parameter perhaps running backwards.
    fn same_net(&self, own: &NurbsSurface, other: &NurbsSurface, opposed: bool) -> bool {
        let same_knots = |axis: usize, backwards: bool| {
            let [own, other] = [own, other].map(|nurbs| &nurbs.knots()[axis]);
            let share = |range: Interval, knot: f64| (knot - range.min) / range.length();
            let count = own.values().len();
            let agrees = |(index, &knot): (usize, &f64)| {
                let twin = other.values()[if backwards { count - 1 - index } else { index }];
                let twin = share(other.range(), twin);
                let twin = if backwards { 1.0 - twin } else { twin };
                (share(own.range(), knot) - twin).abs() <= SAME_NUMBER
            };
            (own.degree(), count) == (other.degree(), other.values().len())
                && own.values().iter().enumerate().all(agrees)
        };
        let [rows, columns] = [0, 1].map(|axis| own.knots()[axis].count());
        let targets: Vec<(DVec3, f64)> = other.controls().collect();
        let fits = |[flip_u, flip_v]: [bool; 2]| {
            let lands = |(index, (point, weight)): (usize, (DVec3, f64))| {
                let (i, j) = (index / columns, index % columns);
                let i = if flip_u { rows - 1 - i } else { i };
                let target = targets[i * columns + if flip_v { columns - 1 - j } else { j }];
                self.lands(point, target.0) && (weight - target.1).abs() <= SAME_NUMBER * weight
            };
            (flip_u ^ flip_v ^ self.mirrors()) == opposed
                && same_knots(0, flip_u)
                && same_knots(1, flip_v)
                && own.controls().enumerate().all(lands)
        };
        [[false, false], [true, false], [false, true], [true, true]].into_iter().any(fits)
    }
}

/// Shares of a stretch between which its curve can only bend simply.
fn checkpoints((curve, stretch): (&Curve, Interval)) -> Vec<f64> {
    if matches!(curve, Curve::Circle { .. }) {
        return vec![0.2, 0.55, 0.85];
    }
    let probes = curve.probes(stretch.min.min(stretch.max), stretch.min.max(stretch.max));
    let inner = probes.windows(2).flat_map(|gap| [gap[0], gap[0].midpoint(gap[1])]);
    inner.map(|t| (t - stretch.min) / stretch.length()).filter(|share| share.is_finite()).collect()
}

/// Whether points lie on all sides of an axis.
fn winds_round(axis: &Frame, points: &(impl Iterator<Item = DVec3> + Clone)) -> bool {
    let angle = |point: DVec3| axis.to_local(point).truncate().to_angle();
    let mut angles: Vec<f64> = points.clone().map(angle).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
    angles.windows(2).all(|pair| pair[1] - pair[0] < std::f64::consts::PI)
}
