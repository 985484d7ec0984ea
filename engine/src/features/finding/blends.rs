//! Gathers strips that run on from each other, and the corners between them, into blends.

use super::candidate::Candidate;
use super::strip::Strip;
use super::survey::Survey;
use crate::features::graph::Fold;
use crate::features::healing::Opening;
use crate::features::kinds::Kind;
use crate::geometry::Surface;
use crate::topology::Groups;

/// A face with more than this many times the square of a strip's width is no corner of it.
const MOST_CORNER_AREA: f64 = 5.0;
/// How often the widest strip's width and height its neighbours may be extended by.
const REACH: f64 = 2.5;

pub(in crate::features) struct Blend {
    pub candidate: Candidate,
    pub is_convex: bool,
    /// Judged by its areas and angles.
    pub volume: f64,
}

/// The smallest first, since a small blend rolls over a larger one.
pub(in crate::features) fn blends(survey: &Survey) -> Vec<Blend> {
    let graph = &survey.graph;
    let mut groups = Groups::new(graph.stock.faces.len());
    let mut members = Vec::new();
    for (face, strip) in graph.faces().filter_map(|face| Some((face, survey.strip(face)?))) {
        members.push(face);
        for half in graph.halves_of(face) {
            let Some(other) = graph.across(half).filter(|_| is_end(survey, strip, half)) else {
                continue;
            };
            let is_joined = match survey.strip(other) {
                Some(next) => {
                    graph.twin(half).is_some_and(|twin| is_end(survey, next, twin))
                        && runs_on(strip, next, survey.fold(half))
                }
                None => is_corner(survey, strip, half, other),
            };
            if is_joined {
                groups.join(face, other, false);
                members.push(other);
            }
        }
        for other in graph.halves_of(face).filter_map(|half| opposite(survey, half)) {
            if strip.kind == Kind::Chamfer
                && survey.strip(other).is_some()
                && graph.are_alike(face, other)
            {
                groups.join(face, other, false);
            }
        }
    }
    let mut members: Vec<(u32, u32)> =
        members.into_iter().map(|it| (groups.root(it), it)).collect();
    members.sort_unstable();
    members.dedup();
    let gathered = members.chunk_by(|a, b| a.0 == b.0);
    let mut blends: Vec<Blend> =
        gathered.filter_map(|group| blend(survey, group.iter().map(|it| it.1).collect())).collect();
    let size = |blend: &Blend| blend.candidate.size.unwrap_or_default();
    blends.sort_by(|a, b| size(a).total_cmp(&size(b)));
    blends
}

/// Whether a strip ends at `half`, rather than runs along it.
fn is_end(survey: &Survey, strip: &Strip, half: u32) -> bool {
    let graph = &survey.graph;
    strip
        .rails
        .is_none_or(|rails| rails.iter().all(|&rail| graph.across(rail) != graph.across(half)))
        && (strip.kind != Kind::Fillet
            || survey.fold(half) != Fold::Smooth
            || bends_along(survey, strip, half))
}

/// Whether a smooth edge goes across a fillet: the normal turns along it as the fillet does.
fn bends_along(survey: &Survey, strip: &Strip, half: u32) -> bool {
    let (graph, face) = (&survey.graph, survey.graph.face_of(half));
    let Some(surface) = graph.surface(face).filter(|surface| surface.is_analytic()) else {
        return graph.length(half) < 2.0 * strip.width;
    };
    let crease = survey.crease(half);
    match surface {
        Surface::Cylinder { frame, .. } => crease.tangent.dot(frame.z).abs() < 0.95,
        Surface::Torus { frame, .. } => {
            let round = frame.z.cross(crease.point - frame.origin).normalize_or_zero();
            crease.tangent.dot(round).abs() < 0.95
        }
        _ => true,
    }
}

