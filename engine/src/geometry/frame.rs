use glam::{DAffine3, DVec3};

/// A right-handed orthonormal coordinate system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: DVec3,
    /// The direction of angle zero.
    pub x: DVec3,
    /// `z × x`.
    pub y: DVec3,
    /// The axis or normal.
    pub z: DVec3,
}

impl Frame {
    /// The global axes.
    pub const IDENTITY: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y, z: DVec3::Z };

    /// The frame whose z is along `axis` and whose x is nearest to `reference`.
    ///
    /// A zero `axis` stands for +Z. A `reference` that is zero or along the axis gives way to +X,
    /// then +Y, as in ISO 10303-42.
    pub fn new(origin: DVec3, axis: DVec3, reference: DVec3) -> Self {
        let z = axis.normalize_or(DVec3::Z);
        let x = [reference.normalize_or_zero(), DVec3::X, DVec3::Y]
            .into_iter()
            .map(|candidate| candidate.reject_from_normalized(z))
            .find(|across| across.length_squared() > 1e-14)
            .map_or(DVec3::X, DVec3::normalize);
        Self { origin, x, y: z.cross(x), z }
    }

    /// The coordinates of a global point in this frame.
    #[inline]
    pub fn to_local(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(offset.dot(self.x), offset.dot(self.y), offset.dot(self.z))
    }

    /// The global point with these coordinates.
    #[inline]
    pub fn to_global(&self, local: DVec3) -> DVec3 {
        self.origin + (self.x * local.x + self.y * local.y + self.z * local.z)
    }

    /// The unit vector in the xy plane at `angle` from x.
    #[inline]
    #[doc(hidden)]
    pub fn radial(&self, angle: f64) -> DVec3 {
        let (sin, cos) = angle.sin_cos();
        self.x * cos + self.y * sin
    }

    /// The map from this frame's coordinates to global ones.
    pub fn to_affine(&self) -> DAffine3 {
        DAffine3::from_cols(self.x, self.y, self.z, self.origin)
    }

    /// This frame after a rotation and translation.
    #[must_use]
    pub(crate) fn moved(&self, motion: &DAffine3) -> Self {
        Self::new(
            motion.transform_point3(self.origin),
            motion.transform_vector3(self.z),
            motion.transform_vector3(self.x),
        )
    }
}
