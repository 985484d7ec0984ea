//! From the places where spokes meet to an edit of the graph.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::clipping::Closure;
use super::meeting::spline;
use super::opening::Opening;
use super::rim::Rim;
use super::spoke::{Root, Spoke};
use crate::features::graph::{Edit, Graph, Half};
use crate::features::kinds::Obstacle;
use crate::geometry::Curve;
use crate::topology::{Edge, Groups, Vertex};

/// An edit, with what it adds to the stock.
#[derive(Default)]
pub(in crate::features) struct Plan {
    vertices: Vec<Vertex>,
    edges: Vec<Edge<'static>>,
    halves: Vec<Half>,
    pub edit: Edit,
    /// The faces that touch the opening.
    pub hosts: Vec<u32>,
    /// The vertices that it makes, removes or relies on.
    pub touched: Vec<u32>,
}

/// An edge between two patches, or between a patch and a deleted face.
pub(super) struct Border<'g> {
    /// Its ends are vertices of the graph or the plan.
    pub edge: Edge<'g>,
    /// The classes of the patches along it, and whether each runs against it.
    pub sides: [Option<(u32, bool)>; 2],
    /// The neighbour's half-edge, if it is on the rim.
    pub rim: Option<u32>,
}

/// The half-edges of one edge that arrive at a junction and leave it.
struct Arm {
    junction: u32,
    arriving: u32,
    leaving: u32,
}

struct Planner<'g, 'a> {
    graph: &'g Graph,
    rim: &'a Rim,
    closure: &'a Closure,
    /// Junctions are one where the edge between them has no length.
    groups: Groups,
    vertices: FxHashMap<u32, u32>,
    arms: Vec<Arm>,
    borders: Vec<Border<'g>>,
    plan: Plan,
}

impl Plan {
    pub(super) fn new<'g>(
        graph: &'g Graph,
        opening: &Opening,
        rim: &Rim,
        closure: &Closure,
    ) -> Result<(Self, Vec<Border<'g>>), Obstacle> {
        let groups = Groups::new(closure.junctions.len());
        let (vertices, arms, borders, plan) = Default::default();
        let mut planner = Planner { graph, rim, closure, groups, vertices, arms, borders, plan };
        planner.delete(opening);
        planner.grow().and_then(|()| planner.link()).ok_or(Obstacle::NoMeeting)?;
        let first = graph.stock.halves.len() as u32;
        planner.plan.edit.added_halves = first..first + planner.plan.halves.len() as u32;
        planner.plan.hosts = rim.hosts(graph);
        Ok((planner.plan, planner.borders))
    }

    pub(super) fn point(&self, graph: &Graph, vertex: u32) -> DVec3 {
        match (vertex as usize).checked_sub(graph.stock.vertices.len()) {
            Some(new) => self.vertices[new].point,
            None => graph.point(vertex),
        }
    }

    /// Whether it only drops loops, and so cannot make any cross.
    pub fn is_cap(&self) -> bool {
        self.edit.nexts.is_empty()
    }

    /// Adds to the stock and makes the edit.
    pub fn commit(self, graph: &mut Graph) -> Edit {
        let stock = Arc::make_mut(&mut graph.stock);
        stock.vertices.extend(self.vertices);
        stock.edges.extend(self.edges);
        stock.halves.extend(self.halves);
        graph.apply(&self.edit);
        self.edit
    }
}

