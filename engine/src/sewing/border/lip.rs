//! A stretch of a face's boundary that no other face shares yet.

use std::ops::Range;

use glam::DVec3;
use smallvec::{SmallVec, smallvec};

use crate::geometry::{Aabb, Curve, Interval, distance_to_segment};
use crate::meshing::{Limits, sample_curve};

/// A curved lip is compared at no fewer points than the ends of so many chords.
const LEAST_CHORDS: usize = 4;
/// A chord of a course sags by less than this share of its length.
const SAG: f64 = 0.06;

/// What sewing needs to know about the faces.
pub(in crate::sewing) trait Fabric: Sync {
    /// The unit normal near `point` on the side that the face takes for its outside; may be zero.
    fn normal(&self, face: u32, point: DVec3) -> DVec3;
    /// A box of some of the face's points.
    fn bounds(&self, face: u32) -> Aabb;
    /// Whether the face may go round and meet itself along an edge of this length.
    fn may_wrap(&self, face: u32, length: f64) -> bool;
}

/// What became of a lip.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::sewing) enum Fate {
    Free,
    /// `opposed` if the two run against each other, as they do when their faces agree.
    Sewn {
        with: u32,
        opposed: bool,
    },
    /// Into these lips, in order.
    Cut(Range<u32>),
    /// Its ends became one point.
    Collapsed,
}

/// A point of a lip.
#[derive(Clone, Copy, Debug)]
pub(in crate::sewing) struct Station {
    /// The curve's parameter.
    t: f64,
    /// The length of the course up to here.
    pub along: f64,
    pub point: DVec3,
}

/// It runs as its face's loop does, with the face on its left.
#[derive(Clone, Debug)]
pub(in crate::sewing) struct Lip<'a> {
    pub face: u32,
    /// The id of its edge in the source, or 0.
    pub source: u64,
    pub ends: [u32; 2],
    pub fate: Fate,
    /// None if it is straight.
    curve: Option<&'a Curve>,
    course: SmallVec<[Station; 2]>,
    /// Unit vectors at its middle: along it, and into its face.
    pub tangent: DVec3,
    pub inward: DVec3,
}

impl<'a> Lip<'a> {
    pub fn straight(face: u32, ends: [u32; 2], points: [DVec3; 2], fabric: &dyn Fabric) -> Self {
        Self::through(face, ends, None, points.map(|point| (0.0, point)), fabric)
    }

    /// From the first parameter of `span` to the second.
    pub fn curved(
        face: u32,
        ends: [u32; 2],
        (curve, span): (&'a Curve, [f64; 2]),
        limits: &Limits,
        fabric: &dyn Fabric,
    ) -> Self {
        let mut inner = sample_curve(curve, span, limits);
        let at = |t: f64| (t, curve.point(t));
        if inner.len() + 1 < LEAST_CHORDS {
            let range = Interval::new(span[0], span[1]);
            let share = |chord: usize| chord as f64 / LEAST_CHORDS as f64;
            inner.extend((1..LEAST_CHORDS).map(|chord| at(range.lerp(share(chord)))));
            inner.sort_by(|a, b| (a.0 - span[0]).abs().total_cmp(&(b.0 - span[0]).abs()));
        }
        let points = [at(span[0])].into_iter().chain(inner).chain([at(span[1])]);
        Self::through(face, ends, Some(curve), points, fabric)
    }

    fn through(
        face: u32,
        ends: [u32; 2],
        curve: Option<&'a Curve>,
        points: impl IntoIterator<Item = (f64, DVec3)>,
        fabric: &dyn Fabric,
    ) -> Self {
        let mut course: SmallVec<[Station; 2]> = smallvec![];
        for (t, point) in points {
            let along = course.last().map_or(0.0, |last| last.along + last.point.distance(point));
            course.push(Station { t, along, point });
        }
        let [tangent, inward] = [DVec3::ZERO; 2];
        let mut lip =
            Self { face, source: 0, ends, fate: Fate::Free, curve, course, tangent, inward };
        [lip.tangent, lip.inward] = lip.directions(lip.middle(), fabric);
        lip
    }

    /// The stretch between two of its stations.
    pub fn piece(&self, ends: [u32; 2], [from, to]: [Station; 2], fabric: &dyn Fabric) -> Self {
        let between = self.course.iter().filter(|it| it.along > from.along && it.along < to.along);
        let mut stations: Vec<Station> = between.copied().collect();
        if stations.is_empty() && self.curve.is_some() {
            stations.push(self.at(from.along.midpoint(to.along)));
        }
        let points = [from].into_iter().chain(stations).chain([to]).map(|it| (it.t, it.point));
        Self { source: self.source, ..Self::through(self.face, ends, self.curve, points, fabric) }
    }

    /// Takes the vertices that now stand for its ends. A straight lip moves with them.
    pub fn follow(&mut self, ends: [u32; 2], [start, end]: [DVec3; 2]) {
        let vanishes = self.vanishes_between(ends);
        self.ends = ends;
        if vanishes {
            self.fate = Fate::Collapsed;
        } else if self.is_straight() {
            let along = start.distance(end);
            self.course[0].point = start;
            self.course[1] = Station { t: 0.0, along, point: end };
            self.tangent = (end - start).normalize_or_zero();
        }
    }

    /// Whether it is a point if these are its ends, and no closed curve.
    pub fn vanishes_between(&self, ends: [u32; 2]) -> bool {
        let [first, last] = self.tips().map(|tip| tip.point);
        ends[0] == ends[1] && (self.is_straight() || self.length() < 4.0 * first.distance(last))
    }

    pub fn is_straight(&self) -> bool {
        self.curve.is_none()
    }

    pub fn length(&self) -> f64 {
        self.tips()[1].along
    }

    pub fn tips(&self) -> [Station; 2] {
        [self.course[0], self.course[self.course.len() - 1]]
    }

    pub fn middle(&self) -> Station {
        self.at(self.length() / 2.0)
    }

    /// The box of its course.
    pub fn extent(&self) -> Aabb {
        Aabb::of(self.course.iter().map(|station| station.point))
    }

    /// A box that holds all of it.
    pub fn hull(&self) -> Aabb {
        let chords = self.course.windows(2).map(|pair| pair[1].along - pair[0].along);
        let sag = if self.is_straight() { 0.0 } else { SAG * chords.fold(0.0, f64::max) };
        self.extent().widened(sag)
    }

    fn chord_at(&self, along: f64) -> usize {
        self.course[1..self.course.len() - 1].partition_point(|station| station.along <= along)
    }

    /// The point about so far from its start.
    pub fn at(&self, along: f64) -> Station {
        let chord = self.chord_at(along);
        let [from, to] = [self.course[chord], self.course[chord + 1]];
        let share = if to.along > from.along {
            (along - from.along) / (to.along - from.along)
        } else {
            0.0
        };
        let t = Interval::new(from.t, to.t).lerp(share);
        let point = self.curve.map_or(from.point.lerp(to.point, share), |curve| curve.point(t));
        Station { t, along, point }
    }

    /// The unit vector along it at a station.
    pub fn heading(&self, station: Station) -> DVec3 {
        let chord = self.chord_at(station.along);
        let [from, to] = [self.course[chord], self.course[chord + 1]];
        let exact = self.curve.map(|curve| curve.evaluate(station.t).1 * (to.t - from.t));
        (exact.and_then(DVec3::try_normalize))
            .unwrap_or((to.point - from.point).normalize_or_zero())
    }

    /// The unit vectors along it and into its face at a station.
    pub fn directions(&self, station: Station, fabric: &dyn Fabric) -> [DVec3; 2] {
        let tangent = self.heading(station);
        [tangent, fabric.normal(self.face, station.point).cross(tangent).normalize_or_zero()]
    }

    fn gap_to_chord(&self, point: DVec3, chord: usize) -> f64 {
        distance_to_segment(point, self.course[chord].point, self.course[chord + 1].point)
    }

    /// Its point nearest to `point`.
    pub fn foot(&self, point: DVec3) -> Station {
        let gaps = (0..self.course.len() - 1).map(|chord| (self.gap_to_chord(point, chord), chord));
        self.foot_on(point, gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |nearest| nearest.1))
    }

