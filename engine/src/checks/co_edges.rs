//! Each edge as its own curve has it, and as each of its faces does.

use bevy_ecs::component::Component;
use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::parameter_curves::ParameterCurves;
use super::profile::Profile;
use crate::geometry::{Curve, Interval, Surface};
use crate::topology::{Brep, Edge, Face};

/// In radians.
const CONIC_STEP: f64 = 0.27;
const LEAST_STEPS: usize = 4;
const MOST_STEPS: usize = 24;

pub(super) type Points = SmallVec<[DVec3; 2]>;

/// What the tests of gaps measure on a body.
#[derive(Clone, Component, Debug)]
pub struct CoEdges {
    /// Points along each edge, from the foot of its first vertex to that of its last.
    pub(super) edges: Vec<Points>,
    /// The length of each edge, which the chords between those points fall short of.
    lengths: Vec<f64>,
    /// For each face, one for each pass of its loops. A meshed face has none.
    pub(super) faces: Vec<Vec<CoEdge>>,
}

/// It runs as its edge does.
#[derive(Clone, Debug)]
pub(super) struct CoEdge {
    /// Its nearest point to each of the edge's.
    pub points: Points,
    /// Its nearest points to the edge's vertices.
    pub co_vertices: [DVec3; 2],
    /// The furthest that the edge is from the surface, and where.
    pub off_surface: (f64, DVec3),
}

impl CoEdges {
    /// Samples a body, precisely enough for `profile`.
    pub fn new(brep: &Brep, curves: Option<&ParameterCurves>, profile: &Profile) -> Self {
        let mut is_on_curved = vec![false; brep.edges.len()];
        let is_curved = |face: &&Face| !matches!(face.surface(), Some(Surface::Plane(_)));
        let passes = brep.faces.iter().filter(|it| curves.is_some() || is_curved(it));
        let passes = passes.flat_map(|face| face.loops.uses());
        passes.for_each(|pass| is_on_curved[pass.edge as usize] = true);
        let all = brep.edges.par_iter().zip(is_on_curved).with_min_len(64);
        let sampled = |(edge, is_fine)| {
            let (points, bent) = (sample(brep, edge, is_fine), brep.bent_stretch(edge));
            let exact = bent.map(|(curve, stretch)| curve.length([stretch.min, stretch.max]));
            (exact.unwrap_or_else(|| chord_length(&points)), points)
        };
        let (lengths, edges): (Vec<f64>, Vec<Points>) = all.map(sampled).unzip();

        let near_enough = profile.least_gap() / 4.0;
        let of_face = |face: &Face| {
            let Some(surface) = face.surface() else { return Vec::new() };
            let co_edge = |(place, edge): (usize, u32)| {
                let (own, points) = (&brep.edges[edge as usize], &edges[edge as usize]);
                let [start, end] = brep.end_points(own);
                let mut targets = SmallVec::<[DVec3; 16]>::from_slice(&[start]);
                targets.extend(points.iter().copied().chain([end]));
                let mut feet = feet(surface, &targets, near_enough);
                let gaps = points.iter().zip(&feet[1..]).map(|(&it, foot)| (foot.distance(it), it));
                let off_surface = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                if let Some(all) = curves.and_then(|it| it.0.get(&[face.source, own.source])) {
                    let earlier = face.loops.uses()[..place].iter().filter(|it| it.edge == edge);
                    let curve = all.iter().cycle().nth(earlier.count());
                    feet = curve.map_or(feet, |curve| curve.follow(&targets, near_enough));
                }
                let last = feet.len() - 1;
                let (points, co_vertices) = (feet[1..last].into(), [feet[0], feet[last]]);
                CoEdge { points, co_vertices, off_surface }
            };
            face.loops.uses().iter().map(|pass| pass.edge).enumerate().map(co_edge).collect()
        };
        let faces = brep.faces.par_iter().with_max_len(32).map(of_face).collect();
        Self { edges, lengths, faces }
    }

    pub(super) fn length(&self, edge: u32) -> f64 {
        self.lengths[edge as usize]
    }

    pub(super) fn middle(&self, edge: u32) -> DVec3 {
        let points = &self.edges[edge as usize];
        points[(points.len() - 1) / 2].midpoint(points[points.len() / 2])
    }
}

pub(super) fn chord_length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

pub(super) fn ends(points: &[DVec3]) -> [DVec3; 2] {
    [points[0], points[points.len() - 1]]
}

/// The ends of a straight edge tell all, unless it `is_fine`.
fn sample(brep: &Brep, edge: &Edge, is_fine: bool) -> Points {
    let [start, end] = brep.end_points(edge);
    let straight = if is_fine { LEAST_STEPS } else { 1 };
    let along = |steps: usize, at: &dyn Fn(f64) -> DVec3| {
        (0..=steps).map(|step| at(step as f64 / steps as f64)).collect()
    };
    let Some(curve) = edge.curve.as_deref() else {
        return match &edge.polyline {
            Some(inner) => [&[start][..], &inner.0, &[end]].concat().into(),
            None => along(straight, &|share| start.lerp(end, share)),
        };
    };
    let [from, to] = curve.span(start, end);
    let fit = |steps: usize| steps.clamp(LEAST_STEPS, MOST_STEPS).next_multiple_of(2);
    let steps = match curve {
        Curve::Line { .. } => straight,
        Curve::Circle { .. } | Curve::Ellipse { .. } => {
            fit(((to - from) / CONIC_STEP).ceil() as usize)
        }
        Curve::Nurbs(nurbs) => fit(nurbs.knots().count()),
        _ => MOST_STEPS,
    };
    along(steps, &|share| curve.point(Interval::new(from, to).lerp(share)))
}

fn feet(surface: &Surface, targets: &[DVec3], near_enough: f64) -> Vec<DVec3> {
    let mut last = None;
    let foot = |&target: &DVec3| {
        if let Surface::Plane(frame) = surface {
            return target - frame.z * (target - frame.origin).dot(frame.z);
        }
        let onward = last.map(|last| surface.project_near(target, last));
        let found = onward.filter(|it| it.1 <= near_enough).unwrap_or_else(|| {
            let afresh = surface.project(target, near_enough);
            onward.filter(|it| it.1 < afresh.1).unwrap_or(afresh)
        });
        last = Some(found.0);
        surface.point(found.0)
    };
    targets.iter().map(foot).collect()
}
