use glam::{DAffine3, DVec3, DVec4};

use crate::geometry::interval::Interval;

/// The highest degree accepted. CAD systems stop at 25.
pub const MAX_DEGREE: usize = 31;

/// Ends closer than this share of the way round count as meeting.
pub(super) const CLOSURE_GAP: f64 = 1e-4;

/// Why numbers do not make a B-spline.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NurbsError {
    /// The degree is zero or above 31.
    #[error("degree {0} is outside 1 to {MAX_DEGREE}")]
    Degree(usize),
    /// The knots decrease, are not finite, or span nothing.
    #[error("the knots are not a rising sequence that spans a range")]
    Knots,
    /// The knots call for another number of control points.
    #[error("the knots call for {expected} control points or weights, but there are {found}")]
    Count {
        /// What the knots call for.
        expected: usize,
        /// What was given.
        found: usize,
    },
    /// A coordinate is not finite, or a weight is not positive.
    #[error("control point {0} is not finite or its weight is not positive")]
    ControlPoint(usize),
}

/// A degree and its knot vector, repeated knots written out. It need not be clamped.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter, for degrees below `N`.
pub(crate) struct Basis<const N: usize> {
    /// The control point that `values[0]` weighs.
    pub first: usize,
    pub values: [f64; N],
    pub slopes: [f64; N],
}

impl<const N: usize> Basis<N> {
    /// The sum of `controls` by the values, and by the slopes.
    #[inline(always)]
    pub(super) fn weigh(&self, controls: &[DVec4]) -> (DVec4, DVec4) {
        let (mut sum, mut slope) = (DVec4::ZERO, DVec4::ZERO);
        for (index, &control) in controls.iter().enumerate() {
            sum += control * self.values[index];
            slope += control * self.slopes[index];
        }
        (sum, slope)
    }
}

