use std::sync::Arc;

use glam::DVec3;
use smallvec::SmallVec;

use crate::geometry::{Aabb, Curve, Interval, Surface};
use crate::topology::{BodyKind, Brep, Edge, Face, Loops, Vertex};

/// The twin of a half-edge along a free or non-manifold edge.
pub(in crate::features) const NONE: u32 = u32::MAX;

/// One face's pass along an edge. The face lies to its left.
#[derive(Clone, Copy, Debug)]
pub(in crate::features) struct Half {
    /// The face that it was made for, which may since have been merged into another.
    pub face: u32,
    pub edge: u32,
    pub reversed: bool,
    pub twin: u32,
}

/// What edits only ever add to. The ends of its edges and the loops of its faces mean nothing.
#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Stock {
    pub kind: BodyKind,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge<'static>>,
    pub faces: Vec<Face<'static>>,
    pub halves: Vec<Half>,
}

/// What edits change.
#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Links {
    pub next: Vec<u32>,
    pub origin: Vec<u32>,
    pub is_live: Vec<bool>,
    /// For each face, itself or one that it was merged into.
    pub merged: Vec<u32>,
    pub is_deleted: Vec<bool>,
    /// For each face, the half-edges that it has had.
    pub halves: Vec<SmallVec<[u32; 4]>>,
}

#[derive(Clone, Debug)]
pub(in crate::features) struct Graph {
    pub stock: Arc<Stock>,
    pub links: Links,
    /// The distance, in mm, within which two things are in one place.
    pub tolerance: f64,
}

impl Graph {
    /// `boundaries` has each face's true sense and loops. `None` if a loop is broken.
    pub fn new(brep: Brep<'static>, boundaries: &[(bool, Loops)], tolerance: f64) -> Option<Self> {
        let Brep { kind, vertices, edges, mut faces } = brep;
        let (mut halves, mut links) = (Vec::new(), Links::default());
        let mut users = vec![SmallVec::<[u32; 2]>::new(); edges.len()];
        for (face, (reversed, loops)) in (0..).zip(boundaries) {
            faces[face as usize].reversed = *reversed;
            faces[face as usize].loops = Loops::default();
            let first_of_face = halves.len() as u32;
            for uses in loops.iter() {
                let first = halves.len() as u32;
                for (step, pass) in (1..).zip(uses) {
                    users[pass.edge as usize].push(halves.len() as u32);
                    halves.push(Half {
                        face,
                        edge: pass.edge,
                        reversed: pass.reversed,
                        twin: NONE,
                    });
                    links.origin.push(edges[pass.edge as usize].ends[usize::from(pass.reversed)]);
                    links.next.push(first + step % uses.len() as u32);
                }
            }
            links.halves.push((first_of_face..halves.len() as u32).collect());
        }
        for users in &users {
            if let [a, b] = users[..]
                && halves[a as usize].reversed != halves[b as usize].reversed
            {
                (halves[a as usize].twin, halves[b as usize].twin) = (b, a);
            }
        }
        let is_joined = |(half, &next): (&Half, &u32)| {
            edges[half.edge as usize].ends[usize::from(!half.reversed)]
                == links.origin[next as usize]
        };
        if !halves.iter().zip(&links.next).all(is_joined) {
            return None;
        }
        links.is_live = vec![true; halves.len()];
        links.merged = (0..faces.len() as u32).collect();
        links.is_deleted = vec![false; faces.len()];
        let stock = Arc::new(Stock { kind, vertices, edges, faces, halves });
        Some(Self { stock, links, tolerance })
    }

    pub fn half(&self, half: u32) -> Half {
        self.stock.halves[half as usize]
    }

    pub fn twin(&self, half: u32) -> Option<u32> {
        Some(self.half(half).twin).filter(|&twin| twin != NONE)
    }

    pub fn next(&self, half: u32) -> u32 {
        self.links.next[half as usize]
    }

    pub fn origin(&self, half: u32) -> u32 {
        self.links.origin[half as usize]
    }

