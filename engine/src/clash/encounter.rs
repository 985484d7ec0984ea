use std::cmp::Ordering;

use glam::DVec3;

/// What counts as a clash.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Criteria {
    /// Bodies that do not touch should be this far apart, in mm.
    pub clearance: f64,
    /// A gap or an overlap of up to this, in mm, is contact.
    pub contact: f64,
    /// Whether the bodies of one instance are checked against each other too.
    pub within_parts: bool,
}

impl Default for Criteria {
    fn default() -> Self {
        Self { clearance: 0.0, contact: 1e-3, within_parts: false }
    }
}

/// How two bodies meet, from the mildest to the gravest.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Verdict {
    /// They touch.
    Contact,
    /// They are apart by less than the clearance.
    Near,
    /// They share material, or a sheet passes through the other.
    Interference,
    /// The first lies wholly in the second's material.
    Containment,
}

impl Verdict {
    /// In lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contact => "contact",
            Self::Near => "near",
            Self::Interference => "interference",
            Self::Containment => "containment",
        }
    }
}

/// Where and how two bodies meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Encounter {
    /// How.
    pub verdict: Verdict,
    /// In mm: zero for contact, the gap if they are near, and else the depth of the deepest point
    /// that was found of one in the other.
    pub distance: f64,
    /// The ends of that distance, one on each body.
    pub points: [DVec3; 2],
    /// The face of each point, as an index of its body's faces.
    pub faces: [usize; 2],
    /// Whether it rests on exact geometry alone, and on no mesh.
    pub is_exact: bool,
}

impl Encounter {
    /// Orders the gravest first: by verdict, then the deepest or the nearest.
    pub fn by_gravity(&self, other: &Self) -> Ordering {
        let signed =
            |it: &Self| if it.verdict == Verdict::Near { it.distance } else { -it.distance };
        other.verdict.cmp(&self.verdict).then(signed(self).total_cmp(&signed(other)))
    }

    pub(super) fn swapped(mut self) -> Self {
        self.points.reverse();
        self.faces.reverse();
        self
    }
}
