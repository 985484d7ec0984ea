//! The values past which one test reports.

/// How bad a value is.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum Grade {
    /// It deserves a look.
    Warning,
    /// It fails the check.
    Error,
}

/// The values past which a test reports. Each pair is the warning's, then the error's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Thresholds {
    /// A value below these is reported.
    pub low: [Option<f64>; 2],
    /// A value above these is.
    pub high: [Option<f64>; 2],
}

impl Grade {
    /// `warning` or `error`.
    pub fn name(self) -> &'static str {
        if self == Self::Error { "error" } else { "warning" }
    }
}

impl Thresholds {
    pub(super) const fn above(warning: Option<f64>, error: Option<f64>) -> Self {
        Self { low: [None; 2], high: [warning, error] }
    }

    pub(super) const fn below(warning: Option<f64>, error: Option<f64>) -> Self {
        Self { low: [warning, error], high: [None; 2] }
    }

    /// The worst grade that `value` has, and the threshold that gives it. NaN is past any.
    pub fn grade(&self, value: f64) -> Option<(Grade, f64)> {
        [Grade::Error, Grade::Warning].into_iter().find_map(|grade| {
            let low = self.low[grade as usize].filter(|&low| value < low || value.is_nan());
            let high = self.high[grade as usize].filter(|&high| value > high || value.is_nan());
            Some((grade, low.or(high)?))
        })
    }

    /// Whether nothing is reported.
    pub fn is_off(&self) -> bool {
        *self == Self::default()
    }
}
