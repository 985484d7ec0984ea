//! Points and curves that are defined by other geometry.

use glam::{DVec2, DVec3};
use hybrep_engine::geometry::{Curve, Interval, NurbsCurve};

use super::curve::{Needed, Path};
use super::decoder::Geometry;
use super::spline::bad_spline;
use super::surface::Carrier;
use crate::step::syntax::{Decoded, Entity, Fault, Id, Kind};

/// A spline follows its original to this share of its length.
const FIT: f64 = 1e-7;
/// The chords by which the length of each piece is measured.
const CHORDS: usize = 7;

/// A spline that follows `curve` of entity `id` over a rising range, with the same parameter. The
/// range divides evenly into `pieces` with no corner inside any.
pub fn approximate(
    id: Id,
    curve: impl Fn(f64) -> DVec3,
    [start, end]: [f64; 2],
    pieces: usize,
) -> Decoded<Curve> {
    let at = |step: usize, steps: usize| Interval::new(start, end).lerp(step as f64 / steps as f64);
    let pieces = pieces.max(1);
    let joints: Vec<f64> = (0..=pieces).map(|piece| at(piece, pieces)).collect();
    let chords = CHORDS * pieces;
    let outline: Vec<DVec3> = (0..=chords).map(|step| curve(at(step, chords))).collect();
    let length: f64 = outline.windows(2).map(|chord| chord[0].distance(chord[1])).sum();
    NurbsCurve::following(curve, &joints, FIT * length).map(Curve::Nurbs).map_err(bad_spline(id))
}

impl<'a> Geometry<'a> {
    pub(super) fn derived_point(&mut self, entity: Entity<'a>) -> Decoded<DVec3> {
        let mut fields = entity.fields(entity.kind)?;
        match entity.kind {
            Kind::PointReplica => {
                let parent = self.point(fields.reference()?)?;
                Ok(self.transform(fields.reference()?)?.transform_point3(parent))
            }
            Kind::PointOnCurve => {
                let Path { curve, parameter } = self.path(fields.reference()?, Needed::All)?;
                Ok(curve.point(parameter.apply(fields.real()?)))
            }
            Kind::PointOnSurface => {
                let carrier = self.carrier(fields.reference()?)?;
                Ok(carrier.point(DVec2::new(fields.real()?, fields.real()?)))
            }
            Kind::DegeneratePcurve => {
                let carrier = self.carrier(fields.reference()?)?;
                let flat = self.flat_path(fields.reference()?)?.curve;
                Ok(carrier.point(flat.point(flat.range().wrap(0.0)).truncate()))
            }
            _ => Err(entity.is_not("a point")),
        }
    }

    /// The curve of a definitional representation, in a surface's parameters.
    pub fn flat_curve(&mut self, representation: Id) -> Decoded<Curve> {
        Ok(self.flat_path(representation)?.curve)
    }

    fn flat_path(&mut self, representation: Id) -> Decoded<Path> {
        let items =
            self.file.fields(representation, Kind::Representation)?.skip(1)?.references()?;
        let id = *items.first().ok_or_else(|| Fault::new(representation, "holds no curve"))?;
        self.with_length(1.0, |this| this.path(id, Needed::All))
    }

    pub(super) fn pcurve(&mut self, entity: Entity<'a>, needed: Needed) -> Decoded<Path> {
        let mut fields = entity.fields(Kind::Pcurve)?;
        let carrier = self.carrier(fields.reference()?)?;
        let flat = self.flat_path(fields.reference()?)?;
        let range = match (&flat.curve, needed) {
            (&Curve::Line { origin, direction }, Needed::Between(ends)) => {
                line_range(&carrier, origin.truncate(), direction.truncate(), ends)
            }
            _ => needed_range(&flat, needed, |point| {
                let uv = carrier.surface.project(point, 0.0).0;
                carrier.file_parameters(uv).extend(0.0)
            }),
        };
        self.sample(entity.id, &flat, range, |t| carrier.point(flat.curve.point(t).truncate()))
    }

    pub(super) fn offset_curve(&mut self, entity: Entity<'a>, needed: Needed) -> Decoded<Path> {
        let mut fields = entity.fields(entity.kind)?;
        let basis = self.path(fields.reference()?, needed)?;
        let distance = self.length(entity.id, &mut fields)? * basis.parameter.factor.signum();
        let reference = match entity.kind {
            Kind::OffsetCurve3d => self.direction(fields.skip(1)?.reference()?)?,
            _ => DVec3::Z,
        };
        let offset = |t: f64| {
            let (point, tangent) = basis.curve.evaluate(t);
            point + reference.cross(tangent).normalize_or_zero() * distance
        };
        if let Curve::Line { direction, .. } = basis.curve {
            return Ok(Path { curve: Curve::Line { origin: offset(0.0), direction }, ..basis });
        }
        self.sample(entity.id, &basis, needed_range(&basis, needed, |point| point), offset)
    }

    /// A spline through `curve`, which shares the parameter of `basis`.
    fn sample(
        &mut self,
        id: Id,
        basis: &Path,
        range: Option<[f64; 2]>,
        curve: impl Fn(f64) -> DVec3,
    ) -> Decoded<Path> {
        /// Sampling costs about as much as decoding this many plain curves.
        const STEPS: usize = 40;
        self.spend(id, STEPS)?;
        let [a, b] = range.ok_or_else(|| Fault::new(id, "is endless where it needs ends"))?;
        let (low, high) = (a.min(b), a.max(b));
        let pieces = basis.curve.joints(low, high).len() - 1;
        self.make(id, STEPS * pieces)?;
        let curve = approximate(id, curve, [low, high], pieces)?;
        Ok(Path { curve, parameter: basis.parameter })
    }
}

/// All of a bounded curve, or the needed part of an endless one. `lower` takes a point in space to
/// the space of the curve.
fn needed_range(path: &Path, needed: Needed, lower: impl Fn(DVec3) -> DVec3) -> Option<[f64; 2]> {
    let range = path.curve.range();
    match needed {
        _ if range.length().is_finite() => Some([range.min, range.max]),
        Needed::All => None,
        Needed::Between(ends) => Some(ends.map(|end| path.curve.project(lower(end)))),
        Needed::Parameters(ends) => Some(ends.map(|end| path.parameter.apply(end))),
    }
}

/// The stretch of a line in a surface's parameters that holds `ends`. A line straight round a closed
/// surface meets them once each turn, so it gives one whole turn.
fn line_range(
    carrier: &Carrier,
    origin: DVec2,
    along: DVec2,
    ends: [DVec3; 2],
) -> Option<[f64; 2]> {
    let surface = &carrier.surface;
    let domain = surface.domain();
    let start = carrier.model_parameters(origin);
    let rate = carrier.model_parameters(origin + along) - start;
    let moving = || (0..2).filter(|&axis| along[axis].abs() > 1e-9);
    let feet = ends.map(|end| surface.project(end, 0.0).0);
    if let Some(axis) = moving().find(|&axis| !domain.ranges[axis].periodic) {
        return Some(feet.map(|foot| (foot[axis] - start[axis]) / rate[axis]));
    }
    let axis = moving().next()?;
    if moving().count() == 1 {
        return Some([0.0, domain.ranges[axis].length() / rate[axis].abs()]);
    }
    let first = domain.unwrap(feet[0], start);
    Some([first, domain.unwrap(feet[1], first)].map(|foot| (foot[axis] - start[axis]) / rate[axis]))
}