impl<'g> Planner<'g, '_> {
    fn delete(&mut self, opening: &Opening) {
        let graph = self.graph;
        let own = opening.faces.iter().flat_map(|&face| graph.halves_of(face));
        self.plan.touched.extend(own.clone().map(|half| graph.origin(half)));
        self.plan.edit.deleted_faces.clone_from(&opening.faces);
        self.plan.edit.deleted_halves = own.chain(self.rim.halves.iter().copied()).collect();
        for &half in &self.rim.halves {
            let (from, to) = (graph.origin(half), graph.head(half));
            let reversed = graph.half(half).reversed;
            let ends = if reversed { [to, from] } else { [from, to] };
            let edge = Edge { ends, ..graph.edge_of(half).borrowed() };
            let side = (self.rim.class(graph.face_of(half)), !reversed);
            self.borders.push(Border { edge, sides: [Some(side), None], rim: Some(half) });
        }
    }

    fn grow(&mut self) -> Option<()> {
        let Closure { spokes, arrivals, .. } = self.closure;
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for (index, (spoke, &arrival)) in spokes.iter().zip(arrivals).enumerate() {
            let Some((to, ahead)) = arrival else { continue };
            let (from, behind) = match spoke.root {
                Root::Edge(inward) => {
                    old.push((spoke, inward, to as u32, ahead));
                    continue;
                }
                Root::Seed(other) if other > index => arrivals[other]?,
                Root::Seed(_) => continue,
                Root::Junction(from) => (from, 0.0),
            };
            if behind + ahead == 0.0 {
                self.groups.join(from as u32, to as u32, false);
            } else {
                new.push((spoke, [from as u32, to as u32], [behind, ahead]));
            }
        }
        for &(_, inward, junction, _) in old.iter().filter(|spoke| spoke.3 == 0.0) {
            self.vertices.entry(self.groups.root(junction)).or_insert(self.graph.head(inward));
        }
        for &(spoke, inward, junction, travel) in &old {
            let far = old.iter().find(|other| Some(other.1) == self.graph.twin(inward));
            // Both ends may be cut back, but not past each other.
            if far.is_some_and(|far| {
                far.3.max(travel) < 0.0
                    && -far.3 - travel >= self.graph.length(inward) - self.graph.tolerance
            }) {
                return None;
            }
            self.extend(spoke, inward, junction, travel)?;
        }
        for (spoke, junctions, travels) in new {
            let ends = junctions.map(|junction| self.vertex_at(junction));
            let [forward, backward] = self.add_edge(spoke, ends, travels)?;
            self.arms.push(Arm { junction: junctions[0], arriving: backward, leaving: forward });
            self.arms.push(Arm { junction: junctions[1], arriving: forward, leaving: backward });
        }
        Some(())
    }

    /// Takes the end of an edge of the body to a junction.
    fn extend(&mut self, spoke: &Spoke, inward: u32, junction: u32, travel: f64) -> Option<()> {
        let graph = self.graph;
        let (outward, tip, end) =
            (graph.twin(inward)?, graph.head(inward), self.vertex_at(junction));
        let edge = graph.edge_of(inward);
        let is_endless = matches!(
            edge.curve.as_deref(),
            None | Some(Curve::Line { .. } | Curve::Circle { .. } | Curve::Ellipse { .. })
        );
        if travel > 0.0 && !is_endless {
            let [forward, backward] = self.add_edge(spoke, [tip, end], [0.0, travel])?;
            self.plan.edit.nexts.extend([[inward, forward], [backward, outward]]);
            self.arms.push(Arm { junction, arriving: forward, leaving: backward });
            return Some(());
        }
        self.arms.push(Arm { junction, arriving: inward, leaving: outward });
        if tip != end {
            if travel == 0.0 {
                return None;
            }
            self.plan.edit.origins.push([outward, end]);
            // How far it can be cut back depends on where its other end is.
            self.plan.touched.extend((travel < 0.0).then(|| graph.origin(inward)));
            let is_against = (travel > 0.0) == graph.half(inward).reversed;
            let ends = if is_against { [end, tip] } else { [tip, end] };
            self.add_border(Edge { ends, ..edge.borrowed() }, spoke, is_against);
        }
        Some(())
    }

    /// Makes an edge along a spoke, which reaches so far behind its tip and ahead. Returns the
    /// half-edges that run with it and against it.
    fn add_edge(&mut self, spoke: &Spoke, ends: [u32; 2], travels: [f64; 2]) -> Option<[u32; 2]> {
        let graph = self.graph;
        let curve = spoke.track.clone().or_else(|| {
            let leg = |side: usize, sense: f64| {
                let (start, end) =
                    ((spoke.tip, spoke.heading * sense), self.plan.point(graph, ends[side]));
                if travels[side] == 0.0 {
                    return Some(vec![start]);
                }
                spoke.meeting(graph).trace(start, end, 2.0 * self.rim.length)
            };
            let behind = leg(0, -1.0)?.into_iter().skip(1).rev().map(|(point, way)| (point, -way));
            spline(&behind.chain(leg(1, 1.0)?).collect::<Vec<_>>())
        })?;
        let edge = Edge { source: 0, ends, curve: Some(Cow::Owned(curve)), polyline: None };
        let id = (graph.stock.edges.len() + self.plan.edges.len()) as u32;
        let forward = (graph.stock.halves.len() + self.plan.halves.len()) as u32;
        let [right, left] = spoke.faces;
        self.plan.halves.extend([
            Half { face: left, edge: id, reversed: false, twin: forward + 1 },
            Half { face: right, edge: id, reversed: true, twin: forward },
        ]);
        self.plan.edit.origins.extend([[forward, ends[0]], [forward + 1, ends[1]]]);
        self.plan.edges.push(edge.clone());
        self.add_border(edge, spoke, false);
        Some([forward, forward + 1])
    }

    fn add_border(&mut self, edge: Edge<'g>, spoke: &Spoke, is_against: bool) {
        let [right, left] = spoke.faces.map(|face| self.rim.class(face));
        let sides = [Some((left, is_against)), Some((right, !is_against))];
        self.borders.push(Border { edge, sides, rim: None });
    }

    fn vertex_at(&mut self, junction: u32) -> u32 {
        let root = self.groups.root(junction);
        *self.vertices.entry(root).or_insert_with(|| {
            let vertex = (self.graph.stock.vertices.len() + self.plan.vertices.len()) as u32;
            self.plan
                .vertices
                .push(Vertex { source: 0, point: self.closure.junctions[root as usize] });
            self.plan.touched.push(vertex);
            vertex
        })
    }

    /// At each junction, leads each face from the edge that it arrives by to the one that it leaves by.
    fn link(&mut self) -> Option<()> {
        let (graph, known) = (self.graph, self.graph.stock.halves.len());
        let face = |half: u32| match (half as usize).checked_sub(known) {
            Some(new) => self.plan.halves[new].face,
            None => graph.half(half).face,
        };
        let mut leaving = FxHashMap::default();
        for arm in &self.arms {
            let key = (self.groups.root(arm.junction), self.rim.class(face(arm.leaving)));
            if leaving.insert(key, arm.leaving).is_some() {
                return None;
            }
        }
        for arm in &self.arms {
            let from = face(arm.arriving);
            let next = leaving.remove(&(self.groups.root(arm.junction), self.rim.class(from)))?;
            self.plan.edit.nexts.push([arm.arriving, next]);
            self.plan.edit.merges.extend((from != face(next)).then(|| [from, face(next)]));
        }
        Some(())
    }
}
