//! A point of one body measured against another, and its way down to the nearest or deepest.

use glam::{DAffine3, DVec3};

use super::approach::Seat;
use super::locating::Foot;
use super::shape::Shape;
use crate::geometry::Aabb;

const MOST_STEPS: usize = 100;
/// A descent ends when a step can gain less than this share of a gap, or of a depth.
const PRECISIONS: [f64; 2] = [1e-7, 1e-4];
/// And in any case less than this, in mm.
const LEAST_GAIN: f64 = 2e-6;

/// A shape under a similarity.
#[derive(Clone, Copy)]
pub(super) struct Posed<'s> {
    pub shape: &'s Shape,
    pub placement: DAffine3,
    pub inverse: DAffine3,
    pub scale: f64,
}

impl<'s> Posed<'s> {
    pub fn new(shape: &'s Shape, placement: DAffine3) -> Self {
        let scale = placement.matrix3.determinant().abs().cbrt();
        Self { shape, placement, inverse: placement.inverse(), scale }
    }

    pub fn bounds(&self) -> Aabb {
        self.shape.tree.bounds().transformed(&self.placement)
    }

    pub fn corners(&self, facet: usize) -> [DVec3; 3] {
        self.shape.tree.corners(facet).map(|corner| self.placement.transform_point3(corner))
    }

    pub fn centre(&self, facet: usize) -> DVec3 {
        self.corners(facet).iter().sum::<DVec3>() / 3.0
    }

    /// The nearest point of its surface.
    pub fn nearest(&self, target: DVec3) -> Option<Foot> {
        self.shape.nearest(self.inverse.transform_point3(target)).map(|foot| self.place(foot))
    }

    /// That point and its distance, which is negative inside.
    pub fn locate(&self, target: DVec3) -> Option<(Foot, f64)> {
        let local = self.inverse.transform_point3(target);
        let foot = self.shape.nearest(local)?;
        let distance = foot.point.distance(local);
        let is_inside = distance > self.shape.noise && self.shape.holds(local, &foot);
        Some((self.place(foot), self.scale * if is_inside { -distance } else { distance }))
    }

    /// How far the design may lie from a point of it.
    pub fn slack(&self, foot: &Foot) -> f64 {
        let [own, other] = foot.faces.map(|face| self.shape.slop(face));
        foot.slack + self.scale * own.max(other)
    }

    fn place(&self, mut foot: Foot) -> Foot {
        let turn = |vector| self.placement.transform_vector3(vector) / self.scale;
        (foot.point, foot.normal) =
            (self.placement.transform_point3(foot.point), turn(foot.normal));
        foot.slack *= self.scale;
        if let Seat::Edge(tangent) = &mut foot.seat {
            *tangent = turn(*tangent);
        }
        foot
    }
}

/// A point of the first body's surface, and its nearest on the second's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub feet: [Foot; 2],
    /// Negative inside the second.
    pub height: f64,
}

impl Probe {
    /// From the point of the first body that is nearest to `near`.
    pub fn new([own, other]: [&Posed; 2], near: DVec3) -> Option<Self> {
        Self::from_foot(own.nearest(near)?, other)
    }

    fn from_foot(foot: Foot, other: &Posed) -> Option<Self> {
        other.locate(foot.point).map(|(theirs, height)| Self { feet: [foot, theirs], height })
    }

    /// Slides over the first body until its height is least, by steps that grow while they gain.
    pub fn descend(mut self, [own, other]: [&Posed; 2], mut step: f64) -> Self {
        let noise = own.scale * own.shape.noise + other.scale * other.shape.noise;
        let (mut is_wedged, mut behind) = (false, None::<DVec3>);
        for _ in 0..MOST_STEPS {
            let (Self { feet: [foot, theirs], height }, here) = (self, self.feet[0].point);
            let is_off = height.abs() > 10.0 * noise;
            let down = if is_off { (theirs.point - here) / height } else { -theirs.normal };
            let slide = match foot.seat {
                Seat::Face => down.reject_from_normalized(foot.normal),
                Seat::Edge(tangent) => down.project_onto_normalized(tangent),
                Seat::Corner => DVec3::ZERO,
            };
            let may_leave = foot.seat != Seat::Face && !is_wedged;
            let least_gain = LEAST_GAIN.max(PRECISIONS[usize::from(height < 0.0)] * height.abs());
            let is_on_sheet = !other.shape.is_solid && height < least_gain;
            if is_on_sheet || step * if may_leave { 1.0 } else { slide.length() } < least_gain {
                break;
            }
            let gains = |trial: &Self| trial.height < height - least_gain / 8.0;
            let slid = || Self::new([own, other], here + slide.try_normalize()? * step);
            let left = || {
                let next = may_leave.then(|| own.nearest(here + down * step))??;
                is_wedged = next.point.distance(here) < least_gain;
                Self::from_foot(Some(next).filter(|_| !is_wedged)?, other)
            };
            let Some(better) = slid().filter(gains).or_else(|| { left }().filter(gains)) else {
                step /= 4.0;
                continue;
            };
            (self, step, is_wedged) = (better, 2.0 * step, false);
            // Two steps across a narrow valley add up to one along it.
            if let Some(earlier) = behind {
                let onward = |from: &Self| {
                    let trial = Self::new([own, other], 2.0 * from.feet[0].point - earlier);
                    trial.filter(|trial| trial.height < from.height - least_gain)
                };
                self = std::iter::successors(Some(self), onward).take(12).last().unwrap_or(self);
            }
            behind = Some(here);
        }
        self
    }
}