    /// The foot of `point` on a chord, and then on the curve near it.
    fn foot_on(&self, point: DVec3, chord: usize) -> Station {
        const MOST_STEPS: usize = 12;
        let [from, to] = [self.course[chord], self.course[chord + 1]];
        let along = (point - from.point).dot((to.point - from.point).normalize_or_zero());
        let mut best = self.at(from.along + along.min(to.along - from.along).max(0.0));
        let Some(curve) = self.curve else { return best };
        let [before, after] = [chord.saturating_sub(1), (chord + 2).min(self.course.len() - 1)];
        let [low, high] = [self.course[before].t, self.course[after].t];
        let (mut slope, mut damping) = (curve.evaluate(best.t).1, 1.0);
        for _ in 0..MOST_STEPS {
            let (gap, step) =
                (point - best.point, slope.dot(point - best.point) / slope.length_squared());
            if !step.is_finite()
                || (slope * step).length() <= 0.02 * gap.length() + 1e-9 * self.length()
            {
                break;
            }
            let t = (best.t + damping * step).max(low.min(high)).min(low.max(high));
            let (there, slope_there) = curve.evaluate(t);
            if there.distance(point) < gap.length() {
                (best.t, best.point, slope) = (t, there, slope_there);
            } else if t == best.t {
                break;
            } else {
                damping /= 2.0;
            }
        }
        let chord = (before..after)
            .find(|&chord| (best.t - self.course[chord + 1].t) * (high - low) <= 0.0);
        let [from, to] = [0, 1].map(|end| self.course[chord.unwrap_or(after - 1) + end]);
        let along = from.along + from.point.distance(best.point);
        Station { along: along.min(to.along), ..best }
    }

    /// The two-sided Hausdorff distance, unless it is above `limit`.
    pub fn distance(&self, other: &Self, opposed: bool, limit: f64) -> Option<f64> {
        Some(self.one_sided(other, opposed, limit)?.max(other.one_sided(self, opposed, limit)?))
    }

    fn one_sided(&self, other: &Self, opposed: bool, limit: f64) -> Option<f64> {
        let mut worst = 0.0_f64;
        for station in &self.course {
            // Like lips are alike far along, which spares a search of the whole course.
            let share = station.along / self.length();
            let along = other.length() * if opposed { 1.0 - share } else { share };
            let mut gap =
                other.foot_on(station.point, other.chord_at(along)).point.distance(station.point);
            if gap > 1e-3 * limit && other.course.len() > 3 {
                gap = gap.min(other.foot(station.point).point.distance(station.point));
            }
            worst = worst.max(gap);
            if worst > limit {
                return None;
            }
        }
        Some(worst)
    }
}

/// The angle from 0 to π between two faces that leave an edge along `tangent` in these directions.
/// A face with no direction counts as flat with the other.
pub(super) fn opening(tangent: DVec3, inwards: [DVec3; 2]) -> f64 {
    let [a, b] = inwards.map(|inward| inward - tangent * inward.dot(tangent));
    if a == DVec3::ZERO || b == DVec3::ZERO {
        std::f64::consts::PI
    } else {
        a.cross(b).length().atan2(a.dot(b))
    }
}

/// Faces that open by less than about 2° lie on each other: they are a cusp, or belong apart.
pub(super) const FOLDED: f64 = 0.035;
