//! The boundary of a face, as a reader has it.

use glam::DVec3;

use super::portable::divide;
use crate::geometry::{Frame, Surface};
use crate::topology::Brep;

/// Each edge is divided into so many chords.
pub(super) const CHORDS: usize = 128;

/// For each edge that just two faces share, those of them that a prediction may lean on.
pub(in crate::prediction) struct Neighbours<'a>(Vec<Option<&'a Surface>>);

impl<'a> Neighbours<'a> {
    pub fn new(brep: &'a Brep, is_predicted: &[bool]) -> Self {
        let mut found = vec![(0, None); brep.edges.len()];
        for (face, &is_predicted) in brep.faces.iter().zip(is_predicted) {
            let surface = face.surface().filter(|surface| surface.is_analytic() && !is_predicted);
            for pass in face.loops.uses() {
                let (passes, analytic) = &mut found[pass.edge as usize];
                (*passes, *analytic) = (*passes + 1, analytic.or(surface));
            }
        }
        Self(found.into_iter().map(|(passes, analytic)| analytic.filter(|_| passes == 2)).collect())
    }
}

/// One pass of a loop.
pub(in crate::prediction) struct Trace<'a> {
    /// `CHORDS + 1`, as the loop runs.
    pub points: Vec<DVec3>,
    /// The analytic surface across the edge.
    pub neighbour: Option<&'a Surface>,
}

/// One trace for each pass.
pub(in crate::prediction) struct Outline<'a>(pub Vec<Trace<'a>>);

impl<'a> Outline<'a> {
    /// `None` if an edge has only a polyline, or a curve that cannot be followed portably.
    pub fn new(brep: &Brep, face: u32, neighbours: &Neighbours<'a>) -> Option<Self> {
        let traces = brep.faces[face as usize].loops.uses().iter().map(|pass| {
            let edge = Some(&brep.edges[pass.edge as usize])
                .filter(|it| it.curve.is_some() || it.polyline.is_none())?;
            let mut points = divide(edge.curve.as_deref(), brep.end_points(edge), CHORDS)?;
            if pass.reversed {
                points.reverse();
            }
            Some(Trace { points, neighbour: neighbours.0[pass.edge as usize] })
        });
        traces.collect::<Option<_>>().map(Self)
    }

    pub fn chords(&self) -> impl Iterator<Item = [DVec3; 2]> + '_ {
        self.0.iter().flat_map(|trace| trace.points.windows(2).map(|pair| [pair[0], pair[1]]))
    }

    /// The plane through the centre of the boundary, square to the area that it spans. Its x
    /// follows the first half of pass `start`.
    pub fn mean_plane(&self, start: u32) -> Option<Frame> {
        let points = &self.0[start as usize].points;
        let (mut area, mut moment, mut length) = (DVec3::ZERO, DVec3::ZERO, 0.0);
        for [a, b] in self.chords().map(|chord| chord.map(|point| point - points[0])) {
            area += a.cross(b);
            moment += (a + b) * (a.distance(b) / 2.0);
            length += a.distance(b);
        }
        let z = area.try_normalize()?;
        let x = (points[CHORDS / 2] - points[0]).reject_from_normalized(z).try_normalize()?;
        Some(Frame { origin: points[0] + moment / length, x, y: z.cross(x), z })
    }

    /// The sides into which counts of passes divide a single loop, from pass `start` on.
    pub fn sides(&self, start: u32, counts: &[u32]) -> Vec<Side> {
        let mut next = start as usize;
        let side = |&count: &u32| {
            let passes: Vec<usize> =
                (next..next + count as usize).map(|pass| pass % self.0.len()).collect();
            let mut points = vec![self.0[next % self.0.len()].points[0]];
            points.extend(passes.iter().flat_map(|&pass| &self.0[pass].points[1..]));
            next += count as usize;
            Side::new(passes, points)
        };
        counts.iter().map(side).collect()
    }
}

/// Passes that follow each other. With none, it is a point.
pub(in crate::prediction) struct Side {
    pub passes: Vec<usize>,
    pub points: Vec<DVec3>,
    /// How far along it each point lies, from 0 to 1.
    pub shares: Vec<f64>,
    pub length: f64,
}

impl Side {
    fn new(passes: Vec<usize>, points: Vec<DVec3>) -> Self {
        let (mut shares, mut length) = (vec![0.0], 0.0);
        for pair in points.windows(2) {
            length += pair[0].distance(pair[1]);
            shares.push(length);
        }
        shares.iter_mut().for_each(|share| *share /= length.max(f64::MIN_POSITIVE));
        Self { passes, points, shares, length }
    }

    /// The point of its chords at a share of its length.
    pub fn at(&self, share: f64) -> DVec3 {
        let after = self.shares.partition_point(|&it| it < share).min(self.points.len() - 1);
        let before = after.saturating_sub(1);
        let span = (self.shares[after] - self.shares[before]).max(f64::MIN_POSITIVE);
        let part = ((share - self.shares[before]) / span).clamp(0.0, 1.0);
        self.points[before] + (self.points[after] - self.points[before]) * part
    }
}
