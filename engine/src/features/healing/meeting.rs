//! The curve along which the surfaces of two faces meet.

use glam::{DVec2, DVec3};

use crate::features::graph::Graph;
use crate::geometry::{Curve, Frame, Knots, NurbsCurve, Surface};

/// Surfaces that meet at a smaller sine only touch, and their curve has no direction.
const LEAST_SINE: f64 = 0.02;
/// The share of the graph's tolerance that a traced curve may use.
const TRACING_SHARE: f64 = 0.2;
const MOST_STEPS: usize = 400;

/// A point of the curve, and its direction there.
pub(super) type Site = (DVec3, DVec3);

#[derive(Clone, Copy)]
pub(super) struct Meeting<'g> {
    pub graph: &'g Graph,
    pub faces: [u32; 2],
}

impl Meeting<'_> {
    /// The point of the curve near `point`.
    pub fn snap(&self, mut point: DVec3) -> Option<DVec3> {
        for _ in 0..16 {
            let [a, b] = self.faces.map(|face| self.graph.height(face, point));
            let ((a_height, a), (b_height, b)) = (a?, b?);
            if a_height.abs().max(b_height.abs()) < 1e-6 * self.graph.tolerance {
                return Some(point);
            }
            let cos = a.dot(b);
            let step = a * (a_height - cos * b_height) + b * (b_height - cos * a_height);
            point -= step / (1.0 - cos * cos).max(1e-8);
        }
        self.holds(point, TRACING_SHARE).then_some(point)
    }

    /// Whether `point` is on both surfaces, within a share of the tolerance.
    pub fn holds(&self, point: DVec3, share: f64) -> bool {
        let is_on = |found: (f64, DVec3)| found.0.abs() <= share * self.graph.tolerance;
        self.faces.iter().all(|&face| self.graph.height(face, point).is_some_and(is_on))
    }

    /// The direction of the curve at `point`, either way.
    pub fn direction(&self, point: DVec3) -> Option<DVec3> {
        let [a, b] = self.faces.map(|face| self.graph.normal(face, point));
        Some(a.cross(b)).filter(|cross| cross.length() > LEAST_SINE).map(DVec3::normalize)
    }

    /// The direction of the curve at `point` that is nearer to `hint`.
    pub fn heading(&self, point: DVec3, hint: DVec3) -> Option<DVec3> {
        self.direction(point).map(|direction| direction * direction.dot(hint).signum())
    }

    /// The line, circle or ellipse that the curve is, running on from `site`. `size` is the length
    /// over which a line must hold.
    pub fn exact(&self, (point, heading): Site, size: f64) -> Option<Curve> {
        let [a, b] = self.faces.map(|face| self.graph.surface(face));
        let (a, b) = (a?, b?);
        if [size, -size].into_iter().any(|step| {
            [0.4, 1.0].into_iter().all(|share| self.holds(point + heading * step * share, 1.0))
        }) {
            return Some(Curve::Line { origin: point, direction: heading });
        }
        let conics = [(a, b), (b, a)].into_iter().flat_map(|(a, b)| conics(a, b, point)).flatten();
        let mut conics = conics.map(|conic| running_along(conic, (point, heading)));
        conics.find(|conic| {
            let (start, scale) = (conic.project(point), conic.evaluate(0.0).1.length());
            scale > self.graph.tolerance
                && [0.0, 0.9, 2.3, 4.1]
                    .iter()
                    .all(|turn| self.holds(conic.point(start + turn), 1.0))
        })
    }

    /// The sites from `start` to `end`, within `longest`. It goes all the way round if they coincide.
    pub fn trace(&self, start: Site, end: DVec3, longest: f64) -> Option<Vec<Site>> {
        let gap = start.0.distance(end);
        let mut step = if gap > self.graph.tolerance { gap } else { longest / 32.0 };
        let (mut sites, mut length) = (vec![start], 0.0);
        for _ in 0..MOST_STEPS {
            let here @ (point, heading) = *sites.last()?;
            let left = point.distance(end);
            let is_in_sight = left > self.graph.tolerance
                && left <= 1.3 * step
                && (end - point).dot(heading) > 0.0;
            if is_in_sight && let Some(last) = self.span(here, end) {
                sites.push(last);
                return Some(sites);
            }
            step = if is_in_sight { left / 2.0 } else { step };
            match self.snap(point + heading * step).and_then(|next| self.span(here, next)) {
                Some(next) => {
                    length += point.distance(next.0);
                    sites.push(next);
                    step *= 1.4;
                }
                None => step /= 2.0,
            }
            if length > longest || step < self.graph.tolerance {
                break;
            }
        }
        None
    }

    /// The site at `to`, if one cubic from `from` follows the curve that far.
    fn span(&self, from: Site, to: DVec3) -> Option<Site> {
        /// Of the angle between a span's chord and its ends.
        const LEAST_COSINE: f64 = 0.9;
        let chord = (to - from.0).try_normalize()?;
        let mirrored = 2.0 * from.1.dot(chord) * chord - from.1;
        let site = (to, self.heading(to, chord).unwrap_or(mirrored));
        let handle = handle(from, site);
        let controls = [from.0, from.0 + from.1 * handle, to - site.1 * handle, to];
        let at = |t: f64| {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t)];
            (0..3).map(|i| controls[i] * weights[i]).sum::<DVec3>() + to * t.powi(3)
        };
        // The ends may be vertices of the file, which are only as good as the tolerance.
        let share =
            if self.holds(from.0, 0.1) && self.holds(to, 0.1) { TRACING_SHARE } else { 1.0 };
        (from.1.dot(chord).min(site.1.dot(chord)) > LEAST_COSINE
            && [0.3, 0.7].into_iter().all(|t| self.holds(at(t), share)))
        .then_some(site)
    }
}

