//! Equations 1 to 10: from what features are to the order in which they matter.

use bevy_ecs::component::Component;

/// The least that a share counts as. The paper's are above zero, and it divides by them.
const LEAST_SHARE: f64 = 1e-30;
/// Like features are measured a little differently, so shares this near each other are equal.
const TIE: f64 = 1e-9;

/// Whether a feature adds material or takes it away.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Sign {
    /// A boss, a rib, a whole part.
    Additive,
    /// A hole, a pocket, a rounded edge.
    Subtractive,
}

/// What orders the features that are neither kept nor removed outright: C in Equation 3.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// Feature shape complexity: small, subtractive and intricate features go first.
    #[default]
    Fsc,
    /// Small features go first.
    Volume,
}

/// What the equations need to know of a feature. A negative or non-finite number counts as zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traits {
    /// Additive or subtractive.
    pub sign: Sign,
    /// Its own volume.
    pub volume: f64,
    /// What it adds to the model's volume: the numerator of Equation 8. Only an additive feature's
    /// counts.
    pub gain: f64,
    /// The numbers that define its surfaces and curves: Equations 11 and 12 together.
    pub units: f64,
    /// How many reasons there are to keep it: P.
    pub positives: u32,
    /// How many reasons there are to remove it. Any outweighs all reasons to keep it.
    pub negatives: u32,
}

/// Where a feature stands among those of its model.
#[derive(Clone, Component, Copy, Debug, PartialEq)]
pub struct Score {
    /// Volume complexity, up to 1: Equation 7.
    pub cv: f64,
    /// Element complexity, up to 1: Equation 10.
    pub ce: f64,
    /// Feature shape complexity, up to 1: Equation 5.
    pub fsc: f64,
    /// Equation 1: from 1 up for a feature to keep, and below 0 for one to remove.
    pub importance: f64,
    /// 1 is the most important. Equal features share a rank, and the next ones are skipped.
    pub rank: usize,
}

/// Scores the features of a model whose volume, with all of them, is `final_volume`.
pub fn score(features: &[Traits], final_volume: f64, metric: Metric) -> Vec<Score> {
    let relative = shares(features.iter().map(|feature| feature.volume));
    let boundary = |feature: &Traits| match feature.sign {
        Sign::Additive => amount(feature.gain / final_volume),
        Sign::Subtractive => 0.0,
    };
    let cv = shares(features.iter().zip(&relative).map(|(it, relative)| boundary(it) + relative));
    let ce = shares(features.iter().map(|feature| feature.units));
    let fsc = shape_complexities(&cv, &ce);
    let conditional = match metric {
        Metric::Fsc => &fsc,
        Metric::Volume => &relative,
    };
    let ranks = ranks(features, conditional);
    let score = |(index, feature): (usize, &Traits)| {
        let sum = f64::from(feature.positives) + conditional[index];
        let importance = if feature.negatives == 0 { sum } else { -1.0 / sum };
        Score { cv: cv[index], ce: ce[index], fsc: fsc[index], importance, rank: ranks[index] }
    };
    features.iter().enumerate().map(score).collect()
}

/// Equations 5 and 6.
fn shape_complexities(cv: &[f64], ce: &[f64]) -> Vec<f64> {
    // A feature with no elements would otherwise shrink all the others to nothing.
    let least = ce.iter().copied().filter(|&ce| ce > LEAST_SHARE).fold(1.0, f64::min);
    shares(cv.iter().zip(ce).map(|(cv, ce)| cv / ce.max(least) * (cv + ce)))
}

fn amount(value: f64) -> f64 {
    if value.is_finite() { value.max(0.0) } else { 0.0 }
}

/// Each value over the largest.
fn shares(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.map(amount).collect();
    let largest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    values.into_iter().map(|value| (value / largest).max(LEAST_SHARE)).collect()
}

/// The order of Equation 1, taken from its terms since adding P rounds a small C away.
fn ranks(features: &[Traits], conditional: &[f64]) -> Vec<usize> {
    let class = |index: usize| (features[index].negatives == 0, features[index].positives);
    let mut order: Vec<usize> = (0..features.len()).collect();
    order.sort_by(|&a, &b| class(b).cmp(&class(a)).then(conditional[b].total_cmp(&conditional[a])));
    let (mut ranks, mut first_equal) = (vec![0; features.len()], 0);
    for (place, &index) in order.iter().enumerate() {
        let first = order[first_equal];
        if class(first) != class(index) || conditional[index] < (1.0 - TIE) * conditional[first] {
            first_equal = place;
        }
        ranks[index] = first_equal + 1;
    }
    ranks
}
