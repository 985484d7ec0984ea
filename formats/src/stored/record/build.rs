//! From records to geometry, checking every number.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};
use hybrep_engine::geometry::{Curve, Frame, Segment, Surface};

use super::kind::{Kind, Record};
use crate::reading::LARGEST_LENGTH;
use crate::stored::Fault;

/// Finding a foot takes ten times as long with each offset of an offset.
const MOST_OFFSETS: usize = 3;

const MISPLACED: Fault = "a curve or surface has the wrong kind or number of members";

impl Record {
    pub fn curve(&self) -> Result<Curve, Fault> {
        self.check_numbers()?;
        let semi_axes = || Ok::<_, Fault>([self.positive(9)?, self.positive(10)?]);
        Ok(match (self.kind, &self.spline, &self.children[..]) {
            (Kind::SplineCurve, Some(spline), []) => Curve::Nurbs(spline.curve()?),
            (Kind::Line, _, []) => Curve::Line { origin: self.vector(0), direction: self.unit(3)? },
            (Kind::Circle, _, []) => {
                Curve::Circle { frame: self.frame()?, radius: self.positive(9)? }
            }
            (Kind::Ellipse, _, []) => {
                Curve::Ellipse { frame: self.frame()?, semi_axes: semi_axes()? }
            }
            (Kind::Hyperbola, _, []) => {
                Curve::Hyperbola { frame: self.frame()?, semi_axes: semi_axes()? }
            }
            (Kind::Parabola, _, []) if self.numbers[9] != 0.0 => {
                Curve::Parabola { frame: self.frame()?, focal: self.numbers[9] }
            }
            (Kind::Composite, _, segments @ [_, ..]) => {
                Curve::Composite(segments.iter().map(Self::segment).collect::<Result<_, _>>()?)
            }
            _ => return Err(MISPLACED),
        })
    }

    fn segment(&self) -> Result<Segment, Fault> {
        self.check_numbers()?;
        let (Kind::Segment, [curve]) = (self.kind, &self.children[..]) else {
            return Err(MISPLACED);
        };
        let segment =
            Segment { curve: curve.curve()?, start: self.numbers[0], end: self.numbers[1] };
        let is_near =
            |t: f64| segment.curve.point(t).abs().cmple(DVec3::splat(LARGEST_LENGTH)).all();
        let is_sound = is_near(segment.start) && is_near(segment.end);
        is_sound.then_some(segment).ok_or("a segment ends too far away")
    }

    pub fn surface(&self) -> Result<Surface, Fault> {
        self.check_numbers()?;
        let numbers = &self.numbers;
        Ok(match (self.kind, &self.spline, &self.children[..]) {
            (Kind::SplineSurface, Some(spline), []) => Surface::Nurbs(Box::new(spline.surface()?)),
            (Kind::Plane, _, []) => Surface::Plane(self.frame()?),
            (Kind::Cylinder, _, []) => {
                Surface::Cylinder { frame: self.frame()?, radius: self.positive(9)? }
            }
            (Kind::Cone, _, []) if numbers[10] != 0.0 && numbers[10].abs() < FRAC_PI_2 => {
                Surface::Cone { frame: self.frame()?, radius: numbers[9], semi_angle: numbers[10] }
            }
            (Kind::Sphere, _, []) => {
                Surface::Sphere { frame: self.frame()?, radius: self.positive(9)? }
            }
            (Kind::Torus, _, []) => Surface::Torus {
                frame: self.frame()?,
                major: numbers[9],
                minor: self.positive(10)?,
            },
            (Kind::Extrusion, _, [profile]) => {
                Surface::Extrusion { profile: Box::new(profile.curve()?), direction: self.unit(0)? }
            }
            (Kind::Revolution, _, [profile]) => {
                Surface::Revolution { profile: Box::new(profile.curve()?), frame: self.frame()? }
            }
            (Kind::Offset, _, [base]) if self.offsets() <= MOST_OFFSETS => {
                Surface::Offset { base: Box::new(base.surface()?), distance: numbers[0] }
            }
            (Kind::Trimmed, _, [base]) => Surface::Trimmed {
                base: Box::new(base.surface()?),
                min: DVec2::from_slice(numbers),
                max: DVec2::from_slice(&numbers[2..]),
            },
            _ => return Err(MISPLACED),
        })
    }

    fn offsets(&self) -> usize {
        usize::from(self.kind == Kind::Offset) + self.children.first().map_or(0, Self::offsets)
    }

    fn check_numbers(&self) -> Result<(), Fault> {
        if self.numbers.len() != self.kind.layout().map(|(_, length)| length).sum::<usize>() {
            return Err(MISPLACED);
        }
        let is_sound = self.numbers.iter().all(|number| number.abs() <= LARGEST_LENGTH);
        is_sound.then_some(()).ok_or("a number is too large")
    }

    fn vector(&self, first: usize) -> DVec3 {
        DVec3::from_slice(&self.numbers[first..])
    }

    fn unit(&self, first: usize) -> Result<DVec3, Fault> {
        self.vector(first).try_normalize().ok_or("a direction is zero")
    }

    fn positive(&self, index: usize) -> Result<f64, Fault> {
        Some(self.numbers[index]).filter(|&size| size > 0.0).ok_or("a radius is not positive")
    }

    fn frame(&self) -> Result<Frame, Fault> {
        Ok(Frame::new(self.vector(0), self.unit(3)?, self.vector(6)))
    }
}
