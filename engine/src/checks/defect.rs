use glam::DVec3;

use super::catalogue::Test;
use super::profile::Profile;
use super::thresholds::Grade;

/// A body, or something in it by its index.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Member {
    /// A vertex.
    Vertex(u32),
    /// An edge.
    Edge(u32),
    /// A face.
    Face(u32),
    /// All of it.
    Body,
    /// A node of an analysis mesh.
    Node(u32),
    /// A cell of one.
    Cell(u32),
}

/// A value that is past its threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Defect {
    /// What was measured.
    pub test: Test,
    /// How bad it is.
    pub grade: Grade,
    /// The entity of the lowest dimension that holds all that is involved.
    pub member: Member,
    /// What else it was measured from.
    pub other: Option<Member>,
    /// Where it is worst, in the body's frame.
    pub position: DVec3,
    /// In the test's unit.
    pub value: f64,
    /// The threshold that it is past.
    pub threshold: f64,
}

/// The largest of some measurements of one entity.
#[derive(Clone, Copy, Default)]
pub(super) struct Worst {
    pub value: f64,
    pub position: DVec3,
    pub other: Option<Member>,
}

impl Worst {
    pub fn at(value: f64, position: DVec3) -> Self {
        Self { value, position, other: None }
    }

    pub fn offer(&mut self, value: f64, position: DVec3, other: Member) {
        if value > self.value || value.is_nan() {
            *self = Self { value, position, other: Some(other) };
        }
    }

    pub fn judge(self, profile: &Profile, test: Test, member: Member) -> Option<Defect> {
        let Self { value, position, other } = self;
        let (grade, threshold) = profile.of(test).grade(value)?;
        Some(Defect { test, grade, member, other, position, value, threshold })
    }
}
