//! What can be seen from outside, by casting rays.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::surroundings::Surroundings;
use crate::features::{Probe, lattice, spread};
use crate::geometry::{Aabb, Frame};
use crate::spatial::Aim;

/// The model is looked at from so many directions, with so many rays from each.
const VIEWS: usize = 24;
const RAYS_A_VIEW: usize = 300;
/// A body that those miss casts so many rays of its own, and is hidden if hardly any get out.
const BODY_RAYS: usize = 200;
const MOST_LEAKS: usize = 1;
/// How many ways a ray is tried from each point of a feature.
const FEATURE_TRIES: usize = 2;

impl Surroundings {
    /// For each occupant, its share of what is seen of the model from all round.
    pub fn prominence(&self) -> Vec<f64> {
        if self.boxes.len() == 1 {
            return vec![1.0];
        }
        let views: Vec<(f64, Vec<usize>)> =
            (0..VIEWS).into_par_iter().map(|view| self.view(view)).collect();
        let total: f64 = views.iter().map(|(weight, hits)| weight * hits.len() as f64).sum();
        let mut shares = vec![0.0; self.boxes.len()];
        for (weight, hits) in views {
            hits.into_iter().for_each(|occupant| shares[occupant] += weight / total);
        }
        shares
    }

    /// Whether an occupant is shut in by others.
    pub fn is_hidden(&self, occupant: usize) -> bool {
        let shape = self.shape(occupant);
        let probes = spread((0..shape.count()).map(|triangle| shape.corners(triangle)), BODY_RAYS);
        // The probes are in the order of the faces, and any face may be the open one.
        let shuffled = (0..probes.len()).map(|step| step * 77 % probes.len());
        let mut leaks = shuffled.filter(|&index| self.escapes(occupant, &probes[index], index + 1));
        leaks.nth(MOST_LEAKS).is_none()
    }

    /// Whether any of the points of a feature of `occupant` can be seen.
    pub fn is_seen(&self, occupant: usize, lookouts: &[Probe]) -> bool {
        let rays =
            (0..FEATURE_TRIES).flat_map(|round| (1..).zip(lookouts).map(move |it| (round, it)));
        rays.into_iter().any(|(round, (index, probe))| {
            self.escapes(
                occupant,
                probe,
                if round == 0 { 0 } else { round * lookouts.len() + index },
            )
        })
    }

    /// Whether a ray from an occupant's own frame gets out. Its own surface, which it may start a
    /// little below, does not stop it from behind.
    pub(super) fn gets_out(&self, occupant: usize, point: DVec3, direction: DVec3) -> bool {
        let lift = 1e-6 * self.shape(occupant).bounds().diagonal();
        let ray = self.placed(occupant, point + direction * lift, direction);
        let aim = |other: usize| Some(Aim { fronts_only: other == occupant, any_will_do: true });
        self.scene.cast(ray, f64::MAX, aim).is_none()
    }

    /// Ray 0 goes along the normal, and the others are spread as light from a matt surface is.
    fn escapes(&self, occupant: usize, probe: &Probe, ray: usize) -> bool {
        let DVec2 { x: turn, y: spread } = if ray == 0 { DVec2::ZERO } else { lattice(3 * ray) };
        let frame = Frame::new(DVec3::ZERO, probe.normal, DVec3::ZERO);
        let direction = frame.radial(TAU * turn) * spread.sqrt() + frame.z * (1.0 - spread).sqrt();
        self.gets_out(occupant, probe.point, direction)
    }

    /// The area of one ray of a view, and the occupants that its rays hit.
    fn view(&self, view: usize) -> (f64, Vec<usize>) {
        let golden_angle = TAU * (1.5 - 1.25_f64.sqrt());
        let height = 1.0 - (2 * view + 1) as f64 / VIEWS as f64;
        let across =
            DVec2::from_angle(golden_angle * (view as f64 + 0.5)) * (1.0 - height * height).sqrt();
        let longest = DVec3::AXES[(self.bounds.max - self.bounds.min).max_position()];
        let frame = Frame::new(self.bounds.centre(), across.extend(height), longest);
        let Aabb { min, max } = self.bounds.transformed(&frame.to_affine().inverse());
        let size = (max - min).truncate();
        let hit = |ray: usize| {
            let start = (min.truncate() + size * lattice(view * RAYS_A_VIEW + ray)).extend(min.z);
            let hit = self
                .scene
                .cast((frame.to_global(start), frame.z), f64::MAX, |_| Some(Aim::default()));
            hit.map(|hit| hit.0)
        };
        (size.element_product(), (0..RAYS_A_VIEW).filter_map(hit).collect())
    }
}
