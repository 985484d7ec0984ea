//! How far each member of a body may move when it is stored.

use glam::DVec3;
use hybrep_engine::geometry::{Aabb, PointKey, point_key};
use hybrep_engine::meshing::body_bounds;
use hybrep_engine::model::Accuracy;
use hybrep_engine::topology::{BodyKind, Brep, FaceGeometry};
use rustc_hash::FxHashMap;

use super::grid::Grid;
use super::outline::{Outlines, bent};

/// A vertex takes this share of its edges' leeway. The rest is for what is derived from it.
const VERTEX_SHARE: f64 = 0.6;
/// Nothing moves by more than this share of the width of a face or triangle, so none turns over.
const WIDTH_SHARE: f64 = 1.0 / 8.0;
/// Nor by more than this share of the mean wall of a meshed solid, whose volume then holds.
const WALL_SHARE: f64 = 1.0 / 128.0;
/// Features below this share of the precision are noise, and are not protected.
const FLOOR_SHARE: f64 = 1.0 / 256.0;
/// The share of its leeway that is left to geometry which has been rounded before.
const SETTLED_SHARE: f64 = 1e-4;

/// The leeway of one member.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    size: f64,
    /// Whether it has been rounded before, and must now stay where it is.
    settled: bool,
    /// What `f64` can tell apart at this body's distance from the origin.
    resolution: f64,
}

impl Room {
    /// How far it may move, in mm.
    pub fn limit(self) -> f64 {
        (self.size * if self.settled { SETTLED_SHARE } else { 1.0 }).max(self.resolution)
    }

    #[must_use]
    pub fn times(self, share: f64) -> Self {
        Self { size: self.size * share, ..self }
    }

    #[must_use]
    pub fn at_most(self, size: f64) -> Self {
        Self { size: self.size.min(size), ..self }
    }

    /// The grid that suits any point that has not been rounded.
    pub fn grid(self) -> Grid {
        Grid::within(self.size.max(self.resolution))
    }

    /// Grids to try, the likeliest first. The last suits any point.
    pub fn grids(self) -> impl Iterator<Item = Grid> + Clone {
        let (usual, finest) = (self.grid(), Grid::within(self.limit()));
        let coarser = (1..=if self.settled { 3 } else { 0 }).map(move |up| usual.shifted(up));
        let finer = (finest.level()..usual.level()).rev().map(Grid::new);
        std::iter::once(usual).chain(coarser).chain(finer)
    }

    /// The first of [`Self::grids`] that suits all of `points`.
    pub fn grid_for(self, points: &[DVec3]) -> Grid {
        let limit = if self.settled { self.resolution } else { self.limit() };
        let suits = |grid: &Grid| points.iter().all(|&at| grid.snap(at).distance(at) <= limit);
        self.grids().find(suits).unwrap_or_else(|| Grid::within(self.limit()))
    }
}

/// The leeway of every member of a body.
pub struct Allowance {
    pub outlines: Outlines,
    pub bounds: Aabb,
    whole: Room,
    faces: Vec<f64>,
    edges: Vec<f64>,
    points: FxHashMap<PointKey, Leeway>,
}

#[derive(Clone, Copy)]
struct Leeway {
    /// In any direction.
    free: f64,
    /// Within the exact faces and curves that it lies on.
    sliding: f64,
}

impl Allowance {
    pub fn new(brep: &Brep, accuracy: Option<Accuracy>, precision: f64, settled: bool) -> Self {
        let lone = Aabb::of(brep.vertices.iter().map(|vertex| vertex.point));
        let bounds = body_bounds(brep).union(lone);
        let far = bounds.centre().abs().max_element() + bounds.diagonal();
        let resolution = (far * 1e-13).max(1e-18);
        let size = (precision * bounds.diagonal()).max(resolution);
        let mut allowance = Self {
            outlines: Outlines::new(brep),
            bounds,
            whole: Room { size, settled, resolution },
            faces: Vec::with_capacity(brep.faces.len()),
            edges: vec![size; brep.edges.len()],
            points: FxHashMap::default(),
        };
        let slack = accuracy.map_or(VERTEX_SHARE * size, |accuracy| accuracy.slack);
        let slack = slack
            .min(wall(brep, bounds.centre()).map_or(slack, |wall| (WALL_SHARE * wall).max(size)));
        allowance.guard_edges(brep, slack);
        allowance.guard_triangles(brep, slack);
        allowance
    }

    /// The same leeway for `some` of the body's members. `faces` are the body's in their order, and
    /// `edges` pairs each of theirs with the body's.
    #[must_use]
    pub fn for_some(
        mut self,
        some: &Brep,
        faces: impl Iterator<Item = u32>,
        edges: impl Iterator<Item = (u32, u32)>,
    ) -> Self {
        let mut own_edges = vec![0.0; some.edges.len()];
        edges.for_each(|(own, edge)| own_edges[own as usize] = self.edges[edge as usize]);
        // A point must not slide off a face that is not among them.
        let lines = some.edges.iter().filter(|edge| edge.curve.is_none());
        for &point in lines.flat_map(|edge| &edge.polyline).flat_map(|line| &line.0) {
            self.points.entry(point_key(point)).and_modify(|it| it.sliding = it.free);
        }
        let faces = faces.map(|face| self.faces[face as usize]).collect();
        Self { outlines: Outlines::new(some), faces, edges: own_edges, ..self }
    }

