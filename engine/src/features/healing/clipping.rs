//! Finds where the spokes round an opening meet.

use std::f64::consts::TAU;

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::meeting::Meeting;
use super::rim::Rim;
use super::spoke::{Root, Spoke, Travel};
use crate::features::graph::Graph;
use crate::features::kinds::Obstacle;
use crate::geometry::Aabb;

/// A ring with more spokes would take long, and close by luck if at all.
const MOST_SPOKES: usize = 200;
/// How many wrong turns the search may take on one ring.
const DETOURS: usize = 40;
/// Joining the two ends of a broken edge is the likelier way, so its length counts for less.
const BRIDGE_WEIGHT: f64 = 0.1;

/// Where every spoke ends.
pub(super) struct Closure {
    /// Those of the rim, then the new ones.
    pub spokes: Vec<Spoke>,
    /// For each spoke, its junction and the length that it gains. None if it was only tried.
    pub arrivals: Vec<Option<(usize, f64)>>,
    pub junctions: Vec<DVec3>,
}

/// One way to close the face between two spokes.
#[derive(Clone, Copy)]
struct Ear {
    cost: f64,
    junction: usize,
    travels: [f64; 2],
    /// The spoke that takes their place, unless they are the ends of one edge.
    successor: Option<usize>,
}

struct Search<'a> {
    graph: &'a Graph,
    rim: &'a Rim,
    region: Aabb,
    closure: Closure,
    ears: FxHashMap<[usize; 2], SmallVec<[Ear; 2]>>,
    steps_left: usize,
}

/// Closes each ring, with every new vertex inside `region`.
pub(super) fn close(graph: &Graph, rim: &Rim, region: Aabb) -> Result<Closure, Obstacle> {
    let arrivals = vec![None; rim.spokes.len()];
    let closure = Closure { spokes: rim.spokes.clone(), arrivals, junctions: Vec::new() };
    let mut search =
        Search { graph, rim, region, closure, ears: FxHashMap::default(), steps_left: 0 };
    for ring in &rim.rings {
        let is_idle = |&spoke: &usize| {
            let [before, after] = rim.spokes[spoke].faces;
            rim.class(before) == rim.class(after)
        };
        search.steps_left = ring.len() + DETOURS;
        if ring.len() > MOST_SPOKES || ring.iter().any(is_idle) || !search.clip(ring) {
            return Err(Obstacle::NoMeeting);
        }
    }
    Ok(search.closure)
}

