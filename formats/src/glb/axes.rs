//! From the model's axes and millimetres to glTF's axes and metres.

use std::str::FromStr;

use glam::{DAffine3, DMat3, DVec3};

pub const MILLIMETRES_A_METRE: f64 = 1000.0;

/// The axis of the model that points up.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub enum Up {
    /// +X.
    X,
    /// +Y, which keeps the model's axes.
    Y,
    /// +Z.
    #[default]
    Z,
    /// −X.
    MinusX,
    /// −Y.
    MinusY,
    /// −Z.
    MinusZ,
}

/// Text that names no [`Up`].
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[error("expected x, y, z, -x, -y or -z")]
#[non_exhaustive]
pub struct UnknownAxis;

impl FromStr for Up {
    type Err = UnknownAxis;

    fn from_str(text: &str) -> Result<Self, UnknownAxis> {
        match text.to_ascii_lowercase().as_str() {
            "x" | "+x" => Ok(Self::X),
            "y" | "+y" => Ok(Self::Y),
            "z" | "+z" => Ok(Self::Z),
            "-x" => Ok(Self::MinusX),
            "-y" => Ok(Self::MinusY),
            "-z" => Ok(Self::MinusZ),
            _ => Err(UnknownAxis),
        }
    }
}

impl Up {
    /// The turn that takes this axis to +Y. It only swaps and negates, so it rounds nothing.
    pub fn rotation(self) -> DMat3 {
        let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
        match self {
            Self::X => DMat3::from_cols(y, -x, z),
            Self::Y => DMat3::IDENTITY,
            Self::Z => DMat3::from_cols(x, -z, y),
            Self::MinusX => DMat3::from_cols(-y, x, z),
            Self::MinusY => DMat3::from_cols(x, -y, -z),
            Self::MinusZ => DMat3::from_cols(x, z, -y),
        }
    }

    /// A placement between two of the model's frames, as one between glTF's.
    pub(crate) fn convert(self, placement: DAffine3) -> DAffine3 {
        let turn = self.rotation();
        DAffine3::from_mat3_translation(
            turn * placement.matrix3 * turn.transpose(),
            turn * placement.translation / MILLIMETRES_A_METRE,
        )
    }

    /// The inverse of [`Self::convert`].
    pub(super) fn convert_back(self, placement: DAffine3) -> DAffine3 {
        let turn = self.rotation().transpose();
        DAffine3::from_mat3_translation(
            turn * placement.matrix3 * turn.transpose(),
            turn * placement.translation * MILLIMETRES_A_METRE,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_up_axis_turns_to_y_without_a_mirror() {
        let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
        for (name, axis) in [("x", x), ("+Y", y), ("z", z), ("-x", -x), ("-y", -y), ("-Z", -z)] {
            let turn = name.parse::<Up>().unwrap().rotation();
            assert_eq!((turn * axis, turn.determinant()), (y, 1.0), "{name}");
        }
    }
}
