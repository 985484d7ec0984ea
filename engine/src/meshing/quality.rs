use std::fmt;
use std::str::FromStr;

use glam::DVec3;

/// The share of the tolerance that meshing aims for. Deviations are measured at a few points, and
/// the worst one may lie between them.
const AIM: f64 = 0.97;

/// A body's grain, as a share of its diagonal.
const GRAIN: f64 = 2e-5;

/// How far a mesh may lie from the true surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// A share of each body's diagonal.
    Relative(f64),
    /// A length.
    Millimetres(f64),
}

/// The two bounds that a mesh keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    tolerance: Tolerance,
    angle: f64,
}

/// Why a tolerance or an angle cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum QualityError {
    /// Not a positive share or length.
    #[error(
        "tolerance `{0}` is not a positive share of the diagonal, such as 0.004, or a length in \
         um, mm, cm, m or in, such as 0.1mm"
    )]
    Tolerance(String),
    /// Not above 0° and at most 180°.
    #[error("angle {0} is not above 0 and at most 180 degrees")]
    Angle(f64),
}

/// A [`Quality`] worked out for one body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub(crate) distance: f64,
    /// In radians.
    pub(crate) angle: f64,
    pub(crate) cos_angle: f64,
    /// Below this length a freeform tangent or normal is noise, and only distance counts.
    pub(crate) grain: f64,
    /// Whether nobody will see the mesh, so that small bumps and tilted triangles do no harm.
    pub(crate) is_rough: bool,
}

impl Tolerance {
    /// The length in mm for a body with this diagonal.
    pub fn length(self, diagonal: f64) -> f64 {
        match self {
            Self::Relative(share) => share * diagonal,
            Self::Millimetres(length) => length,
        }
    }

    fn is_positive(self) -> bool {
        self.length(1.0).is_finite() && self.length(1.0) > 0.0
    }
}

impl FromStr for Tolerance {
    type Err = QualityError;

    fn from_str(text: &str) -> Result<Self, QualityError> {
        const UNITS: [(&str, f64); 7] = [
            ("mm", 1.0),
            ("cm", 10.0),
            ("um", 1e-3),
            ("µm", 1e-3),
            ("m", 1e3),
            ("in", 25.4),
            ("inch", 25.4),
        ];
        let lower = text.trim().to_lowercase();
        let length = UNITS.iter().find_map(|(unit, millimetres)| {
            let number: f64 = lower.strip_suffix(unit)?.trim_end().parse().ok()?;
            Some(Self::Millimetres(number * millimetres))
        });
        let tolerance = length.or_else(|| lower.parse().ok().map(Self::Relative));
        tolerance
            .filter(|found| found.is_positive())
            .ok_or_else(|| QualityError::Tolerance(text.into()))
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Relative(share) => write!(formatter, "{share}"),
            Self::Millimetres(length) => write!(formatter, "{length}mm"),
        }
    }
}

impl Quality {
    /// For previews.
    pub const DRAFT: Self = Self { tolerance: Tolerance::Relative(0.01), angle: 60.0 };
    /// For holes that look round.
    pub const FINE: Self = Self { tolerance: Tolerance::Relative(0.001), angle: 15.0 };

    /// `angle` is the most, in degrees, that an edge's tangent or a surface's normal may turn along
    /// one side of a triangle.
    pub fn new(tolerance: Tolerance, angle: f64) -> Result<Self, QualityError> {
        if !tolerance.is_positive() {
            Err(QualityError::Tolerance(tolerance.to_string()))
        } else if angle > 0.0 && angle <= 180.0 {
            Ok(Self { tolerance, angle })
        } else {
            Err(QualityError::Angle(angle))
        }
    }

    /// The bound on distance.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// The bound on turning, in degrees.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// The bounds for a body with this diagonal.
    #[doc(hidden)]
    pub fn limits(&self, diagonal: f64) -> Limits {
        let distance = (AIM * self.tolerance.length(diagonal)).max(f64::MIN_POSITIVE);
        // Past a right angle, a chord no longer shows which way round a surface it went.
        let angle = self.angle.min(90.0).to_radians();
        // The slack lets nine 40° segments make a circle despite rounding.
        let angle = angle * (1.0 + 1e-6);
        Limits { distance, angle, cos_angle: angle.cos(), grain: GRAIN * diagonal, is_rough: false }
    }
}

impl Default for Quality {
    fn default() -> Self {
        Self { tolerance: Tolerance::Relative(0.004), angle: 40.0 }
    }
}

impl Limits {
    /// For a rough look at a body with this diagonal: the angle, in degrees, does the work.
    pub(crate) fn by_angle(degrees: f64, diagonal: f64) -> Self {
        let quality = Quality { tolerance: Tolerance::Relative(0.05), angle: degrees };
        Self { is_rough: true, ..quality.limits(diagonal) }
    }

    /// The bound on distance, in mm.
    pub fn distance(&self) -> f64 {
        self.distance / AIM
    }

    /// These limits with only a share of the distance.
    #[must_use]
    pub fn tightened(&self, share: f64) -> Self {
        Self { distance: self.distance * share, ..*self }
    }

    /// More inner points than any real face needs: those of a coil of several hundred turns.
    pub(crate) fn most_points(&self) -> usize {
        let by_distance = 600.0 * self.grain / (GRAIN * self.distance);
        (by_distance + 5e4 / (self.angle * self.angle)).min(3e8) as usize
    }

    /// The widest angle that one chord of a circle may span.
    pub(crate) fn arc_step(&self, radius: f64) -> f64 {
        // The sagitta is 2 r sin²(step / 4).
        (4.0 * (self.distance / (2.0 * radius)).sqrt().min(1.0).asin()).min(self.angle)
    }

    /// How many times the allowed angle lies between two unit vectors; zero if it is within it, or
    /// if either vector is zero.
    #[inline]
    pub(crate) fn excess_turn(&self, a: DVec3, b: DVec3) -> f64 {
        let cos = a.dot(b);
        if cos >= self.cos_angle || a == DVec3::ZERO || b == DVec3::ZERO {
            0.0
        } else {
            cos.max(-1.0).acos() / self.angle
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tolerance_is_a_share_or_a_length() {
        assert_eq!("0.004".parse(), Ok(Tolerance::Relative(0.004)));
        assert_eq!("1e-1 MM".parse(), Ok(Tolerance::Millimetres(0.1)));
        assert_eq!("2m".parse(), Ok(Tolerance::Millimetres(2000.0)));
        assert_eq!("1in".parse(), Ok(Tolerance::Millimetres(25.4)));
    }

    #[test]
    fn bounds_that_mean_nothing_are_refused() {
        for text in ["", "0", "-1mm", "nan", "inf", "3 parsecs", "0,1mm"] {
            assert_eq!(text.parse::<Tolerance>(), Err(QualityError::Tolerance(text.into())));
        }
        for angle in [0.0, -5.0, 181.0, f64::NAN] {
            assert!(Quality::new(Tolerance::Relative(0.1), angle).is_err());
        }
    }
}
