use glam::{DAffine3, DVec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The lowest corner.
    pub min: DVec3,
    /// The highest corner.
    pub max: DVec3,
}

impl Aabb {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The smallest box that holds `points`.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// This box, grown to hold `point`.
    #[must_use]
    #[doc(hidden)]
    pub fn including(self, point: DVec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    /// The smallest box that holds both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether the two have a point in common.
    pub(crate) fn overlaps(&self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The widest gap between the two along any axis; at most zero if they overlap.
    #[inline]
    pub(crate) fn gap(&self, other: Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max_element()
    }

    /// This box with each side moved out by `margin`.
    pub(crate) fn widened(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the box holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// The length of the diagonal; zero when empty.
    pub fn diagonal(&self) -> f64 {
        if self.is_empty() { 0.0 } else { self.min.distance(self.max) }
    }

    /// The centre; the origin when empty.
    pub fn centre(&self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { self.min.midpoint(self.max) }
    }

    /// The box around this one after `placement`.
    #[must_use]
    pub fn transformed(&self, placement: &DAffine3) -> Self {
        if self.is_empty() {
            return *self;
        }
        let centre = placement.transform_point3(self.centre());
        let reach = placement.matrix3.abs() * (self.max - self.min) / 2.0;
        Self { min: centre - reach, max: centre + reach }
    }
}

impl Default for Aabb {
    fn default() -> Self {
        Self::EMPTY
    }
}
