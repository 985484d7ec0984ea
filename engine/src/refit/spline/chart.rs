//! The ways to give a face's points their parameters, likeliest first.

use std::collections::VecDeque;

use glam::{DVec2, DVec3};

use super::flatten::Membrane;
use super::outline::{between_rails, turns};
use crate::geometry::{Frame, sides};
use crate::refit::leeway::Leeway;
use crate::refit::patch::{Patch, angle};

/// A face is seen from one side if no normal is more than about 70° from the view.
const LEAST_FACING: f64 = 0.35;
/// A second border that is this share of the first is likelier the end of a tube than a hole.
const TUBE_END: f64 = 0.3;
/// A face whose border is this many times its width is a strip, which may curl or coil.
const STRIP: f64 = 60.0;
/// A border that turns by less than about 10° has no corner there.
const LEAST_CORNER: f64 = 0.17;

/// Parameters for each point of a patch, counter-clockwise as it is seen from outside.
pub(in crate::refit) struct Chart {
    pub(super) uv: Vec<DVec2>,
    pub(super) layout: Layout,
    /// On a tube, u goes once round from 0 to 1.
    pub(super) seam: Option<Seam>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    /// The parameters are coordinates in this plane.
    Projected(Frame),
    /// Angles are kept, and the border falls where it may.
    Conformal,
    /// The border runs along straight lines.
    Railed,
}

/// How a tube closes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Seam {
    Smooth,
    Creased,
}

enum Way {
    Projected,
    Conformal,
    Railed(Vec<usize>),
    Tube(Layout),
}

impl Chart {
    /// The parameters of `points`, all on the same turn of a tube.
    pub(super) fn near<const N: usize>(&self, points: [u32; N]) -> [DVec2; N] {
        let mut places = points.map(|point| self.uv[point as usize]);
        if self.seam.is_some() {
            let first = places[0].x;
            places.iter_mut().for_each(|place| place.x -= (place.x - first).round());
        }
        places
    }
}

/// Each chart is worked out only when it is asked for.
pub(in crate::refit) fn charts<'a>(
    patch: &'a Patch,
    leeway: &Leeway,
) -> impl Iterator<Item = Chart> + 'a {
    let sharp = leeway.angle;
    ways(patch, sharp).into_iter().filter_map(move |way| match way {
        Way::Projected => projected(patch),
        Way::Conformal => conformal(patch),
        Way::Railed(corners) => {
            Some(Chart { uv: between_rails(patch, &corners)?, layout: Layout::Railed, seam: None })
        }
        Way::Tube(layout) => tube(patch, layout, sharp),
    })
}

fn ways(patch: &Patch, sharp: f64) -> Vec<Way> {
    let Some(border) = patch.borders.first() else { return Vec::new() };
    let turns = turns(patch, border);
    let mut sharpest: Vec<usize> = (0..border.len()).collect();
    sharpest.sort_by(|&a, &b| turns[b].total_cmp(&turns[a]));
    let railed = |count: usize| {
        let mut corners = sharpest.get(..count)?.to_vec();
        corners.sort_unstable();
        (turns[sharpest[count - 1]] > LEAST_CORNER).then_some(Way::Railed(corners))
    };
    let corners = turns.iter().filter(|&&turn| turn > sharp).count();
    let is_four_sided = corners == 4 && turns.iter().all(|&turn| turn > -sharp);
    let mut counts = [4, 3, 2];
    counts.sort_by_key(|count| corners.abs_diff(*count));
    let mut ways = vec![Way::Projected, Way::Conformal];
    ways.extend(counts.into_iter().filter_map(railed));
    let is_strip = patch.length(border) > STRIP * patch.width();
    if (is_four_sided || is_strip) && ways.len() > 2 {
        ways[..3].rotate_right(1);
    }
    if let Some(second) = patch.borders.get(1) {
        let is_likely = patch.length(second) > TUBE_END * patch.length(border);
        let is_notched = turns.iter().any(|turn| turn.abs() > sharp);
        let mut tubes = [Layout::Railed, Layout::Conformal];
        tubes.rotate_left(usize::from(is_notched));
        let place = if is_likely { 0 } else { 2 };
        ways.splice(place..place, tubes.map(Way::Tube));
    }
    ways
}

/// The two points of `places` that are about furthest apart.
fn extremes(places: impl Iterator<Item = DVec3> + Clone) -> Option<[(usize, DVec3); 2]> {
    let furthest = |from: DVec3| {
        places
            .clone()
            .enumerate()
            .max_by(|a, b| a.1.distance_squared(from).total_cmp(&b.1.distance_squared(from)))
    };
    let first = furthest(places.clone().next()?)?;
    Some([first, furthest(first.1)?])
}

fn projected(patch: &Patch) -> Option<Chart> {
    let normals = (0..patch.points().len() as u32).map(|point| patch.normal(point));
    let view =
        patch.triangles.iter().map(|&t| patch.vector_area(t)).sum::<DVec3>().try_normalize()?;
    if !normals.clone().all(|normal| normal.dot(view) > LEAST_FACING || normal == DVec3::ZERO) {
        return None;
    }
    let plane = Frame::new(patch.point(0), view, DVec3::X);
    let flat = |frame: &Frame| {
        patch.points().iter().map(|&point| frame.to_local(point).truncate()).collect()
    };
    let seen: Vec<DVec2> = flat(&plane);
    let frame = Frame::new(plane.origin, view, plane.radial(grain(patch, &seen).to_angle()));
    Some(Chart { uv: flat(&frame), layout: Layout::Projected(frame), seam: None })
}

