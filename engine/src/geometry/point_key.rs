use glam::DVec3;

/// What a point is looked up by. The order of keys means nothing in space.
pub type PointKey = [u64; 3];

/// The same for two points only if they are exact copies, the two zeros being one.
#[inline]
pub fn point_key(point: DVec3) -> PointKey {
    // Widened `f32`s end in zeros, which hash badly.
    (point + 0.0).to_array().map(|value| value.to_bits() ^ (value.to_bits() >> 32))
}