impl Knots {
    /// Checks and keeps a knot vector.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, NurbsError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(NurbsError::Degree(degree));
        }
        let valid = values.len() >= 2 * degree + 2
            && values.iter().all(|knot| knot.is_finite())
            && values.is_sorted()
            && values[degree] < values[values.len() - degree - 1];
        if valid { Ok(Self { degree, values }) } else { Err(NurbsError::Knots) }
    }

    /// Evenly spaced knots from 0, one unit a span, clamped to the first and last of `count` points.
    #[doc(hidden)]
    pub fn clamped(degree: usize, count: usize) -> Result<Self, NurbsError> {
        let spans = count.saturating_sub(degree);
        let knot = |index: usize| index.saturating_sub(degree).min(spans) as f64;
        Self::new(degree, (0..=count + degree.min(MAX_DEGREE)).map(knot).collect())
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Every knot, with repeats.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of control points that these knots call for.
    #[doc(hidden)]
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// Where the spline is defined.
    pub(crate) fn range(&self) -> Interval {
        Interval::new(self.values[self.degree], self.values[self.count()])
    }

    /// Whether the spline starts and ends on its first and last control points.
    pub(super) fn is_clamped(&self) -> bool {
        self.values[1] == self.values[self.degree]
            && self.values[self.count()] == self.values[self.values.len() - 2]
    }

    /// The parameter at which control point `index` weighs most.
    pub(crate) fn greville(&self, index: usize) -> f64 {
        let sum: f64 = self.values[index + 1..=index + self.degree].iter().sum();
        self.range().limit(sum / self.degree as f64)
    }

    /// Rising parameters, ends included, between which a spline can only bend simply.
    pub(crate) fn probes(&self) -> Vec<f64> {
        self.divided(self.degree.min(6))
    }

    /// As [`Self::probes`] for one who also looks at tangents, which double what a probe tells.
    pub(crate) fn sparse_probes(&self) -> Vec<f64> {
        self.divided(if self.count() < 2 * self.degree + 2 {
            self.degree.min(6)
        } else {
            self.degree.min(6).div_ceil(3)
        })
    }

    fn divided(&self, steps: usize) -> Vec<f64> {
        let mut probes = Vec::with_capacity((self.count() - self.degree) * steps + 1);
        for span in self.values[self.degree..=self.count()].windows(2) {
            if span[0] < span[1] {
                let step = (span[1] - span[0]) / steps as f64;
                probes.extend((0..steps).map(|index| span[0] + step * index as f64));
            }
        }
        probes.push(self.range().max);
        probes
    }

    /// The inner knots repeated often enough for the tangent to jump.
    pub(crate) fn joints(&self) -> impl Iterator<Item = f64> + '_ {
        let range = self.range();
        self.values
            .chunk_by(|a, b| a == b)
            .filter(move |run| run.len() >= self.degree && run[0] > range.min && run[0] < range.max)
            .map(|run| run[0])
    }

    /// The index of the knot that starts the non-empty span holding `t`.
    #[inline(always)]
    fn span(&self, degree: usize, t: f64) -> usize {
        let count = self.values.len() - degree - 1;
        let (inner, end) = (&self.values[degree + 1..count], self.values[count]);
        let is_past = |&knot: &f64| knot <= t;
        let at_end = || inner.partition_point(|knot| is_past(knot) && *knot < end);
        degree + if t < end { inner.partition_point(is_past) } else { at_end() }
    }

    /// The Cox-de Boor recurrence, raised one degree at a time. `t` must lie in the range.
    #[inline(always)]
    pub(crate) fn basis<const N: usize>(&self, t: f64) -> Basis<N> {
        // A constant degree lets the loops unroll.
        match self.degree {
            3 if N == 4 => self.basis_of_degree(3, t),
            2 if N == 4 => self.basis_of_degree(2, t),
            5 if N == 8 => self.basis_of_degree(5, t),
            degree => self.basis_of_degree(degree.min(N - 1), t),
        }
    }

    /// As [`Self::basis`], for one who knows the `degree` as a constant.
    #[inline(always)]
    pub(super) fn basis_of_degree<const N: usize>(&self, degree: usize, t: f64) -> Basis<N> {
        let span = self.span(degree, t);
        let near = &self.values[span + 1 - degree..][..2 * degree];
        let (mut values, mut slopes) = ([0.0; N], [0.0; N]);
        values[0] = 1.0;
        // The compiler unrolls half-open ranges, and not closed ones.
        for level in 1..degree + 1 {
            let (mut carried, mut carried_slope) = (0.0, 0.0);
            for index in 0..level {
                let (low, high) = (near[degree + index - level], near[degree + index]);
                // The divisions then wait for no earlier level.
                let share = values[index] * (high - low).recip();
                values[index] = carried + (high - t) * share;
                carried = (t - low) * share;
                if level == degree {
                    let slope = level as f64 * share;
                    slopes[index] = carried_slope - slope;
                    carried_slope = slope;
                }
            }
            values[level] = carried;
            slopes[level] = carried_slope;
        }
        Basis { first: span - degree, values, slopes }
    }
}

/// Checks control points and puts them in homogeneous form.
pub(super) fn homogeneous(
    points: &[DVec3],
    weights: Option<&[f64]>,
    expected: usize,
) -> Result<Vec<DVec4>, NurbsError> {
    for found in [points.len(), weights.map_or(expected, <[f64]>::len)] {
        if found != expected {
            return Err(NurbsError::Count { expected, found });
        }
    }
    let mut controls = Vec::with_capacity(expected);
    for (index, point) in points.iter().enumerate() {
        let weight = weights.map_or(1.0, |weights| weights[index]);
        let control = (*point * weight).extend(weight);
        if !control.is_finite() || weight <= 0.0 {
            return Err(NurbsError::ControlPoint(index));
        }
        controls.push(control);
    }
    Ok(controls)
}

/// The position of a homogeneous control point.
#[inline]
pub(super) fn position(control: DVec4) -> DVec3 {
    control.truncate() / control.w
}

/// A homogeneous control point after an affine map.
pub(super) fn moved_control(control: &DVec4, motion: &DAffine3) -> DVec4 {
    (motion.transform_point3(position(*control)) * control.w).extend(control.w)
}