fn conformal(patch: &Patch) -> Option<Chart> {
    let border = &patch.borders[0];
    let pins =
        extremes(border.iter().map(|&point| patch.point(point)))?.map(|(index, _)| border[index]);
    let places = Membrane::new(patch, usize::MAX).conformal(&pins, |_| [0.0; 3])?;
    let along = grain(patch, &places);
    let uv =
        places.iter().map(|place| DVec2::new(place.dot(along), along.perp_dot(*place))).collect();
    Some(Chart { uv, layout: Layout::Conformal, seam: None })
}

/// The direction that the first border follows most, or crosses squarely. Knot lines along it waste
/// least.
fn grain(patch: &Patch, places: &[DVec2]) -> DVec2 {
    let ring = patch.borders[0].iter().map(|&point| places[point as usize]);
    let steps = ring.clone().zip(ring.cycle().skip(1)).map(|(from, to)| to - from);
    let sum: DVec2 =
        steps.map(|step| DVec2::from_angle(4.0 * step.to_angle()) * step.length()).sum();
    DVec2::from_angle(sum.to_angle() / 4.0)
}

fn tube(patch: &Patch, layout: Layout, sharp: f64) -> Option<Chart> {
    let (membrane, shifts) = (Membrane::new(patch, 2), cut(patch)?);
    let shift = |triangle: usize| shifts.get(triangle).copied().unwrap_or_default();
    let crease = crease(patch, sharp);
    let start = crease.unwrap_or(patch.borders[0][0]);
    let mut uv = if layout == Layout::Conformal {
        membrane.conformal(&[start], shift)?
    } else {
        let (mut us, mut vs) = (vec![None; membrane.count()], vec![None; membrane.count()]);
        us[start as usize] = Some(0.0);
        for (border, height) in patch.borders.iter().zip([0.0, 1.0]) {
            border.iter().for_each(|&point| vs[point as usize] = Some(height));
        }
        let (u, v) = (membrane.harmonic(&us, shift)?, membrane.harmonic(&vs, |_| [0.0; 3])?);
        u.into_iter().zip(v).map(DVec2::from).collect()
    };
    uv.iter_mut().for_each(|place| place.x = place.x.rem_euclid(1.0));
    Some(Chart {
        uv,
        layout,
        seam: Some(if crease.is_some() { Seam::Creased } else { Seam::Smooth }),
    })
}

/// The point of the first border at which the surface folds most, if it does so sharply, as at the
/// trailing edge of a wing.
fn crease(patch: &Patch, sharp: f64) -> Option<u32> {
    let mut folds = vec![0.0_f64; patch.points().len()];
    for (&triangle, others) in patch.triangles.iter().zip(patch.neighbours()) {
        for (side, other) in sides(triangle).into_iter().zip(others) {
            let Some(other) = other.map(|other| patch.triangles[other as usize]) else { continue };
            let fold = angle(patch.vector_area(triangle), patch.vector_area(other));
            folds[side[0] as usize] = folds[side[0] as usize].max(fold);
        }
    }
    let fold = |point: &u32| folds[*point as usize];
    let sharpest = patch.borders[0].iter().copied().max_by(|a, b| fold(a).total_cmp(&fold(b)));
    // Coarse triangles lean, and so can meet at twice the angle on a smooth surface.
    sharpest.filter(|point| fold(point) > 2.0 * sharp)
}

/// A chain of triangles from the first border to the second, as a whole turn added to those of
/// their corners that lie past it.
fn cut(patch: &Patch) -> Option<Vec<[f64; 3]>> {
    let neighbours = patch.neighbours();
    let on_border = |which: usize| {
        let first = [patch.borders[which][0], patch.borders[which][1]];
        let side = |triangle: &[u32; 3]| sides(*triangle).iter().position(|side| *side == first);
        patch
            .triangles
            .iter()
            .enumerate()
            .find_map(|(index, triangle)| Some((index, side(triangle)?)))
    };
    let ((start, entry), (goal, exit)) = (on_border(0)?, on_border(1)?);
    // For each triangle, the side by which the way to the goal leaves it.
    let mut exits = vec![None; patch.triangles.len()];
    exits[goal] = Some(exit);
    let mut queue = VecDeque::from([goal]);
    while let Some(triangle) = queue.pop_front() {
        for other in neighbours[triangle].into_iter().flatten().map(|other| other as usize) {
            if exits[other].is_none() {
                exits[other] =
                    neighbours[other].iter().position(|&back| back == Some(triangle as u32));
                queue.push_back(other);
            }
        }
    }
    let mut shifts = vec![[0.0; 3]; patch.triangles.len()];
    let (mut triangle, mut entry) = (start, entry);
    loop {
        let exit = exits[triangle]?;
        // Going in by a side, its end is on the right; going out, its start is.
        shifts[triangle][(entry + 1) % 3] = 1.0;
        shifts[triangle][exit] = 1.0;
        if triangle == goal {
            return Some(shifts);
        }
        let next = neighbours[triangle][exit]? as usize;
        entry = neighbours[next].iter().position(|&back| back == Some(triangle as u32))?;
        triangle = next;
    }
}
