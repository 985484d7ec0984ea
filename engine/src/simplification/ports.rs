//! The places where a model is connected to others.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::surroundings::Surroundings;
use crate::features::{Feature, Kind, Mouth};
use crate::geometry::{Aabb, Frame};
use crate::spatial::Aim;

/// A narrower mouth, as a share of the model's diagonal, is a screw boss or a washer.
const LEAST_DIAMETER: f64 = 0.03;
/// A pipe is open and has walls at least so many times its radius deep.
const LEAST_DEPTH: f64 = 2.0;
/// The radius of a port that is given without one, as a share of the model's diagonal.
const USUAL_RADIUS: f64 = 0.01;

/// A connection, in the model's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Port {
    /// Its middle.
    pub centre: DVec3,
    /// The way that it faces, if it was detected rather than given.
    pub axis: Option<DVec3>,
    /// What is this near its middle belongs to it.
    pub radius: f64,
}

impl Surroundings {
    /// The port that a mouth of `occupant` is, if it is open to the outside.
    pub fn port_of(&self, occupant: usize, mouth: &Mouth) -> Option<Port> {
        let (centre, axis) = self.placed(occupant, mouth.centre, mouth.axis);
        let radius = mouth.radius * axis.length();
        if 2.0 * radius < LEAST_DIAMETER * self.bounds.diagonal() {
            return None;
        }
        let frame = Frame::new(mouth.centre, mouth.axis, DVec3::ZERO);
        let radials = [0.3, 1.3, 2.3, 3.3].map(|quarters| frame.radial(quarters * FRAC_PI_2));
        let looks_out = |radius: f64| {
            let rim = radials.iter().map(|radial| mouth.centre + radial * radius);
            rim.filter(|&point| self.gets_out(occupant, point, mouth.axis)).count() > 2
        };
        let leads_in = |bore: f64| {
            let is_hit = |point: DVec3, way: DVec3, reach: f64| {
                let aim = Aim { fronts_only: false, any_will_do: true };
                self.scene.cast(self.placed(occupant, point, way), reach, |_| Some(aim)).is_some()
            };
            let (side, depth) = (mouth.centre + frame.x * bore * 0.6, LEAST_DEPTH * bore);
            let deep = mouth.centre - mouth.axis * depth;
            !is_hit(side, -mouth.axis, depth / 2.0)
                && radials.iter().all(|&way| is_hit(deep, way, f64::MAX))
        };
        let is_open = mouth.bore.is_some_and(|bore| looks_out(0.6 * bore) && leads_in(bore));
        let is_flange = mouth.has_bolts && mouth.is_round && looks_out(0.97 * mouth.radius);
        (is_open || is_flange).then(|| Port { centre, axis: Some(axis.normalize()), radius })
    }

    /// A port that the user gives, and the occupants that it is on. A point in the middle of an
    /// opening is on the nearest.
    pub fn port_at(&self, centre: DVec3, radius: Option<f64>) -> (Port, Vec<usize>) {
        let usual = USUAL_RADIUS * self.bounds.diagonal();
        let distance = |occupant: usize, reach: f64| {
            let local = self.occupants()[occupant].inverse.transform_point3(centre);
            self.shape(occupant).nearest(local, reach).map(|nearest| nearest.distance)
        };
        let is_near =
            self.bounds.including(centre).diagonal() < self.bounds.diagonal() + 5.0 * usual;
        let nearest = self.scene.nearest(centre, f64::MAX).filter(|_| is_near);
        let radius = radius.unwrap_or(nearest.map_or(0.0, |it| it.0.distance) + usual);
        let mut occupants = Vec::new();
        self.scene.overlapping(Aabb { min: centre - radius, max: centre + radius }, |occupant| {
            occupants.extend(distance(occupant, radius).map(|_| occupant));
        });
        occupants.sort_unstable();
        (Port { centre, axis: None, radius }, occupants)
    }

    /// Whether a feature of `occupant` is a bore, bolt hole or face of `port`.
    pub fn serves(&self, occupant: usize, feature: &Feature, port: &Port) -> bool {
        /// A chamfer sets a bore back from its flange by up to this share of the radius.
        const SETBACK: f64 = 0.1;
        let placement = &self.occupants()[occupant].placement;
        let points = feature
            .outlines
            .iter()
            .flatten()
            .map(|&it| placement.transform_point3(it) - port.centre);
        let is_trim = matches!(feature.kind, Kind::Fillet | Kind::Chamfer | Kind::Text);
        match port.axis {
            Some(axis) => {
                let is_on = |arm: DVec3| {
                    arm.dot(axis).abs() < SETBACK * port.radius && arm.length() < 1.05 * port.radius
                };
                !is_trim && points.into_iter().any(is_on)
            }
            None => {
                let Aabb { min, max } = Aabb::of(points);
                !is_trim && min.max(-max).max(DVec3::ZERO).length() <= port.radius
            }
        }
    }
}
