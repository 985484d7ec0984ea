//! Whether one face is a stretch of a fillet or chamfer.

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::strip::Strip;
use super::survey::Survey;
use crate::features::graph::{Crease, Fold};
use crate::features::kinds::Kind;
use crate::geometry::Surface;

/// A face with more edges is not looked at pair by pair.
const MOST_EDGES: usize = 40;
/// In degrees. Supports that turn by more meet far off, if at all.
const FILLET_TURNS: [f64; 2] = [4.0, 140.0];
/// In degrees: along each side of a chamfer, and along both.
const CHAMFER_SIDE_TURNS: [f64; 2] = [8.0, 80.0];
const MOST_CHAMFER_TURN: f64 = 115.0;
/// One support of a chamfer is at least this many times as wide, or it is just another face.
const LEAST_SUPPORT_WIDTHS: f64 = 2.0;

impl Survey {
    /// Peeling is serial, so this takes the first look at each face beforehand.
    pub fn look_ahead(&self) {
        let present: Vec<u32> = self.graph.faces().collect();
        present.par_iter().with_min_len(64).for_each(|&face| {
            self.strip(face);
            self.holes(face);
        });
    }

    pub(super) fn strip(&self, face: u32) -> Option<&Strip> {
        self.known_strip(face).get_or_init(|| Strip::of(self, face)).as_ref()
    }
}

impl Strip {
    fn of(survey: &Survey, face: u32) -> Option<Self> {
        let graph = &survey.graph;
        let halves: SmallVec<[u32; 8]> = graph.halves_of(face).take(MOST_EDGES + 1).collect();
        let is_sphere = matches!(graph.surface(face), Some(Surface::Sphere { .. }));
        if halves.len() > MOST_EDGES
            || is_sphere
            || !survey.holes(face).is_empty() && is_plane(survey, face)
        {
            return None;
        }
        let creases: SmallVec<[(u32, Crease); 8]> =
            halves.iter().map(|&half| (half, survey.crease(half))).collect();
        let rails: SmallVec<[_; 8]> =
            creases.iter().filter(|(_, crease)| may_be_rail(graph.surface(face), crease)).collect();
        let pairs = rails.iter().flat_map(|a| rails.iter().map(move |b| (*a, *b)));
        let strips = pairs.filter_map(|(a, b)| Self::between(survey, face, a, b));
        let best = strips.min_by(|a, b| {
            (a.kind != Kind::Fillet)
                .cmp(&(b.kind != Kind::Fillet))
                .then(a.size().total_cmp(&b.size()))
        });
        best.or_else(|| Self::corner(survey, face, &creases))
    }

    fn between(survey: &Survey, face: u32, a: &(u32, Crease), b: &(u32, Crease)) -> Option<Self> {
        /// Of the angle between the rails.
        const LEAST_COSINE: f64 = 0.8;
        /// Of the angle by which the way across leans along the rails.
        const MOST_SINE: f64 = 0.3;
        let (graph, (first, near), (second, far)) = (&survey.graph, a, b);
        let supports = [graph.across(*first)?, graph.across(*second)?];
        if near.fold() != far.fold() || supports[0] == supports[1] || supports.contains(&face) {
            return None;
        }
        let (point, tangent) = graph.along(*second, graph.nearest_share(*second, near.point));
        let (way, width) = (point - near.point).normalize_and_length();
        if -tangent.dot(near.tangent) < LEAST_COSINE
            || way.dot(near.tangent).abs() > MOST_SINE
            || way.dot(near.inward()) <= 0.0
            || width <= graph.tolerance
        {
            return None;
        }
        let normals = [near.normals[1], graph.normal(supports[1], point)];
        let turn = normals[0].angle_between(normals[1]);
        let is_convex = (normals[1] - normals[0]).dot(way) > 0.0;
        // From each rail into its support.
        let aways = [normals[0].cross(-near.tangent), normals[1].cross(-tangent)];
        let sides = [(supports[0], near.point, aways[0]), (supports[1], point, aways[1])];
        let kind = if near.fold() == Fold::Smooth {
            let is_flatter = |side: usize| {
                let (support, point, away) = sides[side];
                let beyond = graph.normal(support, point + away * width / 4.0);
                beyond.angle_between(normals[side]) < 0.8 * turn / 4.0
            };
            (is_within(turn, FILLET_TURNS) && is_flatter(0) && is_flatter(1))
                .then_some(Kind::Fillet)?
        } else {
            let is_wide = |&(support, point, away): &(u32, DVec3, DVec3)| {
                reaches(survey, support, point, away, LEAST_SUPPORT_WIDTHS * width)
            };
            let total = (near.turn + far.turn).abs().to_degrees();
            (total < MOST_CHAMFER_TURN && sides.iter().any(is_wide)).then_some(Kind::Chamfer)?
        };
        Some(Self { kind, is_convex, rails: Some([*first, *second]), width, turn })
    }

    /// A small triangle that cuts off a corner.
    fn corner(survey: &Survey, face: u32, creases: &[(u32, Crease)]) -> Option<Self> {
        /// Its largest neighbour has at least so many times its area.
        const LEAST_AREAS: f64 = 4.0;
        let [(_, first), ..] = creases else { return None };
        let is_bevel = |(_, crease): &(u32, Crease)| {
            crease.fold() == first.fold() && is_within(crease.turn.abs(), CHAMFER_SIDE_TURNS)
        };
        let is_larger = |other: u32| survey.area(other) > LEAST_AREAS * survey.area(face);
        let is_corner = creases.len() == 3
            && creases.iter().all(is_bevel)
            && survey.graph.neighbours(face).any(is_larger);
        is_corner.then(|| Self {
            kind: Kind::Chamfer,
            is_convex: first.fold() == Fold::Convex,
            rails: None,
            width: (2.0 * survey.area(face)).sqrt(),
            turn: std::f64::consts::FRAC_PI_2,
        })
    }
}

fn is_plane(survey: &Survey, face: u32) -> bool {
    matches!(survey.graph.surface(face), Some(Surface::Plane(_)))
}

/// Whether an edge lies as the side of a blend on that surface would.
fn may_be_rail(surface: Option<&Surface>, crease: &Crease) -> bool {
    const ALIGNED: f64 = 0.95;
    let is_smooth = crease.fold() == Fold::Smooth;
    let is_bevel = is_within(crease.turn.abs(), CHAMFER_SIDE_TURNS);
    match surface {
        Some(Surface::Plane(_) | Surface::Cone { .. }) => is_bevel,
        Some(Surface::Cylinder { frame, .. }) => {
            is_smooth && crease.tangent.dot(frame.z).abs() > ALIGNED
        }
        Some(Surface::Torus { frame, .. }) => {
            let round = frame.z.cross(crease.point - frame.origin).normalize_or_zero();
            is_smooth && crease.tangent.dot(round).abs() > ALIGNED
        }
        _ => is_smooth || is_bevel,
    }
}

/// Whether a face reaches further than `distance` from `point`, in direction `away`.
fn reaches(survey: &Survey, face: u32, point: DVec3, away: DVec3, distance: f64) -> bool {
    let mut points = survey.graph.halves_of(face).flat_map(|half| survey.graph.samples(half));
    points.any(|sample| (sample - point).dot(away) > distance)
}

fn is_within(radians: f64, [least, most]: [f64; 2]) -> bool {
    (least..=most).contains(&radians.to_degrees())
}
