use std::f64::consts::TAU;

/// The range of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lowest value; may be infinite.
    pub min: f64,
    /// The highest value; may be infinite.
    pub max: f64,
    /// Whether `max` meets `min`, so that values outside wrap round.
    pub periodic: bool,
}

impl Interval {
    /// Every real number.
    pub(crate) const UNBOUNDED: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    /// One full turn.
    pub(crate) const TURN: Self = Self { min: 0.0, max: TAU, periodic: true };

    /// An interval that does not wrap.
    #[doc(hidden)]
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max, periodic: false }
    }

    /// `max - min`.
    pub fn length(&self) -> f64 {
        self.max - self.min
    }

    /// The value a share `t` of the way through.
    pub fn lerp(&self, t: f64) -> f64 {
        self.min + self.length() * t
    }

    /// The equivalent or nearest value inside.
    #[inline]
    #[doc(hidden)]
    pub fn wrap(&self, t: f64) -> f64 {
        if t >= self.min && t <= self.max {
            t
        } else if self.periodic {
            self.min + (t - self.min).rem_euclid(self.length())
        } else {
            self.limit(t)
        }
    }

    /// `t`, stopped at the ends unless they wrap.
    #[inline]
    #[doc(hidden)]
    pub fn limit(&self, t: f64) -> f64 {
        if self.periodic { t } else { t.max(self.min).min(self.max) }
    }

    /// Of the values equivalent to `t`, the one nearest to `near`.
    #[inline]
    pub(crate) fn unwrap(&self, t: f64, near: f64) -> f64 {
        let period = self.length();
        if self.periodic && (near - t).abs() > period / 2.0 {
            t + ((near - t) / period).round() * period
        } else {
            t
        }
    }

    /// `low`, the rising `marks` that lie between, repeated each period, and `high`.
    pub(crate) fn with_marks(&self, low: f64, high: f64, marks: &[f64]) -> Vec<f64> {
        /// No edge or face goes round more often than this.
        const MOST_TURNS: usize = 64;
        let period = if self.periodic { self.length() } else { 0.0 };
        let first_turn = if self.periodic { ((low - self.min) / period).floor() } else { 0.0 };
        let turns = if self.periodic { ((high - low) / period) as usize } else { 0 };
        let margin = 1e-9 * (high - low);
        let mut all = Vec::with_capacity(marks.len() + 2);
        let mut last = low;
        all.push(low);
        for turn in 0..turns.min(MOST_TURNS) + 1 + usize::from(self.periodic) {
            for mark in marks.iter().map(|mark| mark + (first_turn + turn as f64) * period) {
                if mark > last + margin && mark < high - margin {
                    all.push(mark);
                    last = mark;
                }
            }
        }
        all.push(high);
        all
    }
}
