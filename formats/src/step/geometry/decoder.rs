//! The decoder's state, and the points, directions and placements that all geometry is built on.

use glam::{DAffine3, DVec3};
use hybrep_engine::geometry::Frame;

use super::units::Units;
use crate::reading::LARGEST_LENGTH;
use crate::step::syntax::{Decoded, Fault, Fields, File, Id, Kind};

/// Real geometry is defined through three or four others at most, so deeper nesting is a cycle.
const DEEPEST_NESTING: u32 = 12;
/// Shared definitions multiply, so a few lines could otherwise ask for billions of curves.
const MOST_STEPS: u32 = 50_000;
/// A plain curve or surface is as large as so many points.
const MEMBERS_A_STEP: usize = 4;
const BATCH: usize = 64;

/// Decodes one curve, surface or placement with all that it refers to. It is cheap to make.
#[derive(Debug)]
pub struct Geometry<'a> {
    pub file: &'a File<'a>,
    pub units: Units,
    depth: u32,
    steps: u32,
    /// The members that the file has not been told of.
    unpaid: usize,
}

impl<'a> Geometry<'a> {
    #[inline]
    pub fn new(file: &'a File<'a>, units: Units) -> Self {
        Self { file, units, depth: 0, steps: 0, unpaid: 0 }
    }