    fn guard_edges(&mut self, brep: &Brep, slack: f64) {
        let (size, floor) = (self.whole.size, FLOOR_SHARE * self.whole.size);
        let mut slides = vec![slack; brep.edges.len()];
        let mut is_exact: Vec<bool> = brep.edges.iter().map(|edge| edge.curve.is_some()).collect();
        for face in &brep.faces {
            if face.surface().is_none() {
                self.faces.push(size);
                continue;
            }
            let narrow = (WIDTH_SHARE * self.outlines.width(brep, face)).max(floor);
            self.faces.push(size.min(narrow));
            for edge in face.loops.uses().iter().map(|pass| pass.edge as usize) {
                self.edges[edge] = self.edges[edge].min(narrow);
                slides[edge] = slides[edge].min(narrow);
                is_exact[edge] = true;
            }
        }
        for (index, edge) in brep.edges.iter().enumerate() {
            let [start, end] = brep.end_points(edge);
            if start != end {
                // An arc whose ends swap or meet becomes a full turn, however short it was.
                let floor = if bent(edge).is_some() { 0.0 } else { floor };
                self.edges[index] = self.edges[index].min((start.distance(end) / 4.0).max(floor));
            }
            let exact = VERTEX_SHARE * self.edges[index];
            let free = if is_exact[index] { exact } else { slack };
            let inner = edge.polyline.as_deref().map_or(&[][..], |polyline| &polyline.0);
            let at = |place: usize| inner.get(place).copied().unwrap_or(end);
            for (place, &point) in inner.iter().enumerate() {
                let before = place.checked_sub(1).map_or(start, at);
                let side = point.distance(before).min(point.distance(at(place + 1)));
                let sliding = slides[index].min((WIDTH_SHARE * side).max(floor));
                self.confine(point, Leeway { free: free.min(sliding), sliding });
            }
            for point in [start, end] {
                self.confine(point, Leeway { free, sliding: free });
            }
        }
    }

    fn guard_triangles(&mut self, brep: &Brep, slack: f64) {
        let floor = self.whole.size / 16.0;
        for face in &brep.faces {
            let FaceGeometry::Meshed(set) = &face.geometry else { continue };
            let mut heights = vec![f64::INFINITY; set.points.len()];
            for triangle in &set.triangles {
                let [a, b, c] = triangle.map(|point| set.points[point as usize]);
                let base = a.distance(b).max(b.distance(c)).max(c.distance(a));
                let height = (b - a).cross(c - a).length() / base;
                for &point in triangle {
                    heights[point as usize] = heights[point as usize].min(height);
                }
            }
            for (&point, height) in set.points.iter().zip(heights) {
                let free = slack.min((WIDTH_SHARE * height).max(floor));
                self.confine(point, Leeway { free, sliding: free });
            }
        }
    }

    fn confine(&mut self, point: DVec3, leeway: Leeway) {
        let known = self.points.entry(point_key(point)).or_insert(leeway);
        known.free = known.free.min(leeway.free);
        known.sliding = known.sliding.min(leeway.sliding);
    }

    /// For the vertices of exact faces, where nothing is small.
    pub fn usual(&self) -> Room {
        self.whole.times(VERTEX_SHARE)
    }

    pub fn face(&self, face: usize) -> Room {
        self.whole.at_most(self.faces[face])
    }

    pub fn edge(&self, edge: usize) -> Room {
        self.whole.at_most(self.edges[edge])
    }

    /// For a vertex or a point of a polyline or triangle set. Equal points have equal room.
    pub fn point(&self, point: DVec3) -> Room {
        let leeway = self.points.get(&point_key(point));
        leeway.map_or(self.usual(), |leeway| Room { size: leeway.free, ..self.whole })
    }

    /// For a point of a polyline, as long as it stays on its curve and its exact faces.
    pub fn sliding(&self, point: DVec3) -> Room {
        let leeway = self.points.get(&point_key(point));
        leeway.map_or(self.usual(), |leeway| Room { size: leeway.sliding, ..self.whole })
    }

    /// How far a point of a hybrid edge may lie from where its stored curve puts it.
    pub fn bead(&self, edge: usize, point: DVec3) -> f64 {
        self.sliding(point).limit().max(2.0 * self.edge(edge).limit())
    }
}

/// Twice the volume over the area, for a solid that is all triangles.
fn wall(brep: &Brep, centre: DVec3) -> Option<f64> {
    let (mut area, mut volume) = (0.0, 0.0);
    for face in &brep.faces {
        let FaceGeometry::Meshed(set) = &face.geometry else { return None };
        for triangle in &set.triangles {
            let [a, b, c] = triangle.map(|point| set.points[point as usize]);
            let cross = (b - a).cross(c - a);
            (area, volume) = (area + cross.length() / 2.0, volume + cross.dot(a - centre) / 6.0);
        }
    }
    (brep.kind == BodyKind::Solid && area > 0.0).then(|| 2.0 * volume.abs() / area)
}
