use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec2, DVec3};
use hybrep_engine::geometry::{Frame, Surface};

use super::curve::{Needed, Path, Rescale};
use super::decoder::Geometry;
use crate::step::syntax::{Decoded, Entity, Fault, Id, Kind};

/// A cone within this many radians of a cylinder is read as one.
const FLAT_CONE: f64 = 1e-12;

/// A surface, and how the file's view of it differs from the model's.
#[derive(Clone, Debug)]
pub struct Carrier {
    pub surface: Surface,
    /// Whether the normal that the file means is opposite to the surface's.
    pub flipped: bool,
    /// Whether it is a torus through its own axis, and the file says which sheet it means.
    pub states_sheet: bool,
    pub(super) parameters: [Rescale; 2],
}

impl Carrier {
    fn new(surface: Surface, parameters: [Rescale; 2]) -> Self {
        Self { surface, flipped: false, states_sheet: false, parameters }
    }

    pub(super) fn model_parameters(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.parameters[0].apply(uv.x), self.parameters[1].apply(uv.y))
    }

    pub(super) fn file_parameters(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.parameters[0].undo(uv.x), self.parameters[1].undo(uv.y))
    }

    /// The offset and scale that take the file's parameters to the model's.
    pub fn parameter_map(&self) -> [DVec2; 2] {
        [self.parameters.map(|it| it.offset).into(), self.parameters.map(|it| it.factor).into()]
    }

    /// The point at the file's parameters.
    pub(super) fn point(&self, uv: DVec2) -> DVec3 {
        self.surface.point(self.model_parameters(uv))
    }

    /// Drops any trimming, for a face that has loops of its own.
    pub fn untrimmed(self) -> Self {
        fn untrim(surface: Surface) -> Surface {
            match surface {
                Surface::Trimmed { base, .. } => untrim(*base),
                Surface::Offset { base, distance } => {
                    Surface::Offset { base: Box::new(untrim(*base)), distance }
                }
                other => other,
            }
        }
        Self { surface: untrim(self.surface), ..self }
    }

    /// The simplest equal surface, and whether the file's normal is opposite to its own.
    #[inline]
    pub fn simplest(self) -> (Surface, bool) {
        match self.surface.as_analytic() {
            Some((analytic, flipped)) => (analytic, flipped != self.flipped),
            None => (self.surface, self.flipped),
        }
    }
}

impl<'a> Geometry<'a> {
    pub fn carrier(&mut self, id: Id) -> Decoded<Carrier> {
        let entity = self.file.get(id)?;
        self.nested(id, |this| match entity.kind {
            kind if (Kind::Plane..=Kind::DegenerateToroidalSurface).contains(&kind) => {
                this.elementary_surface(entity)
            }
            kind if (Kind::BSplineSurface..=Kind::RationalBSplineSurface).contains(&kind) => {
                let surface = Surface::Nurbs(Box::new(this.spline_surface(entity)?));
                Ok(Carrier::new(surface, [Rescale::by(1.0); 2]))
            }
            Kind::SurfaceOfLinearExtrusion | Kind::SurfaceOfRevolution => {
                this.swept_surface(entity)
            }
            Kind::OffsetSurface => this.offset_surface(entity),
            Kind::RectangularTrimmedSurface => this.trimmed_surface(entity),
            Kind::CurveBoundedSurface => this.carrier(entity.fields(entity.kind)?.reference()?),
            Kind::SurfaceReplica => this.surface_replica(entity),
            _ => Err(entity.is_not("a surface")),
        })
    }

    fn elementary_surface(&mut self, entity: Entity<'a>) -> Decoded<Carrier> {
        let id = entity.id;
        let (length, angle) = (Rescale::by(self.units.length), Rescale::by(self.units.angle));
        let mut fields = entity.fields(Kind::ElementarySurface)?;
        let frame = self.frame(fields.reference()?)?;
        if entity.kind >= Kind::ToroidalSurface {
            return self.torus(entity, frame);
        }
        entity.continue_to(entity.kind, &mut fields)?;
        Ok(match entity.kind {
            Kind::Plane => Carrier::new(Surface::Plane(frame), [length; 2]),
            Kind::CylindricalSurface => {
                let radius = self.radius(id, &mut fields)?;
                Carrier::new(Surface::Cylinder { frame, radius }, [angle, length])
            }
            Kind::SphericalSurface => {
                let radius = self.radius(id, &mut fields)?;
                Carrier::new(Surface::Sphere { frame, radius }, [angle; 2])
            }
            _ => {
                let radius = self.length(id, &mut fields)?;
                let semi_angle = angle.apply(fields.real()?);
                let surface = match semi_angle.abs() {
                    ..FLAT_CONE if radius > 0.0 => Surface::Cylinder { frame, radius },
                    FLAT_CONE..FRAC_PI_2 => Surface::Cone { frame, radius, semi_angle },
                    _ => return Err(Fault::new(id, "has a semi-angle outside 0° to 90°")),
                };
                Carrier::new(surface, [angle, length])
            }
        })
    }