fn runs_on(strip: &Strip, next: &Strip, fold: Fold) -> bool {
    let ratio = strip.size().max(next.size()) / strip.size().min(next.size());
    let is_alike = match strip.kind {
        Kind::Fillet => fold == Fold::Smooth || ratio < 1.1,
        _ => ratio < 2.0,
    };
    strip.kind == next.kind && strip.is_convex == next.is_convex && is_alike
}

/// Whether `face`, beyond the end `half` of a strip, is where that turns, branches or runs out.
fn is_corner(survey: &Survey, strip: &Strip, half: u32, face: u32) -> bool {
    let is_flat = matches!(survey.graph.surface(face), Some(Surface::Plane(_)));
    let size = strip.width.max(strip.size());
    strip.kind == Kind::Fillet
        && !is_flat
        && survey.fold(half) == Fold::Smooth
        && survey.area(face) < MOST_CORNER_AREA * size * size
}

/// The face that touches that of `half` only at its origin, where four faces meet.
fn opposite(survey: &Survey, half: u32) -> Option<u32> {
    let graph = &survey.graph;
    graph.across(graph.next(graph.twin(half)?))
}

fn blend(survey: &Survey, faces: Vec<u32>) -> Option<Blend> {
    /// A longer run that fails whole would fail piece by piece too.
    const MOST_SINGLED: usize = 12;
    let strips: Vec<(u32, &Strip)> =
        faces.iter().filter_map(|&face| Some((face, survey.strip(face)?))).collect();
    let first = strips.first()?.1;
    let whole = opening(survey, faces.clone());
    let caps = caps(survey, &whole);
    let mut openings = vec![whole];
    if !caps.is_empty() {
        openings.push(opening(survey, faces.iter().copied().chain(caps).collect()));
    }
    if (2..=MOST_SINGLED).contains(&faces.len()) {
        let is_sharp = |face: &&(u32, &Strip)| {
            let mut ends = survey.graph.halves_of(face.0).filter(|&it| is_end(survey, face.1, it));
            ends.all(|half| survey.fold(half) != Fold::Smooth)
        };
        openings.extend(strips.iter().filter(is_sharp).map(|strip| opening(survey, vec![strip.0])));
    }
    // The section of a fillet is about a third of the triangle over its chord.
    let share = if first.kind == Kind::Fillet { 1.0 / 3.0 } else { 1.0 };
    let volume = |&(face, strip): &(u32, &Strip)| share * survey.area(face) * strip.height() / 2.0;
    let size = strips.iter().map(|strip| strip.1.size()).reduce(f64::min);
    Some(Blend {
        is_convex: first.is_convex,
        volume: strips.iter().map(volume).sum(),
        candidate: Candidate { openings, kind: Some(first.kind), size },
    })
}

fn opening(survey: &Survey, faces: Vec<u32>) -> Opening {
    let strips = || faces.iter().filter_map(|&face| survey.strip(face));
    let rails = strips().filter_map(|strip| strip.rails).collect();
    let reach = strips().map(|strip| REACH * (strip.width + strip.height())).fold(0.0, f64::max);
    Opening { rails, reach: Some(reach), ..Opening::of(faces) }
}

/// The slivers that close off a blend where it stops short of the end of its edge.
fn caps(survey: &Survey, opening: &Opening) -> Vec<u32> {
    let graph = &survey.graph;
    let is_cap = |strip: &Strip, face: u32| {
        !opening.holds(face)
            && graph.halves_of(face).count() <= 4
            && survey.area(face) < strip.width * (strip.width + strip.height())
    };
    let of_strip = |(face, strip): (u32, &Strip)| -> Vec<u32> {
        let ends = graph.halves_of(face).filter(|&half| is_end(survey, strip, half));
        ends.filter_map(|half| graph.across(half)).filter(|&end| is_cap(strip, end)).collect()
    };
    let strips = opening.faces.iter().filter_map(|&face| Some((face, survey.strip(face)?)));
    strips.flat_map(of_strip).collect()
}