    pub fn head(&self, half: u32) -> u32 {
        self.origin(self.next(half))
    }

    pub fn point(&self, vertex: u32) -> DVec3 {
        self.stock.vertices[vertex as usize].point
    }

    /// The face that stands for `face` and all that were merged with it.
    pub fn root(&self, mut face: u32) -> u32 {
        while self.links.merged[face as usize] != face {
            face = self.links.merged[face as usize];
        }
        face
    }

    pub fn face_of(&self, half: u32) -> u32 {
        self.root(self.half(half).face)
    }

    /// The face on the other side of a half-edge.
    pub fn across(&self, half: u32) -> Option<u32> {
        self.twin(half).map(|twin| self.face_of(twin))
    }

    pub fn face(&self, face: u32) -> &Face<'static> {
        &self.stock.faces[face as usize]
    }

    pub fn edge_of(&self, half: u32) -> &Edge<'static> {
        &self.stock.edges[self.half(half).edge as usize]
    }

    pub fn surface(&self, face: u32) -> Option<&Surface> {
        self.face(face).surface()
    }

    pub fn is_present(&self, face: u32) -> bool {
        self.links.merged[face as usize] == face && !self.links.is_deleted[face as usize]
    }

    pub fn faces(&self) -> impl Iterator<Item = u32> {
        (0..self.stock.faces.len() as u32).filter(|&face| self.is_present(face))
    }

    pub fn halves_of(&self, face: u32) -> impl Iterator<Item = u32> + Clone {
        let all = self.links.halves[face as usize].iter().copied();
        all.filter(|&half| self.links.is_live[half as usize])
    }

    /// The faces along a face, once for each edge.
    pub fn neighbours(&self, face: u32) -> impl Iterator<Item = u32> {
        self.halves_of(face).filter_map(|half| self.across(half))
    }

    /// The half-edges of a loop, from `first` on.
    pub fn around(&self, first: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(first), move |&half| {
            Some(self.next(half)).filter(|&h| h != first)
        })
    }

    /// The first half-edge of each loop of a face.
    pub fn loops_of(&self, face: u32) -> SmallVec<[u32; 2]> {
        let mut halves: SmallVec<[u32; 16]> = self.halves_of(face).collect();
        halves.sort_unstable();
        let mut is_seen: SmallVec<[bool; 16]> = smallvec::smallvec![false; halves.len()];
        let mut firsts = SmallVec::new();
        for (place, &first) in halves.iter().enumerate() {
            if !is_seen[place] {
                firsts.push(first);
                let places = self.around(first).filter_map(|half| halves.binary_search(&half).ok());
                places.for_each(|place| is_seen[place] = true);
            }
        }
        firsts
    }

    /// The positions of the start and end of a half-edge's edge, in the edge's own direction.
    fn edge_ends(&self, half: u32) -> [DVec3; 2] {
        let [from, to] = [self.origin(half), self.head(half)].map(|vertex| self.point(vertex));
        if self.half(half).reversed { [to, from] } else { [from, to] }
    }

    /// The curve of a half-edge that is not straight, and its parameters in the direction of travel.
    pub fn stretch(&self, half: u32) -> Option<(&Curve, Interval)> {
        let curve = self.edge_of(half).curve.as_deref();
        let curve = curve.filter(|curve| !matches!(curve, Curve::Line { .. }))?;
        let [start, end] = self.edge_ends(half);
        let [from, to] = curve.span(start, end);
        let (from, to) = if self.half(half).reversed { (to, from) } else { (from, to) };
        Some((curve, Interval::new(from, to)))
    }

    /// The point a share of the way along a half-edge, and the direction of travel there.
    pub fn along(&self, half: u32, share: f64) -> (DVec3, DVec3) {
        if let Some((curve, span)) = self.stretch(half) {
            let (point, tangent) = curve.evaluate(span.lerp(share));
            return (point, (tangent * span.length()).normalize_or_zero());
        }
        let mut points = self.samples(half);
        points.push(self.point(self.head(half)));
        let at = share * (points.len() - 1) as f64;
        let step = (at as usize).min(points.len() - 2);
        let [from, to] = [points[step], points[step + 1]];
        (from.lerp(to, at - step as f64), (to - from).normalize_or_zero())
    }

    /// How far along a half-edge it comes nearest to `point`, as a share.
    pub fn nearest_share(&self, half: u32, point: DVec3) -> f64 {
        let share = match self.stretch(half) {
            Some((curve, span)) => {
                let t = curve.range().unwrap(curve.project(point), span.lerp(0.5));
                (t - span.min) / span.length()
            }
            None => {
                let [from, to] = [self.origin(half), self.head(half)].map(|end| self.point(end));
                (point - from).dot(to - from) / from.distance_squared(to)
            }
        };
        if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) }
    }

    /// Points that show the course of a half-edge, from its origin and without its head.
    pub fn samples(&self, half: u32) -> SmallVec<[DVec3; 12]> {
        let mut points = smallvec::smallvec![self.point(self.origin(half))];
        if let Some((curve, span)) = self.stretch(half) {
            points.extend(inner_samples(curve, span));
        } else if let Some(polyline) = &self.edge_of(half).polyline {
            points.extend(polyline.0.iter().copied());
            if self.half(half).reversed {
                points[1..].reverse();
            }
        }
        points
    }

    pub fn length(&self, half: u32) -> f64 {
        let points = self.samples(half);
        let heads = points.iter().skip(1).copied().chain([self.point(self.head(half))]);
        points.iter().zip(heads).map(|(from, to)| from.distance(to)).sum()
    }

    /// The box of the edges of some faces.
    pub fn bounds_of(&self, faces: &[u32]) -> Aabb {
        let halves = faces.iter().flat_map(|&face| self.halves_of(face));
        Aabb::of(halves.flat_map(|half| self.samples(half)))
    }

    /// How far `point` is outside the surface of an exact face, and the outward normal at its foot.
    ///
    /// Most points that are asked about are off the surface, where a thorough search of a spline
    /// would never end early. A wrong foot only makes a removal fail.
    pub fn height(&self, face: u32, point: DVec3) -> Option<(f64, DVec3)> {
        self.height_within(face, point, f64::INFINITY)
    }

    /// The same, searching until the foot is `near_enough`.
    pub fn height_within(&self, face: u32, point: DVec3, near_enough: f64) -> Option<(f64, DVec3)> {
        let surface = self.surface(face)?;
        let (foot, normal) = match surface {
            Surface::Plane(frame) => {
                (point - frame.z * (point - frame.origin).dot(frame.z), frame.z)
            }
            Surface::Cylinder { frame, radius } => {
                let arm = (point - frame.origin).reject_from_normalized(frame.z);
                let out = arm.normalize_or(frame.x);
                (point - arm + out * radius, out)
            }
            _ => surface.evaluate(surface.project(point, near_enough).0),
        };
        let normal = if self.face(face).reversed { -normal } else { normal };
        // Past the border of a spline the foot is not below the point.
        Some((point.distance(foot).copysign((point - foot).dot(normal)), normal))
    }
}

/// Points between the ends of a stretch, close enough to tell how it winds.
pub(in crate::features) fn inner_samples(
    curve: &Curve,
    span: Interval,
) -> impl Iterator<Item = DVec3> {
    /// In radians.
    const CONIC_STEP: f64 = 0.55;
    const MOST_STEPS: usize = 400;
    let steps = match curve {
        Curve::Circle { .. } | Curve::Ellipse { .. } => (span.length().abs() / CONIC_STEP) as usize,
        Curve::Nurbs(nurbs) => nurbs.knots().count(),
        _ => 16,
    };
    let steps = (steps + 1).clamp(2, MOST_STEPS);
    (1..steps).map(move |step| curve.point(span.lerp(step as f64 / steps as f64)))
}
