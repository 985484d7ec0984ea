//! Which triangles of a mesh meet along each side.

use super::body_mesh::Mesh;
use crate::geometry::sides;

/// A side, as one of its triangles has it.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The indices of its two points, the lower first.
    pub points: [u32; 2],
    /// Three times the index of its triangle, plus its place in that.
    pub number: u32,
    /// The corners that it runs from and to.
    pub(crate) corners: [u32; 2],
}

impl Side {
    /// The index of its triangle.
    pub fn triangle(&self) -> u32 {
        self.number / 3
    }
}

impl Mesh {
    /// The sides of some triangles, sorted so that those between the same points follow each other.
    #[doc(hidden)]
    pub fn sorted_sides(&self, triangles: impl Iterator<Item = usize>) -> Vec<Side> {
        let mut all = Vec::with_capacity(3 * triangles.size_hint().0);
        for triangle in triangles {
            for (number, corners) in (3 * triangle as u32..).zip(sides(self.triangles[triangle])) {
                let [from, to] = corners.map(|corner| self.corners[corner as usize].point);
                all.push(Side { points: [from.min(to), from.max(to)], number, corners });
            }
        }
        let key = |[low, high]: [u32; 2]| u64::from(low) << 32 | u64::from(high);
        all.sort_unstable_by_key(|side| (key(side.points), side.number));
        all
    }
}