/// The length of the handles with which a cubic between two sites is nearest to an arc.
fn handle(from: Site, to: Site) -> f64 {
    from.0.distance(to.0) / (3.0 * (from.1.angle_between(to.1) / 4.0).cos().powi(2))
}

/// The cubic through `sites`. Spans as long as their handles make its derivative continuous.
pub(super) fn spline(sites: &[Site]) -> Option<Curve> {
    let (mut points, mut knots, mut t) = (vec![sites.first()?.0], vec![0.0; 4], 0.0);
    for pair in sites.windows(2) {
        let handle = handle(pair[0], pair[1]);
        points.extend([pair[0].0 + pair[0].1 * handle, pair[1].0 - pair[1].1 * handle]);
        t += 3.0 * handle;
        knots.extend([t; 2]);
    }
    points.push(sites.last()?.0);
    knots.extend([t; 2]);
    NurbsCurve::new(Knots::new(3, knots).ok()?, &points, None).ok().map(Curve::Nurbs)
}

/// The conics through `point` in which `surface` may meet `other`.
fn conics(surface: &Surface, other: &Surface, point: DVec3) -> [Option<Curve>; 2] {
    let about = |origin: DVec3, axis: DVec3| {
        let centre = origin + (point - origin).project_onto(axis);
        let frame = Frame::new(centre, axis, point - centre);
        Some(Curve::Circle { frame, radius: point.distance(centre) })
    };
    match (surface, other) {
        (Surface::Cylinder { frame, radius }, Surface::Plane(plane)) => {
            let cos = frame.z.dot(plane.z);
            let centre = frame.origin + frame.z * (plane.origin - frame.origin).dot(plane.z) / cos;
            let semi_axes = [radius / cos.abs(), *radius];
            let oblique =
                || Curve::Ellipse { frame: Frame::new(centre, plane.z, frame.z), semi_axes };
            [about(frame.origin, frame.z), (cos.abs() > LEAST_SINE).then(oblique)]
        }
        (Surface::Sphere { frame, .. }, Surface::Plane(plane)) => {
            [about(frame.origin, plane.z), None]
        }
        (Surface::Sphere { frame, .. }, Surface::Sphere { frame: other, .. }) => {
            [about(frame.origin, other.origin - frame.origin), None]
        }
        (Surface::Torus { frame, major, .. }, _) => {
            let out = frame.to_local(point).truncate().normalize_or(DVec2::X).extend(0.0);
            let centre = frame.to_global(out * major);
            [about(frame.origin, frame.z), about(centre, frame.z.cross(centre - frame.origin))]
        }
        (
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Revolution { frame, .. },
            _,
        ) => [about(frame.origin, frame.z), None],
        _ => [None, None],
    }
}

/// A circle or ellipse, turned over if need be to run the way of `site`.
pub(super) fn running_along(mut conic: Curve, (point, heading): Site) -> Curve {
    let is_against = conic.evaluate(conic.project(point)).1.dot(heading) < 0.0;
    if let Curve::Circle { frame, .. } | Curve::Ellipse { frame, .. } = &mut conic
        && is_against
    {
        (frame.y, frame.z) = (-frame.y, -frame.z);
    }
    conic
}
