//! The thresholds of every test.

use super::catalogue::Test;
use super::thresholds::Thresholds;

/// The name that stands for the eight tests of gaps.
const GAPS: &str = "gaps";

/// Thresholds for all tests.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile(Vec<Thresholds>);

/// Why a threshold cannot be set.
#[derive(Clone, Debug, Eq, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// No test has this name.
    #[error("there is no test {0:?}; there are {GAPS} (the first eight), {all}", all = names())]
    Test(String),
    /// The key does not have the form `TEST.SIDE.GRADE`.
    #[error("{0:?} must be a test, .low or .high, and .warning or .error")]
    Key(String),
    /// The value of this key is negative or not finite.
    #[error("{0} must be a number that is not negative, or off")]
    Value(String),
}

fn names() -> String {
    Test::ALL.iter().map(|test| test.name()).collect::<Vec<_>>().join(", ")
}

impl Default for Profile {
    fn default() -> Self {
        Self(Test::ALL.iter().map(|test| test.usual_thresholds()).collect())
    }
}

impl Profile {
    /// Those of one test.
    pub fn of(&self, test: Test) -> &Thresholds {
        &self.0[test as usize]
    }

    /// Sets one threshold, such as `tiny-edge.low.error`, or turns it off. `gaps` stands for each test
    /// of a gap.
    pub fn set(&mut self, key: &str, value: Option<f64>) -> Result<(), ProfileError> {
        let [name, side @ ("low" | "high"), grade @ ("warning" | "error")] =
            key.split('.').collect::<Vec<_>>()[..]
        else {
            return Err(ProfileError::Key(key.to_owned()));
        };
        if value.is_some_and(|value| !(0.0..f64::INFINITY).contains(&value)) {
            return Err(ProfileError::Value(key.to_owned()));
        }
        self.change(name, |Thresholds { low, high }| {
            (if side == "low" { low } else { high })[usize::from(grade == "error")] = value;
        })
    }

    /// Turns off all the thresholds of a test, or of `gaps`.
    pub fn skip(&mut self, name: &str) -> Result<(), ProfileError> {
        self.change(name, |thresholds| *thresholds = Thresholds::default())
    }

    /// The smallest gap, in mm, that is reported.
    pub(super) fn least_gap(&self) -> f64 {
        let gaps = Test::ALL.iter().filter(|test| test.is_gap());
        gaps.flat_map(|&test| self.of(test).high).flatten().fold(f64::INFINITY, f64::min)
    }

    fn change(&mut self, name: &str, change: impl Fn(&mut Thresholds)) -> Result<(), ProfileError> {
        let is_meant = |test: &&Test| test.name() == name || (name == GAPS && test.is_gap());
        let changed = Test::ALL.iter().filter(is_meant).map(|&it| change(&mut self.0[it as usize]));
        if changed.count() == 0 { Err(ProfileError::Test(name.to_owned())) } else { Ok(()) }
    }
}
