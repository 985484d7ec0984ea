//! The first guess at a surface: a bicubic net, and where the boundary lies in its parameters.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::outline::{CHORDS, Outline, Side};
use crate::geometry::{Equations, Frame, Knots};
use crate::prediction::recipe::Recipe;

/// A fill reaches past its face by this share of the face's box on each side.
const MARGIN: f64 = 0.05;
/// The weights of a side's ends, which must not move, and of its straightness, which only settles
/// control points that no chord reaches.
const END_WEIGHT: f64 = 1e3;
const STRAIGHT_WEIGHT: f64 = 1e-3;

/// The control points that weigh at one place, each with its value and its slopes in u and v.
pub(super) type Terms = [(usize, DVec3); 16];

pub(in crate::prediction) struct Base {
    pub knots: [Knots; 2],
    /// With v running fastest.
    pub net: Vec<DVec3>,
    /// For each point of each pass, its place in the unit square.
    pub places: Vec<Vec<DVec2>>,
    /// About how long the square is in u and v.
    pub size: DVec2,
    /// For a fill, the plane with the square's first corner as its origin. A patch has none, and its
    /// border is final.
    pub plane: Option<Frame>,
}

fn knots(recipe: &Recipe) -> Option<[Knots; 2]> {
    let [u, v] = recipe.spans.map(|spans| Knots::clamped(3, spans as usize + 3).ok());
    Some([u?, v?])
}

/// Where each control point weighs most, from 0 to 1.
pub(super) fn nodes(knots: &Knots) -> Vec<f64> {
    knots.values()[1..]
        .windows(3)
        .take(knots.count())
        .map(|near| near.iter().sum::<f64>() / (3.0 * knots.range().max))
        .collect()
}

/// The factors of three values at `nodes` that give their second derivative.
pub(super) fn bend(nodes: &[f64]) -> [f64; 3] {
    let (before, after) = (nodes[1] - nodes[0], nodes[2] - nodes[1]);
    [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after]
        .map(|factor| 2.0 * factor / (before + after))
}

impl Base {
    /// The bilinearly blended patch between the splines that follow four sides.
    pub fn coons(outline: &Outline, recipe: &Recipe) -> Option<Self> {
        let (knots, sides) = (knots(recipe)?, outline.sides(recipe.start, &recipe.sides));
        let border = |side: usize| {
            let mut controls = follow(&sides[side], &knots[side % 2])?;
            if side >= 2 {
                controls.reverse();
            }
            Some(controls)
        };
        let [bottom, right, top, left] = [border(0)?, border(1)?, border(2)?, border(3)?];
        let [us, vs] = knots.each_ref().map(nodes);
        let [last_u, last_v] = [us.len() - 1, vs.len() - 1];
        let control = |(i, j): (usize, usize)| match (i, j) {
            (_, 0) => bottom[i],
            (0, _) => left[j],
            _ if j == last_v => top[i],
            _ if i == last_u => right[j],
            _ => {
                let across = |i: usize| bottom[i] * (1.0 - vs[j]) + top[i] * vs[j];
                across(i)
                    + (left[j] - across(0)) * (1.0 - us[i])
                    + (right[j] - across(last_u)) * us[i]
            }
        };
        let net =
            (0..=last_u).flat_map(|i| (0..=last_v).map(move |j| (i, j))).map(control).collect();
        let mut places = vec![Vec::new(); outline.0.len()];
        for (index, side) in sides.iter().enumerate() {
            let place = |&share: &f64| {
                DVec2::from(
                    [[share, 0.0], [1.0, share], [1.0 - share, 1.0], [0.0, 1.0 - share]][index],
                )
            };
            for (order, &pass) in side.passes.iter().enumerate() {
                places[pass] =
                    side.shares[order * CHORDS..=(order + 1) * CHORDS].iter().map(place).collect();
            }
        }
        let size =
            DVec2::from([0, 1].map(|axis| (sides[axis].length + sides[axis + 2].length) / 2.0));
        (size.min_element() > 0.0).then_some(Self { knots, net, places, size, plane: None })
    }

    /// A rectangle of the mean plane, round the boundary.
    pub fn flat(outline: &Outline, recipe: &Recipe) -> Option<Self> {
        let (knots, frame) = (knots(recipe)?, outline.mean_plane(recipe.start)?);
        let (min, max) = (outline.chords().map(|[point, _]| frame.to_local(point).xy()))
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), at| {
                (min.min(at), max.max(at))
            });
        let size = (max - min) * (1.0 + 2.0 * MARGIN);
        let plane =
            Frame { origin: frame.to_global((min - (max - min) * MARGIN).extend(0.0)), ..frame };
        let [us, vs] = knots.each_ref().map(nodes);
        let row = |&u: &f64| {
            vs.iter().map(move |&v| plane.to_global((DVec2::new(u, v) * size).extend(0.0)))
        };
        let net = us.iter().flat_map(row).collect();
        let place = |&point: &DVec3| plane.to_local(point).xy() / size;
        let places =
            outline.0.iter().map(|trace| trace.points.iter().map(place).collect()).collect();
        (size.min_element() > 0.0 && size.is_finite()).then_some(Self {
            knots,
            net,
            places,
            size,
            plane: Some(plane),
        })
    }

    /// The slopes are for one span.
    pub fn terms(&self, place: DVec2) -> Terms {
        let basis = |axis: usize| {
            self.knots[axis].basis::<4>(place[axis].clamp(0.0, 1.0) * self.knots[axis].range().max)
        };
        let (u, v) = (basis(0), basis(1));
        std::array::from_fn(|term| {
            let (i, j) = (term / 4, term % 4);
            let factors = DVec3::new(
                u.values[i] * v.values[j],
                u.slopes[i] * v.values[j],
                u.values[i] * v.slopes[j],
            );
            ((u.first + i) * self.knots[1].count() + v.first + j, factors)
        })
    }
}

/// The point and the two derivatives of `net` where `terms` were taken.
pub(super) fn evaluate(net: &[DVec3], terms: &Terms) -> [DVec3; 3] {
    [0, 1, 2]
        .map(|which| terms.iter().map(|(control, factors)| net[*control] * factors[which]).sum())
}

/// The control points of the spline that follows a side by its length, and has its ends.
fn follow(side: &Side, knots: &Knots) -> Option<Vec<DVec3>> {
    let (first, last, count) = (side.points[0], side.points[side.points.len() - 1], knots.count());
    if side.passes.is_empty() {
        return Some(vec![first; count]);
    }
    let (mut equations, spans) = (Equations::new(count), knots.range().max);
    for (shares, point) in side.shares.windows(3).zip(&side.points[1..]) {
        let basis = knots.basis::<4>(shares[1].clamp(0.0, 1.0) * spans);
        equations.add(
            (basis.first..).zip(basis.values),
            point - first,
            ((shares[2] - shares[0]) * spans / 2.0).sqrt(),
        );
    }
    for (index, nodes) in nodes(knots).windows(3).enumerate() {
        equations.add((index..).zip(bend(nodes)), DVec3::ZERO, STRAIGHT_WEIGHT / (spans * spans));
    }
    equations.add([(0, 1.0)], DVec3::ZERO, END_WEIGHT);
    equations.add([(count - 1, 1.0)], last - first, END_WEIGHT);
    let mut controls: Vec<DVec3> =
        equations.solve()?.into_iter().map(|offset| first + offset).collect();
    (controls[0], controls[count - 1]) = (first, last);
    Some(controls)
}
