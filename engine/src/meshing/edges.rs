//! The points along each edge of a body, which its faces share.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::quality::Limits;
use super::sampling::sample_curve;
use crate::geometry::{Interval, Surface, snap_to_surfaces};
use crate::topology::{Brep, Edge};

/// One point of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// The curve's parameter; meaningless without a bent curve.
    pub t: f64,
    /// An index of [`EdgeSamples::points`].
    pub point: u32,
    /// Whether the model holds this point, so that meshed faces have it.
    pub is_stored: bool,
}

/// The stretch of an edge between two samples.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(super) struct Chord {
    pub edge: u32,
    /// Counted from the edge's start.
    pub index: u32,
}

/// A face's request for one more sample in a chord.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Split {
    pub chord: Chord,
    /// How far along the chord, as for [`EdgeSamples::along`].
    pub share: f64,
}

impl Split {
    /// The requests that divide `chord` evenly.
    pub fn even(chord: Chord, pieces: u32) -> impl Iterator<Item = Self> {
        (1..pieces).map(move |piece| Self { chord, share: f64::from(piece) / f64::from(pieces) })
    }
}

/// An inner sample that has no index yet.
struct Found {
    t: f64,
    point: DVec3,
    is_stored: bool,
}

impl From<(f64, DVec3)> for Found {
    fn from((t, point): (f64, DVec3)) -> Self {
        Self { t, point, is_stored: false }
    }
}

pub(super) struct EdgeSamples<'a> {
    brep: &'a Brep<'a>,
    /// The body's vertices, then the inner samples.
    pub points: Vec<DVec3>,
    samples: Vec<Sample>,
    ranges: Vec<Range<usize>>,
    /// The exact surfaces along each bare polyline. Empty if there is none.
    carriers: Vec<Vec<&'a Surface>>,
}

/// The parameters of an edge's ends, and its inner samples.
fn sample_edge(brep: &Brep, edge: &Edge, limits: &Limits) -> ([f64; 2], Vec<Found>) {
    let stored = edge.polyline.as_ref().map_or(&[][..], |polyline| &polyline.0);
    let Some(curve) = edge.bent_curve() else {
        return (
            [0.0; 2],
            stored.iter().map(|&point| Found { t: 0.0, point, is_stored: true }).collect(),
        );
    };
    let [start, end] = brep.end_points(edge);
    let span @ [mut from, last] = curve.span(start, end);
    // A hybrid edge keeps its polyline's points, so that healing only ever has to add some.
    let mut found = Vec::new();
    for &point in stored {
        let t = curve
            .range()
            .unwrap(curve.project(point), from.midpoint(last))
            .max(from.min(last))
            .min(from.max(last));
        found.extend(sample_curve(curve, [from, t], limits).into_iter().map(Found::from));
        found.push(Found { t, point, is_stored: true });
        from = t;
    }
    found.extend(sample_curve(curve, [from, last], limits).into_iter().map(Found::from));
    (span, found)
}

fn carriers<'a>(brep: &'a Brep) -> Vec<Vec<&'a Surface>> {
    if !brep.edges.iter().any(Edge::is_bare_polyline) {
        return Vec::new();
    }
    let mut carriers = vec![Vec::new(); brep.edges.len()];
    for face in &brep.faces {
        let bare = face
            .loops
            .uses()
            .iter()
            .filter(|pass| brep.edges[pass.edge as usize].is_bare_polyline());
        bare.for_each(|pass| carriers[pass.edge as usize].extend(face.surface()));
    }
    carriers
}

impl<'a> EdgeSamples<'a> {
    pub fn new(brep: &'a Brep<'a>, limits: &Limits) -> Self {
        let sampled: Vec<_> = brep
            .edges
            .par_iter()
            .with_min_len(32)
            .with_max_len(256)
            .map(|edge| sample_edge(brep, edge, limits))
            .collect();
        let inner: usize = sampled.iter().map(|(_, inner)| inner.len()).sum();
        let mut points = Vec::with_capacity(brep.vertices.len() + inner);
        points.extend(brep.vertices.iter().map(|vertex| vertex.point));
        let samples = Vec::with_capacity(2 * brep.edges.len() + inner);
        let ranges = Vec::with_capacity(brep.edges.len());
        let mut all = Self { brep, points, samples, ranges, carriers: carriers(brep) };
        for (edge, (span, inner)) in brep.edges.iter().zip(sampled) {
            let first = all.samples.len();
            all.samples.push(Sample { t: span[0], point: edge.ends[0], is_stored: true });
            inner.into_iter().for_each(|sample| all.push(sample));
            all.samples.push(Sample { t: span[1], point: edge.ends[1], is_stored: true });
            all.ranges.push(first..all.samples.len());
        }
        all
    }

    fn push(&mut self, Found { t, point, is_stored }: Found) {
        self.samples.push(Sample { t, point: self.points.len() as u32, is_stored });
        self.points.push(point);
    }

    /// The samples of an edge from start to end, both included.
    pub fn of(&self, edge: u32) -> &[Sample] {
        &self.samples[self.ranges[edge as usize].clone()]
    }

    /// Whether the edge has no curve to say when its chords are too long, so that its faces must.
    pub fn is_bare_polyline(&self, edge: u32) -> bool {
        self.brep.edges[edge as usize].is_bare_polyline()
    }

    /// Whether dividing the edge's chords would change its outline.
    pub fn is_bent(&self, edge: u32) -> bool {
        let is_curved = |surface: &&Surface| !matches!(surface, Surface::Plane(_));
        self.brep.edges[edge as usize].bent_curve().is_some()
            || (self.is_bare_polyline(edge) && self.carriers[edge as usize].iter().any(is_curved))
    }

    /// The parameter and true point a share of the way along a chord. A bare polyline runs where
    /// its exact faces meet.
    pub fn along(&self, Chord { edge, index }: Chord, share: f64) -> (f64, DVec3) {
        let [from, to] = [index, index + 1].map(|index| self.of(edge)[index as usize]);
        let t = Interval::new(from.t, to.t).lerp(share);
        if let Some(curve) = self.brep.edges[edge as usize].bent_curve() {
            return (t, curve.point(t));
        }
        let [a, b] = [from, to].map(|sample| self.points[sample.point as usize]);
        let point = a.lerp(b, share);
        if !self.is_bare_polyline(edge) {
            return (t, point);
        }
        // A chord within the widest angle sags by less than this.
        let reach = share * (1.0 - share) * a.distance(b);
        (t, snap_to_surfaces(point, &self.carriers[edge as usize], reach))
    }

    /// Carries out `splits`. Requests that nearly agree count as one.
    pub fn split(&mut self, splits: &mut Vec<Split>) {
        splits.sort_by(|a, b| a.chord.cmp(&b.chord).then(a.share.total_cmp(&b.share)));
        splits.dedup_by(|later, kept| later.chord == kept.chord && later.share - kept.share < 0.03);
        for of_edge in splits.chunk_by(|a, b| a.chord.edge == b.chord.edge) {
            let edge = of_edge[0].chord.edge;
            let first = self.samples.len();
            let mut requests = of_edge.iter().peekable();
            for (index, old) in (0..).zip(self.ranges[edge as usize].clone()) {
                self.samples.push(self.samples[old]);
                while let Some(split) = requests.next_if(|split| split.chord.index == index) {
                    self.push(self.along(split.chord, split.share).into());
                }
            }
            self.ranges[edge as usize] = first..self.samples.len();
        }
    }
}
