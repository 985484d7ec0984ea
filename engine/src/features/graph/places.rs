//! Where a graph's half-edges run, and how points stand to its faces.

use glam::DVec3;
use smallvec::SmallVec;

use super::structure::Graph;
use crate::geometry::{Aabb, Curve, Interval, Surface};

impl Graph {
    /// The positions of the start and end of a half-edge's edge, in the edge's own direction.
    fn edge_ends(&self, half: u32) -> [DVec3; 2] {
        let [from, to] = [self.origin(half), self.head(half)].map(|vertex| self.point(vertex));
        if self.half(half).reversed { [to, from] } else { [from, to] }
    }

    /// The curve of a half-edge that is not straight, and its parameters in the direction of travel.
    pub fn stretch(&self, half: u32) -> Option<(&Curve, Interval)> {
        let curve = self.edge_of(half).bent_curve()?;
        let [start, end] = self.edge_ends(half);
        let [from, to] = curve.span(start, end);
        let (from, to) = if self.half(half).reversed { (to, from) } else { (from, to) };
        Some((curve, Interval::new(from, to)))
    }

    /// The point a share of the way along a half-edge, and the direction of travel there.
    pub fn along(&self, half: u32, share: f64) -> (DVec3, DVec3) {
        if let Some((curve, span)) = self.stretch(half) {
            let (point, tangent) = curve.evaluate(span.lerp(share));
            return (point, (tangent * span.length()).normalize_or_zero());
        }
        let mut points = self.samples(half);
        points.push(self.point(self.head(half)));
        let at = share * (points.len() - 1) as f64;
        let step = (at as usize).min(points.len() - 2);
        let [from, to] = [points[step], points[step + 1]];
        (from.lerp(to, at - step as f64), (to - from).normalize_or_zero())
    }

    /// How far along a half-edge it comes nearest to `point`, as a share.
    pub fn nearest_share(&self, half: u32, point: DVec3) -> f64 {
        let share = match self.stretch(half) {
            Some((curve, span)) => {
                let t = curve.range().unwrap(curve.project(point), span.lerp(0.5));
                (t - span.min) / span.length()
            }
            None => {
                let [from, to] = [self.origin(half), self.head(half)].map(|end| self.point(end));
                (point - from).dot(to - from) / from.distance_squared(to)
            }
        };
        if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) }
    }

    /// Points that show the course of a half-edge, from its origin and without its head.
    pub fn samples(&self, half: u32) -> SmallVec<[DVec3; 12]> {
        let mut points = smallvec::smallvec![self.point(self.origin(half))];
        if let Some((curve, span)) = self.stretch(half) {
            points.extend(inner_samples(curve, span));
        } else if let Some(polyline) = &self.edge_of(half).polyline {
            points.extend(polyline.0.iter().copied());
            if self.half(half).reversed {
                points[1..].reverse();
            }
        }
        points
    }

    pub fn length(&self, half: u32) -> f64 {
        let points = self.samples(half);
        let heads = points.iter().skip(1).copied().chain([self.point(self.head(half))]);
        points.iter().zip(heads).map(|(from, to)| from.distance(to)).sum()
    }

    /// The box of the edges of some faces.
    pub fn bounds_of(&self, faces: &[u32]) -> Aabb {
        let halves = faces.iter().flat_map(|&face| self.halves_of(face));
        Aabb::of(halves.flat_map(|half| self.samples(half)))
    }

    /// How far `point` is outside the surface of an exact face, and the outward normal at its foot.
    ///
    /// Most points that are asked about are off the surface, where a thorough search of a spline
    /// would never end early. A wrong foot only makes a removal fail.
    pub fn height(&self, face: u32, point: DVec3) -> Option<(f64, DVec3)> {
        self.height_within(face, point, f64::INFINITY)
    }

    /// The same, searching until the foot is `near_enough`.
    pub fn height_within(&self, face: u32, point: DVec3, near_enough: f64) -> Option<(f64, DVec3)> {
        let surface = self.surface(face)?;
        let (foot, normal) = match surface {
            Surface::Plane(frame) => {
                (point - frame.z * (point - frame.origin).dot(frame.z), frame.z)
            }
            Surface::Cylinder { frame, radius } => {
                let arm = (point - frame.origin).reject_from_normalized(frame.z);
                let out = arm.normalize_or(frame.x);
                (point - arm + out * radius, out)
            }
            _ => surface.evaluate(surface.project(point, near_enough).0),
        };
        let normal = if self.face(face).reversed { -normal } else { normal };
        // Past the border of a spline the foot is not below the point.
        Some((point.distance(foot).copysign((point - foot).dot(normal)), normal))
    }
}

/// Points between the ends of a stretch, close enough to tell how it winds.
pub(in crate::features) fn inner_samples(
    curve: &Curve,
    span: Interval,
) -> impl Iterator<Item = DVec3> {
    /// In radians.
    const CONIC_STEP: f64 = 0.55;
    const MOST_STEPS: usize = 400;
    let steps = match curve {
        Curve::Circle { .. } | Curve::Ellipse { .. } => (span.length().abs() / CONIC_STEP) as usize,
        Curve::Nurbs(nurbs) => nurbs.knots().count(),
        _ => 16,
    };
    let steps = (steps + 1).clamp(2, MOST_STEPS);
    (1..steps).map(move |step| curve.point(span.lerp(step as f64 / steps as f64)))
}
