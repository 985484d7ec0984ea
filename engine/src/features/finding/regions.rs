//! Hollows and protrusions: faces that hang together by one kind of edge.

use super::candidate::Candidate;
use super::gaps::gaps;
use super::survey::Survey;
use crate::features::graph::Fold;
use crate::topology::Groups;

/// A region that is not an island is tried only up to so many faces.
const MOST_FACES: usize = 200;
/// What stands between two slots looks like a rib. The slots are the likelier reading, so a
/// hollow's area counts for this share.
const HOLLOW_WEIGHT: f64 = 0.5;
/// What lies beside a rib looks like a step of two faces, and there the rib is the likelier.
const STEP_WEIGHT: f64 = 1.5;

/// The smallest first.
pub(in crate::features) fn regions(survey: &Survey) -> Vec<Candidate> {
    let mut found = islands(survey);
    for smooth_joins in [true, false] {
        for fold in [Fold::Concave, Fold::Convex] {
            let joins = |half: u32| match survey.fold(half) {
                Fold::Smooth => smooth_joins,
                other => other == fold,
            };
            let all = components(survey, joins).into_iter();
            found.extend(
                all.filter(|faces| faces.len() <= MOST_FACES && stands_out(survey, faces, fold)),
            );
        }
    }
    found.extend(gaps(survey));
    found.sort_unstable();
    found.dedup();
    let weigh = |faces: Vec<u32>| {
        let weight = match faces.len() {
            _ if has_border(survey, &faces, Fold::Concave) => 1.0,
            2 => STEP_WEIGHT,
            _ => HOLLOW_WEIGHT,
        };
        (survey.area_of(&faces) * weight, faces)
    };
    let mut weighed: Vec<(f64, Vec<u32>)> = found.into_iter().map(weigh).collect();
    weighed.sort_by(|a, b| a.0.total_cmp(&b.0));
    weighed.into_iter().map(|region| Candidate::of(region.1)).collect()
}

/// The faces that stay together across the edges for which `joins` holds, each list rising.
fn components(survey: &Survey, joins: impl Fn(u32) -> bool) -> Vec<Vec<u32>> {
    let graph = &survey.graph;
    let present: Vec<u32> = graph.faces().collect();
    let mut groups = Groups::new(graph.stock.faces.len());
    for &face in &present {
        for half in graph.halves_of(face) {
            if let Some(other) = graph.across(half).filter(|&other| other > face && joins(half)) {
                groups.join(face, other, false);
            }
        }
    }
    let mut members: Vec<(u32, u32)> =
        present.into_iter().map(|it| (groups.root(it), it)).collect();
    members.sort_unstable();
    let lists = members.chunk_by(|a, b| a.0 == b.0);
    lists.map(|list| list.iter().map(|member| member.1).collect()).collect()
}

/// What lies beyond the holes in faces, and has nothing further beyond holes of its own.
fn islands(survey: &Survey) -> Vec<Vec<u32>> {
    let graph = &survey.graph;
    let mut is_on_hole = vec![false; graph.stock.halves.len()];
    let holes = graph.faces().flat_map(|face| survey.holes(face));
    holes.flat_map(|&first| graph.around(first)).for_each(|half| is_on_hole[half as usize] = true);
    let is_shore = |half: u32| graph.twin(half).is_some_and(|twin| is_on_hole[twin as usize]);
    let mut islands = components(survey, |half| !is_on_hole[half as usize] && !is_shore(half));
    let count = islands.len();
    islands.retain(|faces| {
        let mut border = border(survey, faces);
        count > 1 && border.all(is_shore)
    });
    islands
}

/// The half-edges of rising `faces` that have another face beyond them.
fn border<'s>(survey: &'s Survey, faces: &'s [u32]) -> impl Iterator<Item = u32> + 's {
    let halves = faces.iter().flat_map(|&face| survey.graph.halves_of(face));
    halves.filter(|&half| {
        survey.graph.across(half).is_none_or(|it| faces.binary_search(&it).is_err())
    })
}

fn has_border(survey: &Survey, faces: &[u32], fold: Fold) -> bool {
    border(survey, faces).any(|half| survey.fold(half) == fold)
}

/// Whether faces that are joined by `fold` really are a hollow or a protrusion.
fn stands_out(survey: &Survey, faces: &[u32], fold: Fold) -> bool {
    let is_curved_so = |face: u32| {
        let mut creases = survey.graph.halves_of(face).map(|half| survey.crease(half));
        let Some(first) = creases.next() else { return false };
        let sense = if fold == Fold::Convex { 1.0 } else { -1.0 };
        creases.any(|it| {
            sense * (it.normals[0] - first.normals[0]).dot(it.point - first.point)
                > survey.graph.tolerance
        })
    };
    let opposite = if fold == Fold::Convex { Fold::Concave } else { Fold::Convex };
    (faces.len() > 1 || is_curved_so(faces[0])) && has_border(survey, faces, opposite)
}
