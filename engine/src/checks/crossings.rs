//! Where the loops of a face cross, and how deeply.

use glam::DVec3;

use super::defect::{Member, Worst};
use crate::geometry::{Aabb, distance_to_segment};
use crate::meshing::{Limits, curve_points};
use crate::spatial::BoxTree;
use crate::topology::{Brep, EdgeUse, Face};

/// In degrees.
const ANGLE: f64 = 3.0;
/// No chord is longer than this share of the face's diagonal, so that a depth is found within it.
const LONGEST_CHORD: f64 = 0.005;
/// Only so many crossings of a face are measured.
const MOST_CROSSINGS: usize = 64;

/// A point of a loop, from which a chord of this edge leads to the next.
#[derive(Clone, Copy)]
struct Knot {
    point: DVec3,
    edge: u32,
}

/// A loop and one of its chords.
type Place = (usize, usize);

/// The depth is the furthest that a stretch which is cut off gets from what it crosses.
pub(super) fn deepest_crossing(brep: &Brep, face: &Face) -> Option<Worst> {
    let ends =
        face.loops.uses().iter().flat_map(|it| brep.end_points(&brep.edges[it.edge as usize]));
    let limits = Limits::by_angle(ANGLE, Aabb::of(ends).diagonal());
    let coarse: Vec<Vec<Knot>> = face.loops.iter().map(|uses| knots(brep, uses, &limits)).collect();
    let size = Aabb::of(coarse.iter().flatten().map(|knot| knot.point)).diagonal();
    let loops: Vec<Vec<Knot>> = coarse.iter().map(|it| divided(it, LONGEST_CHORD * size)).collect();
    let crossings = crossings(&loops, face);

    let mut worst = Worst::default();
    for &([(one, first), (other, second)], position) in &crossings {
        let depth = if one == other {
            let (lobe, rest) = cut(&loops[one], &[first, second]);
            furthest(&lobe, &[&[position], &rest[..], &[position]].concat())
        } else {
            let between = crossings.iter().filter(|it| [it.0[0].0, it.0[1].0] == [one, other]);
            let depth = |side: usize, own: usize, crossed: usize| {
                let marks: Vec<usize> = between.clone().map(|it| it.0[side].1).collect();
                let whole = loops[crossed].iter().chain(&loops[crossed][..1]).map(|it| it.point);
                furthest(&cut(&loops[own], &marks).0, &whole.collect::<Vec<_>>())
            };
            depth(0, one, other).max(depth(1, other, one))
        };
        worst.offer(depth, position, Member::Edge(loops[one][first].edge));
    }
    worst.other.map(|_| worst)
}

fn knots(brep: &Brep, uses: &[EdgeUse], limits: &Limits) -> Vec<Knot> {
    let mut knots = Vec::new();
    for pass in uses {
        let mut edge = brep.edges[pass.edge as usize].borrowed();
        // A hybrid edge's polyline is too coarse to tell a depth.
        edge.polyline.take_if(|_| edge.curve.is_some());
        let sample = |curve, stretch| curve_points(curve, stretch, limits);
        let points = brep.pass_points((&edge, pass.reversed), sample);
        knots.extend(points.into_iter().map(|point| Knot { point, edge: pass.edge }));
    }
    knots
}

fn divided(knots: &[Knot], longest: f64) -> Vec<Knot> {
    let chords = knots.iter().zip(knots.iter().cycle().skip(1));
    let pieces = chords.flat_map(|(&Knot { point, edge }, next)| {
        let count = ((point.distance(next.point) / longest).ceil() as usize).max(1);
        (0..count)
            .map(move |at| Knot { point: point.lerp(next.point, at as f64 / count as f64), edge })
    });
    pieces.collect()
}

/// Pairs of chords, the earlier first, and where they cross.
fn crossings(loops: &[Vec<Knot>], face: &Face) -> Vec<([Place; 2], DVec3)> {
    /// Chords on a curved surface miss each other by up to this share of their length.
    const MISS: f64 = 0.05;
    let places: Vec<Place> =
        (0..loops.len()).flat_map(|it| (0..loops[it].len()).map(move |at| (it, at))).collect();
    let chord = |(it, at): Place| [at, (at + 1) % loops[it].len()].map(|at| loops[it][at].point);
    let region = |place: Place| {
        let ends @ [from, to] = chord(place);
        Aabb::of(ends).widened(MISS * from.distance(to))
    };
    let tree = BoxTree::new(places.iter().map(|&place| region(place)));
    let mut found = Vec::new();
    for (index, &own) in places.iter().enumerate() {
        tree.overlapping(region(own), &mut |later| {
            let ([p, q], [r, s]) = (chord(own), chord(places[later]));
            let edges = [own, places[later]].map(|(it, at)| loops[it][at].edge);
            let is_seam = edges[0] == edges[1] && face.loops.is_seam(edges[0]);
            if later <= index || q == r || s == p || is_seam || found.len() == MOST_CROSSINGS {
                return;
            }
            let (normal, offset) = ((q - p).cross(s - r), r - p);
            let shares =
                [s - r, q - p].map(|it| offset.cross(it).dot(normal) / normal.length_squared());
            let miss = offset.dot(normal.normalize()).abs();
            if shares.iter().all(|share| (-1e-9..1.0 - 1e-9).contains(share))
                && miss <= MISS * p.distance(q).max(r.distance(s))
            {
                found.push(([own, places[later]], p.lerp(q, shares[0])));
            }
        });
    }
    found
}

/// The points of a loop that is cut in some chords: all but its longest stretch, and that.
fn cut(knots: &[Knot], marks: &[usize]) -> (Vec<DVec3>, Vec<DVec3>) {
    let (mut marks, count) = (marks.to_vec(), knots.len());
    marks.sort_unstable();
    marks.push(marks[0] + count);
    let points =
        |from: usize, to: usize| (from + 1..=to).map(|at| knots[at % count].point).collect();
    let stretches = marks.windows(2).map(|pair| (pair[0], pair[1]));
    let length = |&(from, to): &(usize, usize)| -> f64 {
        (from..to).map(|at| knots[at % count].point.distance(knots[(at + 1) % count].point)).sum()
    };
    let (from, to) = stretches.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
    (points(to, from + count), points(from, to))
}

fn furthest(points: &[DVec3], path: &[DVec3]) -> f64 {
    /// Longer stretches are thinned.
    const MOST_POINTS: usize = 400;
    let distance = |&point: &DVec3| {
        path.windows(2).map(|it| distance_to_segment(point, it[0], it[1])).reduce(f64::min)
    };
    points.iter().step_by(points.len() / MOST_POINTS + 1).filter_map(distance).fold(0.0, f64::max)
}