    fn torus(&mut self, entity: Entity<'a>, frame: Frame) -> Decoded<Carrier> {
        let mut fields = entity.fields(Kind::ToroidalSurface)?;
        let major = self.length(entity.id, &mut fields)?;
        let minor = self.radius(entity.id, &mut fields)?;
        let outer = entity.part(Kind::DegenerateToroidalSurface).map(|mut fields| fields.flag());
        let outer = outer.transpose()?;
        let lemon = outer == Some(false) && major.abs() < minor;
        let surface =
            Surface::Torus { frame, major: if lemon { -major.abs() } else { major.abs() }, minor };
        let mut carrier = Carrier::new(surface, [Rescale::by(self.units.angle); 2]);
        carrier.states_sheet = outer.is_some();
        // Past the axis, the file's formula reaches a point from the opposite meridian, and its
        // normal faces into the tube.
        if lemon || major < 0.0 {
            carrier.parameters[0].offset = PI;
            carrier.parameters[1] = Rescale { factor: -self.units.angle, offset: PI };
            carrier.flipped = !lemon;
        }
        Ok(carrier)
    }

    fn swept_surface(&mut self, entity: Entity<'a>) -> Decoded<Carrier> {
        let profile = entity.fields(Kind::SweptSurface)?.reference()?;
        let Path { curve, parameter } = self.path(profile, Needed::All)?;
        let (profile, sweep) = (Box::new(curve), entity.fields(entity.kind)?.reference()?);
        Ok(if entity.kind == Kind::SurfaceOfRevolution {
            let surface = Surface::Revolution { profile, frame: self.frame(sweep)? };
            Carrier::new(surface, [Rescale::by(self.units.angle), parameter])
        } else {
            let (direction, speed) = self.vector(sweep)?;
            Carrier::new(Surface::Extrusion { profile, direction }, [parameter, Rescale::by(speed)])
        })
    }

    fn offset_surface(&mut self, entity: Entity<'a>) -> Decoded<Carrier> {
        let mut fields = entity.fields(Kind::OffsetSurface)?;
        let base = self.carrier(fields.reference()?)?;
        let distance = self.length(entity.id, &mut fields)? * if base.flipped { -1.0 } else { 1.0 };
        let offset = |base| Surface::Offset { base, distance };
        let surface = match base.surface {
            Surface::Trimmed { base, min, max } => {
                Surface::Trimmed { base: Box::new(offset(base)), min, max }
            }
            whole => offset(Box::new(whole)),
        };
        Ok(Carrier { surface, ..base })
    }

    fn trimmed_surface(&mut self, entity: Entity<'a>) -> Decoded<Carrier> {
        let mut fields = entity.fields(Kind::RectangularTrimmedSurface)?;
        let mut carrier = self.carrier(fields.reference()?)?.untrimmed();
        let limits = [[fields.real()?, fields.real()?], [fields.real()?, fields.real()?]];
        let senses = [fields.flag()?, fields.flag()?];
        let ranges = carrier.surface.domain().ranges;
        let (mut min, mut max) = (DVec2::ZERO, DVec2::ZERO);
        for axis in 0..2 {
            let (parameter, range) = (carrier.parameters[axis], ranges[axis]);
            let factor = if senses[axis] { parameter.factor } else { -parameter.factor };
            let [start, mut end] = limits[axis].map(|limit| parameter.apply(limit));
            if range.periodic {
                let (way, period) = (factor.signum(), range.length());
                let sweep = (end - start) * way;
                end = start
                    + way
                        * if sweep > 0.0 { sweep.min(period) } else { period - (-sweep % period) };
            }
            (min[axis], max[axis]) = (range.limit(start.min(end)), range.limit(start.max(end)));
            carrier.parameters[axis] = Rescale { factor, offset: start };
        }
        carrier.flipped ^= senses[0] != senses[1];
        carrier.surface = Surface::Trimmed { base: Box::new(carrier.surface), min, max };
        Ok(carrier)
    }
}
