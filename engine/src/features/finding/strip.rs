use crate::features::kinds::Kind;

/// A face that is a stretch of a fillet or chamfer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub kind: Kind,
    pub is_convex: bool,
    /// Its half-edges along the two supports. A bevelled corner has none.
    pub rails: Option<[u32; 2]>,
    /// From rail to rail.
    pub width: f64,
    /// Between the normals of its supports, in radians.
    pub turn: f64,
}

impl Strip {
    /// The radius of a fillet, or the width of a chamfer.
    pub fn size(&self) -> f64 {
        if self.kind == Kind::Fillet {
            self.width / (2.0 * (self.turn / 2.0).sin())
        } else {
            self.width
        }
    }

    /// How far from the middle of its chord its supports meet.
    pub fn height(&self) -> f64 {
        self.width / 2.0 * (self.turn / 2.0).tan()
    }
}
