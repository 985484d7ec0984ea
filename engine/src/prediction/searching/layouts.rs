//! The ways in which a boundary could be read, before any is tried.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::truth::Truth;
use crate::prediction::recipe::{MOST_SIDES, Method, Recipe};
use crate::prediction::restoring::{Outline, normal_of};

/// A boundary that turns by more than about 15° has a corner.
const COS_CORNER: f64 = 0.966;
/// Surfaces within about 3° of each other along an edge are tangent.
const COS_TANGENT: f64 = 0.9986;
/// A face that is anywhere steeper than this cosine to its mean plane is no height field over it.
const COS_STEEP: f64 = 0.15;
/// So many edges are tried for the direction of a fill.
const MOST_DIRECTIONS: usize = 16;

/// Recipes with the smallest net and no pins, the likeliest first.
pub(super) fn layouts(outline: &Outline, truth: &Truth, has_one_loop: bool) -> Vec<Recipe> {
    let tangents = tangents(outline, truth);
    let sided = |method: Method, (start, sides): (u32, Vec<u32>)| Recipe {
        start,
        sides,
        tangents: tangents.clone(),
        ..Recipe::new(method)
    };
    let mut layouts = Vec::new();
    let turns = if has_one_loop { turns(outline) } else { Vec::new() };
    let corners = turns.iter().filter(|turn| turn.0 < COS_CORNER).count();
    let between = |count: usize| sides_between(&turns[..count], outline.0.len() as u32);
    if turns.len() >= 4 && corners <= 4 {
        layouts.push(sided(Method::Coons, between(4)));
    }
    if turns.len() >= 3 && corners <= 3 {
        // The sharpest corner, which the first side starts at, becomes the fourth.
        let (start, sides) = between(3);
        layouts.push(sided(Method::Coons, (start, [sides, vec![0]].concat())));
    }
    if turns.len() >= 2 && corners <= 2 {
        let (start, sides) = between(2);
        layouts.push(sided(Method::Coons, (start, vec![sides[0], 0, sides[1], 0])));
    }
    let is_low = |up: DVec3| {
        truth.samples.iter().all(|it| it.normal == DVec3::ZERO || it.normal.dot(up) > COS_STEEP)
    };
    if let Some(start) = snuggest(outline)
        .filter(|&start| outline.mean_plane(start).is_some_and(|plane| is_low(plane.z)))
    {
        layouts.insert(0, Recipe { start, ..Recipe::new(Method::Plane) });
        if (5..=MOST_SIDES).contains(&corners) {
            layouts.push(sided(Method::Gregory, between(corners)));
        }
        layouts.push(sided(Method::Fill, (start, Vec::new())));
    }
    layouts
}

fn tangents(outline: &Outline, truth: &Truth) -> Vec<u32> {
    let traces = (0..).zip(&outline.0).filter(|(_, trace)| {
        trace.neighbour.is_some_and(|neighbour| {
            let mut points =
                [1, 2, 3].into_iter().map(|quarter| trace.points[trace.points.len() * quarter / 4]);
            points.all(|point| {
                truth.foot(point).1.dot(normal_of(neighbour, point)).abs() > COS_TANGENT
            })
        })
    });
    traces.map(|(pass, _)| pass).collect()
}

/// The cosine of the turn at the start of each pass, the sharpest first.
fn turns(outline: &Outline) -> Vec<(f64, u32)> {
    let turn = |pass: usize| {
        let (before, after) = (
            &outline.0[(pass + outline.0.len() - 1) % outline.0.len()].points,
            &outline.0[pass].points,
        );
        // The last chord ends at a vertex, which may lie off the curve.
        let arrives = (before[before.len() - 2] - before[before.len() - 3]).normalize_or_zero();
        (arrives.dot((after[2] - after[1]).normalize_or_zero()), pass as u32)
    };
    let mut turns: Vec<_> = (0..outline.0.len()).map(turn).collect();
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    turns
}

/// The first of `corners`, and the number of passes from each to the next round the loop.
fn sides_between(corners: &[(f64, u32)], passes: u32) -> (u32, Vec<u32>) {
    let start = corners[0].1;
    let mut marks: Vec<u32> =
        corners.iter().map(|corner| (corner.1 + passes - start) % passes).chain([passes]).collect();
    marks.sort_unstable();
    (start, marks.windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// The pass along which the boundary has the smallest box. A short one would turn with rounding.
fn snuggest(outline: &Outline) -> Option<u32> {
    let half = |pass: u32| {
        let points = &outline.0[pass as usize].points;
        points[0].distance(points[points.len() / 2])
    };
    let mut passes: Vec<u32> = (0..outline.0.len() as u32).collect();
    passes.sort_by(|&a, &b| half(b).total_cmp(&half(a)));
    let longest = half(passes[0]);
    let area = |pass: u32| {
        let plane = outline.mean_plane(pass)?;
        let flat = outline.chords().step_by(8).map(|[point, _]| plane.to_local(point).xy());
        let (min, max) = flat.fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), at| {
            (min.min(at), max.max(at))
        });
        Some(((max - min).element_product(), pass))
    };
    let tried =
        passes.into_iter().take(MOST_DIRECTIONS).filter(|&pass| half(pass) >= 0.25 * longest);
    tried.filter_map(area).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pass)| pass)
}
