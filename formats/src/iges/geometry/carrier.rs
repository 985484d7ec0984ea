//! A surface of the model, with the way to it from the file's parameters.

use glam::{DAffine3, DMat2, DVec2, DVec3};
use hybrep_engine::geometry::{Frame, NurbsSurface, Surface};

use super::path::{Path, lerp};
use super::rail::Rail;

/// A patch is a parallelogram if it misses that by less than this share of its size.
const PARALLEL: f64 = 1e-12;

/// The surface of a face.
#[derive(Debug)]
pub struct Carrier {
    pub surface: Surface,
    /// Whether its normal is opposite to that of the file's parameters.
    pub flipped: bool,
    /// The lowest and highest of the file's parameters, unless the surface is endless.
    pub extent: Option<[DVec2; 2]>,
    pub(super) chart: Chart,
}

/// How the file's parameters give a point.
#[derive(Debug)]
pub(super) enum Chart {
    /// The file defines none.
    Missing,
    /// They are the surface's own.
    Own,
    /// They are x and y under this map.
    Flat(DAffine3),
    /// They give those of a surface that is then placed.
    Placed { local: Surface, to_own: DMat2, map: DAffine3 },
    /// The profile's parameter, and the angle by which it is turned.
    Turned { profile: Path, axis: Frame },
    /// Shares of the profile's range and of the vector.
    Swept { profile: Path, along: DVec3 },
    /// Shares of the way along both rails and across.
    Ruled(Box<[Rail; 2]>),
    /// Those of the base, which is moved along the normal of its `surface`.
    Offset { base: Box<Carrier>, distance: f64 },
}

impl Carrier {
    /// Takes the simplest form of `surface`, and finds which way round it is.
    pub(super) fn new(surface: Surface, chart: Chart, extent: Option<[DVec2; 2]>) -> Self {
        /// Off the middle, where a symmetric profile may meet its axis.
        const SAMPLES: [f64; 3] = [0.43, 0.03, 0.97];
        const STEP: f64 = 1e-4;
        let surface = surface.as_analytic().map_or(surface, |(analytic, _)| analytic);
        let mut carrier = Self { surface, flipped: false, extent, chart };
        let [min, max] = extent.unwrap_or([DVec2::ZERO, DVec2::ONE]);
        // A profile that crosses its axis sweeps two sheets, of which `surface` is one.
        let samples = SAMPLES.map(|share| min.lerp(max, share));
        let reach = STEP * carrier.point(samples[0]).distance(carrier.point(samples[1]));
        let is_on = |uv: &DVec2| carrier.holds(carrier.point(*uv), *uv, reach);
        let (uv, step) =
            (samples.into_iter().find(is_on).unwrap_or(samples[0]), (max - min) * STEP);
        let here = carrier.point(uv);
        let [du, dv] = DVec2::AXES.map(|axis| carrier.point(uv + axis * step) - here);
        carrier.flipped = du.cross(dv).dot(carrier.normal(uv)) < 0.0;
        carrier
    }

    /// Most files write their planes as splines, and some trim them beyond their sides.
    pub(super) fn spline(spline: NurbsSurface, extent: [DVec2; 2]) -> Self {
        let (surface, chart) = match parallelogram(&spline) {
            Some(map) => {
                let DAffine3 { matrix3, translation } = map;
                let origin = translation + matrix3 * extent[0].extend(0.0);
                (
                    Surface::Plane(Frame::new(origin, matrix3.z_axis, matrix3.x_axis)),
                    Chart::Flat(map),
                )
            }
            None => (Surface::Nurbs(Box::new(spline)), Chart::Own),
        };
        Self { surface, flipped: false, extent: Some(extent), chart }
    }

    /// A file's cone goes on past its apex and its torus past its axis, but the model's have one
    /// sheet each. This takes the one that `points` of the face are nearer to.
    pub fn choose_sheet(&mut self, points: impl FnOnce(&Self) -> Vec<DVec3>) {
        let Some((other, flips)) = self.surface.other_sheet() else { return };
        let points = points(self);
        let misfit = |surface: &Surface| -> f64 {
            points.iter().map(|&point| surface.project(point, 0.0).1).sum()
        };
        if misfit(&other) < misfit(&self.surface) / 2.0 {
            self.surface = other;
            self.flipped ^= flips;
        }
    }

    /// Whether curves in parameter space mean anything on it.
    pub fn has_parameters(&self) -> bool {
        !matches!(self.chart, Chart::Missing)
    }

    /// Whether exporters agree on what its parameters are. On swept surfaces they do not.
    pub fn has_plain_parameters(&self) -> bool {
        matches!(self.chart, Chart::Own | Chart::Flat(_))
    }

    /// The point at the file's parameters.
    pub fn point(&self, uv: DVec2) -> DVec3 {
        match &self.chart {
            Chart::Missing | Chart::Own => self.surface.point(uv),
            Chart::Flat(map) => map.transform_point3(uv.extend(0.0)),
            Chart::Placed { local, to_own, map } => map.transform_point3(local.point(*to_own * uv)),
            Chart::Turned { profile, axis } => {
                axis.origin + (profile.point(uv.x) - axis.origin).rotate_axis(axis.z, uv.y)
            }
            Chart::Swept { profile, along } => {
                profile.point(lerp(profile.range(), uv.x)) + *along * uv.y
            }
            Chart::Ruled(rails) => rails[0].point(uv.x).lerp(rails[1].point(uv.x), uv.y),
            Chart::Offset { base, distance } => base.point(uv) + base.normal(uv) * *distance,
        }
    }

    /// The normal of `surface` at the file's parameters.
    pub(super) fn normal(&self, uv: DVec2) -> DVec3 {
        match &self.chart {
            Chart::Missing | Chart::Own => self.surface.evaluate(uv).1,
            _ => self.surface.evaluate(self.surface.project(self.point(uv), 0.0).0).1,
        }
    }

    /// Whether `point`, which should be near the file's parameters `uv`, is within `reach`.
    pub fn holds(&self, point: DVec3, uv: DVec2, reach: f64) -> bool {
        (matches!(self.chart, Chart::Own) && self.surface.project_near(point, uv).1 <= reach)
            || self.surface.project(point, reach).1 <= reach
    }
}

/// The map from parameters to points, if the spline is one flat span with parallel sides.
fn parallelogram(spline: &NurbsSurface) -> Option<DAffine3> {
    let is_plain =
        spline.controls().len() == 4 && spline.controls().all(|(_, weight)| weight == 1.0);
    let corners: Vec<DVec3> = is_plain.then(|| spline.controls().map(|(at, _)| at).collect())?;
    let (along_u, along_v) = (corners[2] - corners[0], corners[1] - corners[0]);
    let size = along_u.length() + along_v.length() + corners[0].length();
    (corners[3].distance(corners[2] + along_v) <= PARALLEL * size).then_some(())?;
    let [u, v] = spline.ranges();
    let (x, y) = (along_u / u.length(), along_v / v.length());
    Some(DAffine3::from_cols(x, y, x.cross(y).try_normalize()?, corners[0] - x * u.min - y * v.min))
}
