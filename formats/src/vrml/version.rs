use std::str::FromStr;

/// A version of the language.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub enum Version {
    /// VRML 1.0.
    One,
    /// VRML 2.0, also called VRML97.
    #[default]
    Two,
}

/// Text that names no [`Version`].
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
#[error("expected 1 or 2")]
#[non_exhaustive]
pub struct UnknownVersion;

impl FromStr for Version {
    type Err = UnknownVersion;

    fn from_str(text: &str) -> Result<Self, UnknownVersion> {
        match text {
            "1" | "1.0" => Ok(Self::One),
            "2" | "2.0" | "97" => Ok(Self::Two),
            _ => Err(UnknownVersion),
        }
    }
}
