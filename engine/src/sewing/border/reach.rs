//! How far apart two edges may be.

/// Edges must agree to this share of their length, so that small features survive a wide reach.
pub(super) const LIKENESS: f64 = 0.25;
/// An edge more than so many times as far away as the nearest is no rival to it.
pub(super) const RIVALRY: f64 = 4.0;
/// Bounds the work where very many edges pile up.
pub(super) const MOST_RIVALS: usize = 64;
/// The same for the edges that one search looks at.
pub(super) const MOST_VISITS: usize = 1024;

/// The distances of one round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// Edges this near are considered.
    pub looks: f64,
    /// Edges this near are sewn. It leaves room to see their rivals.
    pub takes: f64,
    /// A gap that no designer would leave on purpose.
    pub hairline: f64,
    /// Distances below this are rounding, and say nothing about which edge is nearer.
    pub noise: f64,
}

impl Reach {
    /// Close edges go first, so that a thin wall is whole before its two sides come within reach.
    pub fn rounds(tolerance: f64) -> [Self; 4] {
        let (hairline, noise) = (tolerance / 40.0, tolerance / 4000.0);
        [512.0, 64.0, 8.0, 1.0].map(|parts| {
            let looks = tolerance / parts;
            let takes = if looks < tolerance { looks / RIVALRY } else { looks };
            Self { looks, takes, hairline, noise }
        })
    }
}