impl Search<'_> {
    /// Tries the shortest extension first, and backs out of dead ends.
    fn clip(&mut self, ring: &[usize]) -> bool {
        if ring.len() < 2 {
            return ring.is_empty();
        }
        let mut choices = Vec::new();
        for place in 0..ring.len() {
            let pair = [ring[place], ring[(place + 1) % ring.len()]];
            if !self.ears.contains_key(&pair) {
                let ears = self.ears_of(pair);
                self.ears.insert(pair, ears);
            }
            choices.extend(self.ears[&pair].iter().map(|&ear| (ear, place, pair)));
        }
        choices.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        for (ear, place, pair) in choices {
            let Some(left) = self.steps_left.checked_sub(1) else { break };
            self.steps_left = left;
            let others = (2..ring.len()).map(|step| ring[(place + step) % ring.len()]);
            if self.clip(&others.chain(ear.successor).collect::<Vec<_>>()) {
                for (spoke, travel) in pair.into_iter().zip(ear.travels) {
                    self.closure.arrivals[spoke] = Some((ear.junction, travel));
                }
                return true;
            }
        }
        false
    }

    fn ears_of(&mut self, pair: [usize; 2]) -> SmallVec<[Ear; 2]> {
        let [first, second] = pair.map(|spoke| self.closure.spokes[spoke].clone());
        let faces = [first.faces[0], second.faces[1]];
        if self.rim.class(faces[0]) == self.rim.class(faces[1]) {
            return self.bridge(pair).into_iter().collect();
        }
        let (graph, mut ears) = (self.graph, SmallVec::new());
        let mut found: SmallVec<[DVec3; 2]> = SmallVec::new();
        for start in [first.tip, second.tip] {
            let is_there = [&first, &second].iter().all(|it| self.travel(it, start).is_some());
            let point = if is_there { Some(start) } else { first.crossing(graph, &second, start) };
            let Some(point) = point.filter(|&point| self.region.including(point) == self.region)
            else {
                continue;
            };
            if found.iter().any(|known| known.distance(point) <= graph.tolerance) {
                continue;
            }
            found.push(point);
            let (Some(a), Some(b)) = (self.travel(&first, point), self.travel(&second, point))
            else {
                continue;
            };
            let junction = self.add_junction(point);
            for heading in onward(Meeting { graph, faces }, point, [a.heading, b.heading]) {
                let (root, size) = (Root::Junction(junction), self.rim.length);
                self.closure.spokes.push(Spoke::new(graph, root, faces, (point, heading), size));
                self.closure.arrivals.push(None);
                ears.push(Ear {
                    cost: a.length.abs() + b.length.abs(),
                    junction,
                    travels: [a.length, b.length],
                    successor: Some(self.closure.spokes.len() - 1),
                });
            }
        }
        ears
    }

    /// Runs one of two spokes between the same surfaces on to the tip of the other.
    fn bridge(&mut self, pair: [usize; 2]) -> Option<Ear> {
        /// Of the angle between a spoke and the opposite of the one that it runs into.
        const LEAST_COSINE: f64 = 0.95;
        let spokes = pair.map(|spoke| &self.closure.spokes[spoke]);
        let (mover, length) = if spokes[0].root == Root::Seed(pair[1]) {
            let track = spokes[0].track.as_ref();
            if track.is_some_and(|track| !track.range().periodic) {
                return None;
            }
            (0, track.map_or(self.rim.length, |track| TAU * track.evaluate(0.0).1.length()))
        } else {
            // An edge that grows saves making a new one.
            let is_edge = spokes.map(|spoke| matches!(spoke.root, Root::Edge(_)));
            let movers = if is_edge[0] || !is_edge[1] { [0, 1] } else { [1, 0] };
            movers.into_iter().find_map(|mover| {
                let target = spokes[1 - mover];
                let Travel { length, heading } = self.travel(spokes[mover], target.tip)?;
                let cos = -heading.dot(target.heading);
                let is_free = [heading, target.heading].contains(&DVec3::ZERO);
                let overlaps = length < 0.0 && is_edge == [true; 2];
                ((is_free || cos > LEAST_COSINE) && !overlaps).then_some((mover, length))
            })?
        };
        let junction = self.add_junction(spokes[1 - mover].tip);
        let travels = if mover == 0 { [length, 0.0] } else { [0.0, length] };
        Some(Ear { cost: BRIDGE_WEIGHT * length.abs(), junction, travels, successor: None })
    }

    /// A way longer than the whole rim goes the wrong way round a circle.
    fn travel(&self, spoke: &Spoke, point: DVec3) -> Option<Travel> {
        spoke.travel(self.graph, point).filter(|travel| travel.length <= self.rim.length)
    }

    fn add_junction(&mut self, point: DVec3) -> usize {
        self.closure.junctions.push(point);
        self.closure.junctions.len() - 1
    }
}

/// The ways in which an edge between two faces can leave the point where spokes along them arrive.
fn onward(meeting: Meeting, point: DVec3, [first, second]: [DVec3; 2]) -> SmallVec<[DVec3; 2]> {
    /// A corner whose sine is above this is not reflex.
    const STRAIGHT: f64 = -0.05;
    let Some(direction) = meeting.direction(point) else { return smallvec![DVec3::ZERO] };
    let [before, after] = meeting.faces.map(|face| meeting.graph.normal(face, point));
    let sines = |way: DVec3| [way.cross(first).dot(before), second.cross(way).dot(after)];
    let sum = |way: DVec3| sines(way).iter().sum::<f64>();
    let best = if sum(direction) >= 0.0 { direction } else { -direction };
    // Two reflex faces would cross each other. One may be, and then either way can be right.
    let is_clear = sines(best).iter().all(|&sine| sine > STRAIGHT) && sum(best) > -2.0 * STRAIGHT;
    if is_clear { smallvec![best] } else { smallvec![best, -best] }
}
