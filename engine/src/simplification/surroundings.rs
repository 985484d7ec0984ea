//! The placed bodies of a model, and which of them touch.

use glam::DVec3;
use rayon::prelude::*;

use crate::features::Probe;
use crate::geometry::Aabb;
use crate::spatial::{Aim, Occupant, Scene, TriangleTree};

/// Bodies touch within this share of the smaller one's diagonal, which allows for their facets.
const CONTACT: f64 = 0.002;

/// The meshes of a model's bodies where they stand. An *occupant* is one placing of one body.
#[derive(Debug)]
pub struct Surroundings {
    pub(super) scene: Scene,
    /// The box of each occupant.
    pub(super) boxes: Vec<Aabb>,
    pub(super) bounds: Aabb,
}

impl Surroundings {
    /// Indexes `occupants`, which place `shapes`.
    pub fn new(shapes: Vec<TriangleTree>, occupants: Vec<Occupant>) -> Self {
        let scene = Scene::new(shapes, occupants);
        let tight = |one: &Occupant| {
            let points = scene.shapes()[one.shape].points().iter();
            Aabb::of(points.map(|&point| one.placement.transform_point3(point)))
        };
        let boxes: Vec<Aabb> = scene.occupants().par_iter().map(tight).collect();
        let bounds = boxes.iter().copied().fold(Aabb::EMPTY, Aabb::union);
        Self { scene, boxes, bounds }
    }

    /// The occupants, in the order given.
    pub(crate) fn occupants(&self) -> &[Occupant] {
        self.scene.occupants()
    }

    /// For each occupant, those that it touches or cuts into, rising.
    pub fn contacts(&self) -> Vec<Vec<u32>> {
        let later = |own: usize| {
            let (region, mut touched) = (self.boxes[own].widened(self.gap(own)), Vec::new());
            self.scene.overlapping(region, |other| {
                let is_near = region.overlaps(self.boxes[other]);
                touched
                    .extend((other > own && is_near && self.touches(own, other)).then_some(other));
            });
            touched
        };
        let found: Vec<Vec<usize>> = (0..self.boxes.len()).into_par_iter().map(later).collect();
        let mut contacts = vec![Vec::new(); found.len()];
        for (own, others) in found.into_iter().enumerate() {
            for other in others {
                contacts[own].push(other as u32);
                contacts[other].push(own as u32);
            }
        }
        contacts.iter_mut().for_each(|others| others.sort_unstable());
        contacts
    }

    /// The other occupants that rest on a feature of `occupant`, or reach into it.
    pub fn mates(&self, occupant: usize, feelers: &[Probe]) -> Vec<u32> {
        /// A ray stops short of the opening, on which a part may lie without being in it.
        const DEPTH_SHARE: f64 = 0.9;
        let gap = CONTACT / 2.0 * self.shape(occupant).bounds().diagonal();
        let feel = |probe: &Probe| {
            let (back, reach) =
                if probe.depth > 0.0 { (0.0, DEPTH_SHARE * probe.depth) } else { (gap, 2.0 * gap) };
            let ray = self.placed(occupant, probe.point - probe.normal * back, probe.normal);
            // What rests on a protrusion faces it.
            let aim = Aim { fronts_only: probe.depth == 0.0, any_will_do: false };
            let hit = self.scene.cast(ray, reach, |other| (other != occupant).then_some(aim))?;
            Some(hit.0 as u32)
        };
        let mut mates: Vec<u32> = feelers.iter().filter_map(feel).collect();
        mates.sort_unstable();
        mates.dedup();
        mates
    }

    pub(super) fn shape(&self, occupant: usize) -> &TriangleTree {
        &self.scene.shapes()[self.occupants()[occupant].shape]
    }

    /// A point and a direction of an occupant's own frame, in the model's.
    pub(super) fn placed(&self, occupant: usize, point: DVec3, direction: DVec3) -> (DVec3, DVec3) {
        let placement = &self.occupants()[occupant].placement;
        (placement.transform_point3(point), placement.transform_vector3(direction))
    }

    fn gap(&self, occupant: usize) -> f64 {
        CONTACT * self.boxes[occupant].diagonal()
    }

    fn touches(&self, a: usize, b: usize) -> bool {
        // The larger body's boxes stay tight if it is the one that is not turned.
        let [large, small] = if self.gap(a) >= self.gap(b) { [a, b] } else { [b, a] };
        let motion = self.occupants()[large].inverse * self.occupants()[small].placement;
        let gap = CONTACT * self.shape(small).bounds().diagonal() * motion.matrix3.x_axis.length();
        motion.is_finite() && self.shape(large).touches(self.shape(small), &motion, gap)
    }
}
