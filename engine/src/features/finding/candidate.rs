use crate::features::healing::Opening;
use crate::features::kinds::Kind;

/// Faces that may be a feature.
pub(in crate::features) struct Candidate {
    /// The ways to delete it, the best first.
    pub openings: Vec<Opening>,
    /// What it is, if that is known before its solid is.
    pub kind: Option<Kind>,
    /// For a blend, its radius or width.
    pub size: Option<f64>,
}

impl Candidate {
    pub(super) fn of(faces: Vec<u32>) -> Self {
        Self { openings: vec![Opening::of(faces)], kind: None, size: None }
    }
}
