//! What the model's box depends on.

use glam::DVec3;

use super::surroundings::Surroundings;
use crate::features::Feature;
use crate::geometry::Aabb;
use crate::importance::Sign;
use crate::meshing::Quality;

/// Each side of the box may move by this share of the box's size in that direction.
const MARGIN: f64 = 0.003;

impl Surroundings {
    /// Whether an occupant reaches a side of the model's box.
    pub fn is_outermost(&self, occupant: usize) -> bool {
        let gaps = self.gaps(self.boxes[occupant]);
        gaps.iter().any(|gap| gap.cmple(self.margin()).any())
    }

    /// Whether an occupant is so near a side of the model's box that a feature of it could matter.
    pub fn is_near_a_side(&self, occupant: usize) -> bool {
        let reach = self.margin() + self.boxes[occupant].diagonal() / 2.0;
        self.gaps(self.boxes[occupant]).iter().any(|gap| gap.cmple(reach).any())
    }

    /// Whether the model's box would shrink or grow without a feature of `occupant`.
    pub fn shapes_the_box(&self, occupant: usize, feature: &Feature) -> bool {
        let placement = &self.occupants()[occupant].placement;
        let [before, after] = feature.outlines.each_ref().map(|points| {
            self.gaps(Aabb::of(points.iter().map(|&point| placement.transform_point3(point))))
        });
        // A mesh falls short of a curved face by up to the tolerance.
        let sag = Quality::default().tolerance().length(self.boxes[occupant].diagonal());
        let margin = self.margin();
        let unseen = if feature.has_curved_host {
            (margin / 2.0).min(DVec3::splat(sag))
        } else {
            DVec3::ZERO
        };
        before.into_iter().zip(after).any(|(before, after)| {
            let recedes = before.cmple(margin + sag) & (after - before).cmpgt(margin);
            after.cmplt(-margin - unseen).any() || (feature.sign == Sign::Additive && recedes.any())
        })
    }

    fn margin(&self) -> DVec3 {
        (self.bounds.max - self.bounds.min) * MARGIN
    }

    /// How far a box is inside the model's low sides, and its high ones.
    fn gaps(&self, inner: Aabb) -> [DVec3; 2] {
        [inner.min - self.bounds.min, self.bounds.max - inner.max]
    }
}
