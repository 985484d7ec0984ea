//! An edge that runs into an opening, and where it can go.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use super::meeting::{Meeting, running_along};
use crate::features::graph::Graph;
use crate::geometry::{Curve, outer};

/// What a spoke grows from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Root {
    /// The half-edge that arrives at the opening.
    Edge(u32),
    /// The middle of a blend, from which this other spoke runs the opposite way.
    Seed(usize),
    /// A junction of two other spokes.
    Junction(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Spoke {
    pub root: Root,
    /// The faces to its right and its left, which is their order round the opening. They are as
    /// they were made, since the merges that join them to others may not be replayed.
    pub faces: [u32; 2],
    pub tip: DVec3,
    /// Zero if its faces only touch, so that it can go nowhere.
    pub heading: DVec3,
    /// The line, circle or ellipse that it runs along.
    pub track: Option<Curve>,
}

/// How a spoke gets to a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Travel {
    /// Negative if the spoke is shortened. Only a guess where it has no track.
    pub length: f64,
    pub heading: DVec3,
}

impl Spoke {
    pub fn of_edge(graph: &Graph, inward: u32, faces: [u32; 2], size: f64) -> Self {
        let (tip, heading) = (graph.point(graph.head(inward)), graph.along(inward, 1.0).1);
        let edge = graph.edge_of(inward);
        let track = match edge.curve.as_deref() {
            _ if edge.polyline.is_some() => None,
            // A short edge's ends tell its direction less well than its line does.
            Some(&Curve::Line { origin, direction }) => {
                Some(Curve::Line { origin, direction: direction * direction.dot(heading).signum() })
            }
            None => Some(Curve::Line { origin: tip, direction: heading }),
            Some(conic @ (Curve::Circle { .. } | Curve::Ellipse { .. })) => {
                Some(running_along(conic.clone(), (tip, heading)))
            }
            Some(_) => return Self::new(graph, Root::Edge(inward), faces, (tip, heading), size),
        };
        Self { root: Root::Edge(inward), faces, tip, heading, track }
    }

    /// One that follows the meeting of its faces from `tip`, roughly along `hint`.
    pub fn new(
        graph: &Graph,
        root: Root,
        faces: [u32; 2],
        site: (DVec3, DVec3),
        size: f64,
    ) -> Self {
        let (meeting, (tip, hint)) = (Meeting { graph, faces }, site);
        let heading = meeting.heading(tip, hint).unwrap_or(hint);
        let track = (heading != DVec3::ZERO).then(|| meeting.exact((tip, heading), size)).flatten();
        Self { root, faces, tip, heading, track }
    }

    pub fn meeting<'g>(&self, graph: &'g Graph) -> Meeting<'g> {
        Meeting { graph, faces: self.faces }
    }

    /// How it gets to `point`, if it can.
    pub fn travel(&self, graph: &Graph, point: DVec3) -> Option<Travel> {
        if point.distance(self.tip) <= graph.tolerance {
            return Some(Travel { length: 0.0, heading: self.heading });
        }
        if let Root::Edge(inward) = self.root {
            if graph.edge_of(inward).polyline.is_some() {
                return None;
            }
            if let Some(heading) = heading_within(graph, inward, point) {
                return Some(Travel { length: -point.distance(self.tip), heading });
            }
        }
        let Some(track) = &self.track else {
            let (meeting, chord) = (self.meeting(graph), point - self.tip);
            let sense = meeting.direction(self.tip).map(|way| way.dot(self.heading).signum());
            let heading = meeting.direction(point).zip(sense).map(|(way, sense)| way * sense);
            let heading = heading.or_else(|| meeting.heading(point, chord)).unwrap_or(self.heading);
            // What is just behind, heading the same way, would take a whole turn to reach.
            let is_behind = chord.dot(self.heading) <= 0.0 && heading.dot(self.heading) > 0.5;
            let can = !is_behind && self.heading != DVec3::ZERO && meeting.holds(point, 1.0);
            return can.then(|| Travel { length: chord.length(), heading });
        };
        let (from, to) = (track.project(self.tip), track.project(point));
        let (foot, tangent) = track.evaluate(to);
        let ahead = if track.range().periodic { (to - from).rem_euclid(TAU) } else { to - from };
        (ahead > 0.0 && foot.distance(point) <= graph.tolerance)
            .then(|| Travel { length: ahead * tangent.length(), heading: tangent.normalize() })
    }

    /// The point near `start` where this spoke and `other` cross.
    pub fn crossing(&self, graph: &Graph, other: &Self, start: DVec3) -> Option<DVec3> {
        let (mut point, mut last) = (start, f64::INFINITY);
        for round in 0..24 {
            // Least squares, of which a little damping keeps a direction that nothing fixes.
            let (mut matrix, mut pull) = (DMat3::IDENTITY * 1e-10, DVec3::ZERO);
            for spoke in [self, other] {
                if let Some(track) = &spoke.track {
                    let (foot, tangent) = track.evaluate(track.project(point));
                    let tangent = tangent.normalize();
                    let across = DMat3::IDENTITY - outer(tangent, tangent);
                    (matrix, pull) = (matrix + across, pull + across * (foot - point));
                    continue;
                }
                for face in spoke.faces {
                    let (height, normal) = graph.height(face, point)?;
                    (matrix, pull) = (matrix + outer(normal, normal), pull - normal * height);
                }
            }
            let step = matrix.inverse() * pull;
            if !step.is_finite() {
                return None;
            }
            point += step;
            // Steps halve at worst, where the spokes are tangent. Else they do not cross.
            let length = step.length();
            if length < 1e-4 * graph.tolerance || (round > 2 && length > 0.7 * last) {
                break;
            }
            last = length;
        }
        Some(point)
    }
}

/// The direction of a half-edge at `point`, if that is on it and clear of its origin.
fn heading_within(graph: &Graph, half: u32, point: DVec3) -> Option<DVec3> {
    let (from, share) = (graph.point(graph.origin(half)), graph.nearest_share(half, point));
    let (foot, heading) = (share > 0.0 && share < 1.0).then(|| graph.along(half, share))?;
    (foot.distance(point) <= graph.tolerance && point.distance(from) > 2.0 * graph.tolerance)
        .then_some(heading)
}
