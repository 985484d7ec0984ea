//! How one measure is spread over a mesh.

use rayon::prelude::*;

use super::catalogue::Test;
use super::defect::Member;

const BINS: usize = 20;

/// The values of one measure in all zones.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// The measure.
    pub name: &'static str,
    /// The test that judges it.
    pub test: Test,
    /// The sum of the values.
    pub sum: f64,
    /// The least value and the greatest.
    pub extremes: [Extreme; 2],
    /// The bounds of the bins, rising. Sizes and ratios have equal steps in their logarithm.
    pub edges: Vec<f64>,
    /// How many values each bin has. Zeros count in the first.
    pub counts: Vec<usize>,
}

/// Where a value is found first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme {
    /// The index of the zone.
    pub zone: usize,
    /// The cell or node.
    pub member: Member,
    /// In the test's unit.
    pub value: f64,
}

impl Spread {
    /// `zones` has the values of each, with NaN for none.
    pub(super) fn of(
        (name, test): (&'static str, Test),
        zones: &[&[f64]],
        member: fn(u32) -> Member,
    ) -> Option<Self> {
        let (mut extremes, mut sum, mut least_positive) = (None::<[Extreme; 2]>, 0.0, f64::MAX);
        for (zone, values) in zones.iter().enumerate() {
            for (index, &value) in values.iter().enumerate().filter(|(_, it)| !it.is_nan()) {
                let own = || Extreme { zone, member: member(index as u32), value };
                let [least, most] = extremes.get_or_insert_with(|| [own(); 2]);
                if value < least.value {
                    *least = own();
                } else if value > most.value {
                    *most = own();
                }
                least_positive =
                    if value > 0.0 { least_positive.min(value) } else { least_positive };
                sum += value;
            }
        }
        let extremes = extremes?;
        let [least, most] = extremes.map(|extreme| extreme.value);
        let is_linear = matches!(
            test,
            Test::CellAngle | Test::InvertedCell | Test::FoldedCell | Test::OffGeometry
        );
        let edge = |step: usize| match step as f64 / BINS as f64 {
            share if is_linear || most == 0.0 => least + share * (most - least),
            share => least_positive * libm::pow(most / least_positive, share),
        };
        let inner = (1..BINS).map(edge).filter(|&edge| least < edge && edge < most);
        let mut edges: Vec<f64> = [least].into_iter().chain(inner).collect();
        edges.dedup();
        let count = |mut counts: [usize; BINS], &value: &f64| {
            counts[edges[1..].partition_point(|&edge| edge <= value)] += 1;
            counts
        };
        let values = zones.par_iter().flat_map(|values| *values).filter(|value| !value.is_nan());
        let counts = (values.fold(|| [0; BINS], count))
            .reduce(|| [0; BINS], |a, b| std::array::from_fn(|bin| a[bin] + b[bin]));
        let counts = counts[..edges.len()].to_vec();
        edges.push(most);
        Some(Self { name, test, sum, extremes, edges, counts })
    }
}
