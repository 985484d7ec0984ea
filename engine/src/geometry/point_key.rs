use glam::DVec3;
use rustc_hash::FxHashMap;

/// What a point is looked up by. The order of keys means nothing in space.
pub type PointKey = [u64; 3];

/// The same for two points only if they are exact copies, the two zeros being one.
#[inline]
pub fn point_key(point: DVec3) -> PointKey {
    // Widened `f32`s end in zeros, which hash badly.
    (point + 0.0).to_array().map(|value| value.to_bits() ^ (value.to_bits() >> 32))
}

/// Numbers points, giving exact copies one number.
#[derive(Default)]
pub(crate) struct PointPool {
    pub points: Vec<DVec3>,
    ids: FxHashMap<PointKey, u32>,
}

impl PointPool {
    pub fn id(&mut self, point: DVec3) -> u32 {
        *self.ids.entry(point_key(point)).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }

    /// The number of a point that has one.
    pub fn find(&self, point: DVec3) -> Option<u32> {
        self.ids.get(&point_key(point)).copied()
    }
}
