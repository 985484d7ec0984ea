//! Flat faces that look like the end of a pipe, or like a flange.

use glam::DVec3;

use super::survey::Survey;
use crate::features::feature::Mouth;
use crate::features::graph::Fold;
use crate::geometry::{Curve, Surface};

/// The wall of a pipe is at most so many times its bore, across.
const MOST_WALL: f64 = 1.7;
const LEAST_BOLTS: usize = 3;
/// A face with more holes is a perforated plate.
const MOST_BOLTS: usize = 96;

/// A loop that is one circle.
#[derive(Clone, Copy)]
struct Ring {
    centre: DVec3,
    radius: f64,
    is_hole: bool,
    is_convex: bool,
}

pub(in crate::features) fn mouths(survey: &Survey) -> Vec<Mouth> {
    survey.graph.faces().filter_map(|face| mouth(survey, face)).collect()
}

fn mouth(survey: &Survey, face: u32) -> Option<Mouth> {
    let (graph, holes) = (&survey.graph, survey.holes(face));
    let Some(Surface::Plane(_)) =
        graph.surface(face).filter(|_| (1..=MOST_BOLTS).contains(&holes.len()))
    else {
        return None;
    };
    let ring = |half: u32| match graph.edge_of(half).curve.as_deref() {
        Some(&Curve::Circle { frame, radius }) if graph.next(half) == half => {
            let (is_hole, is_convex) = (holes.contains(&half), survey.fold(half) != Fold::Concave);
            Some(Ring { centre: frame.origin, radius, is_hole, is_convex })
        }
        _ => None,
    };
    let rings: Vec<Ring> = graph.halves_of(face).filter_map(ring).collect();
    let widest = rings.iter().max_by(|a, b| a.radius.total_cmp(&b.radius))?;
    let slack = 0.01 * widest.radius;
    let (central, others): (Vec<&Ring>, Vec<&Ring>) =
        rings.iter().partition(|ring| ring.centre.distance(widest.centre) < slack);
    let bore = central.iter().find(|ring| ring.is_hole && ring.is_convex).map(|ring| ring.radius);
    let is_round = !widest.is_hole && widest.is_convex;
    let arm = |ring: &Ring| ring.centre.distance(widest.centre);
    let on_circle_of = |bolt: &Ring| {
        let is_like = |it: &&&Ring| {
            it.is_convex && (it.radius - bolt.radius).abs().max((arm(it) - arm(bolt)).abs()) < slack
        };
        let bolts = others.iter().filter(is_like);
        let off_centre = bolts.clone().map(|it| it.centre - widest.centre).sum::<DVec3>().length();
        bolts.count() >= LEAST_BOLTS
            && off_centre < 4.0 * slack
            && bolt.radius < 0.7 * widest.radius
    };
    let bolts = others.iter().find(|bolt| on_circle_of(bolt));
    let is_pipe =
        is_round && holes.len() == 1 && bore.is_some_and(|it| widest.radius < MOST_WALL * it);
    (is_pipe || bolts.is_some()).then(|| Mouth {
        centre: widest.centre,
        axis: graph.normal(face, widest.centre),
        bore,
        radius: bolts.map_or(0.0, |bolt| arm(bolt) + bolt.radius).max(widest.radius),
        has_bolts: bolts.is_some(),
        is_round,
    })
}
