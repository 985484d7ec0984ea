use std::fmt;

/// What a feature is.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Kind {
    /// A round hole that is open at both ends.
    ThroughHole,
    /// A round hole with a bottom.
    BlindHole,
    /// A round hole of more than one diameter.
    SteppedHole,
    /// Any other hollow in a face, with or without a bottom.
    Pocket,
    /// A long hollow, a groove, or a step along an edge.
    Slot,
    /// A closed hollow inside a body.
    Void,
    /// Something that stands out.
    Boss,
    /// Something long and thin that stands out.
    Rib,
    /// A row of raised or sunken letters.
    Text,
    /// The rounded edges of a body that have one radius and sign.
    Fillet,
    /// The bevelled edges of a body that have one width and sign.
    Chamfer,
    /// One body of a part that has several.
    Body,
    /// One placing of a part.
    Part,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::ThroughHole => "through hole",
            Self::BlindHole => "blind hole",
            Self::SteppedHole => "stepped hole",
            Self::Pocket => "pocket",
            Self::Slot => "slot",
            Self::Void => "void",
            Self::Boss => "boss",
            Self::Rib => "rib",
            Self::Text => "text",
            Self::Fillet => "fillet",
            Self::Chamfer => "chamfer",
            Self::Body => "body",
            Self::Part => "part",
        })
    }
}

/// Why a feature cannot be removed.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// It borders on a free or non-manifold edge.
    #[error("it touches an open edge")]
    OpenEdge,
    /// A neighbour has no surface to extend.
    #[error("a neighbour is only a mesh")]
    MeshedNeighbour,
    /// Its neighbours do not close the opening.
    #[error("its neighbours do not meet when they are extended")]
    NoMeeting,
    /// Its neighbours would close the opening with loops that cross.
    #[error("its neighbours would cross themselves")]
    Tangled,
    /// Its extended neighbours would run into other faces.
    #[error("its neighbours would cut through other faces")]
    Collision,
    /// Some of a set of blends went, and the rest could not.
    #[error("removing all of it would spoil faces")]
    Partial,
    /// The other features of its history give no sound solid.
    #[error("the other features do not make a sound solid")]
    Unmodelled,
    /// The body would fall in two.
    #[error("the body would fall apart")]
    Split,
    /// Other parts would be left with nothing to hold them.
    #[error("other parts would be left floating")]
    Floating,
    /// It is all that is left of the model.
    #[error("nothing would be left")]
    Last,
}