    /// Runs `decode` one level further down.
    #[inline]
    pub(super) fn nested<T>(
        &mut self,
        id: Id,
        decode: impl FnOnce(&mut Self) -> Decoded<T>,
    ) -> Decoded<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(Fault::new(id, "is defined by itself, or nested too deeply"));
        }
        self.spend(id, 1)?;
        self.depth += 1;
        let decoded = decode(self);
        self.depth -= 1;
        decoded
    }

    /// Counts work against the limit.
    #[inline]
    pub(super) fn spend(&mut self, id: Id, steps: usize) -> Decoded<()> {
        self.steps = self.steps.saturating_add(steps.try_into().unwrap_or(u32::MAX));
        if self.steps > MOST_STEPS {
            Err(Fault::new(id, "has too many pieces"))
        } else {
            self.make(id, MEMBERS_A_STEP)
        }
    }

    /// Counts members against the file's limit, in batches, since all threads share that.
    #[inline]
    pub(super) fn make(&mut self, id: Id, members: usize) -> Decoded<()> {
        self.unpaid += members;
        if self.unpaid < BATCH {
            Ok(())
        } else {
            self.file.spend(id, std::mem::take(&mut self.unpaid))
        }
    }

    /// Runs `decode` with another unit of length.
    pub(super) fn with_length<T>(&mut self, length: f64, decode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.units.length, length);
        let decoded = decode(self);
        self.units.length = outer;
        decoded
    }

    /// Reads a length of entity `id`.
    #[inline]
    pub(super) fn length(&self, id: Id, fields: &mut Fields) -> Decoded<f64> {
        let length = fields.real()? * self.units.length;
        if length.abs() < LARGEST_LENGTH { Ok(length) } else { Err(absurd(id)) }
    }

    #[inline]
    pub(super) fn radius(&self, id: Id, fields: &mut Fields) -> Decoded<f64> {
        let radius = self.length(id, fields)?;
        let plausible = radius > LARGEST_LENGTH.recip();
        plausible
            .then_some(radius)
            .ok_or_else(|| Fault::new(id, "has a radius that is not positive"))
    }

    /// Reads a list of coordinates of entity `id`.
    #[inline]
    pub fn position(&self, id: Id, fields: &mut Fields) -> Decoded<DVec3> {
        let point = DVec3::from(fields.coordinates()?) * self.units.length;
        if point.abs().max_element() < LARGEST_LENGTH { Ok(point) } else { Err(absurd(id)) }
    }

    #[inline]
    pub fn point(&mut self, id: Id) -> Decoded<DVec3> {
        let entity = self.file.get(id)?;
        if entity.kind == Kind::CartesianPoint {
            self.make(id, 1)?;
            return self.position(id, &mut entity.fields(Kind::CartesianPoint)?);
        }
        let point = self.nested(id, |this| this.derived_point(entity))?;
        if point.abs().cmplt(DVec3::splat(LARGEST_LENGTH)).all() {
            Ok(point)
        } else {
            Err(absurd(id))
        }
    }

    /// Zero for a direction with no length.
    #[inline]
    fn direction_or_zero(&self, id: Id) -> Decoded<DVec3> {
        let ratios = self.file.expect(id, Kind::Direction, "a direction")?.coordinates()?;
        Ok(DVec3::from(ratios).normalize_or_zero())
    }

    #[inline]
    pub(super) fn direction(&self, id: Id) -> Decoded<DVec3> {
        let direction = self.direction_or_zero(id)?;
        if direction == DVec3::ZERO { Err(Fault::new(id, "points nowhere")) } else { Ok(direction) }
    }

    #[inline]
    fn optional_direction(&self, fields: &mut Fields) -> Decoded<Option<DVec3>> {
        fields.optional(|fields| self.direction(fields.reference()?))
    }

    /// A unit direction and a magnitude that is not negative.
    #[inline]
    pub(super) fn vector(&self, id: Id) -> Decoded<(DVec3, f64)> {
        let mut fields = self.file.expect(id, Kind::Vector, "a vector")?;
        let direction = self.direction(fields.reference()?)?;
        let magnitude = fields.real()? * self.units.length;
        Ok((if magnitude < 0.0 { -direction } else { direction }, magnitude.abs()))
    }

    /// Any axis placement.
    pub fn frame(&mut self, id: Id) -> Decoded<Frame> {
        let entity = self.file.get(id)?;
        if !entity.kind.is_placement() {
            return Err(entity.is_not("a placement"));
        }
        let mut fields = entity.fields(Kind::Placement)?;
        let origin = self.point(fields.reference()?)?;
        entity.continue_to(entity.kind, &mut fields)?;
        let axis = match entity.kind {
            Kind::Axis2Placement2d => None,
            _ => self.optional_direction(&mut fields)?,
        };
        let reference = fields.optional(|fields| self.direction_or_zero(fields.reference()?))?;
        Ok(Frame::new(origin, axis.unwrap_or(DVec3::Z), reference.unwrap_or(DVec3::X)))
    }

    /// An axis placement, or a transformation operator, which may mirror and scale.
    pub fn transform(&mut self, id: Id) -> Decoded<DAffine3> {
        let entity = self.file.get(id)?;
        if !matches!(entity.kind, Kind::TransformationOperator | Kind::TransformationOperator3d) {
            return Ok(self.frame(id)?.to_affine());
        }
        let is_3d = entity.kind == Kind::TransformationOperator3d;
        let mut fields = match entity.is_complex() {
            true => entity.fields(Kind::TransformationOperator)?,
            // Editions differ in how many names come first.
            false => entity.attributes().last(4 + usize::from(is_3d))?,
        };
        let first = self.optional_direction(&mut fields)?;
        let second = self.optional_direction(&mut fields)?;
        let origin = self.point(fields.reference()?)?;
        let scale = fields.optional(Fields::real)?.unwrap_or(1.0);
        if !(1e-12..=1e12).contains(&scale.abs()) {
            return Err(Fault::new(id, "has a scale that is zero or absurd"));
        }
        entity.continue_to(entity.kind, &mut fields)?;
        let third = if is_3d { self.optional_direction(&mut fields)? } else { None };
        let Frame { x, y, z, .. } =
            Frame::new(origin, third.unwrap_or(DVec3::Z), first.unwrap_or(DVec3::X));
        let mirrored = second.is_some_and(|second| second.dot(y) < 0.0);
        Ok(DAffine3::from_cols(x * scale, if mirrored { -y } else { y } * scale, z * scale, origin))
    }
}

fn absurd(id: Id) -> Fault {
    Fault::new(id, "has an absurdly large length")
}
