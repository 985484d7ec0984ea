//! From the model's frame to samples: x to the right, y down, and z towards the eye.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::shot::Shot;
use crate::geometry::Aabb;

/// Along each side of a pixel.
pub(super) const SAMPLES: usize = 3;
/// The share of the shorter side that is left free all round.
const MARGIN: f64 = 0.05;

/// The axes of the samples, before they are scaled.
pub(super) fn orientation(shot: &Shot) -> DAffine3 {
    let tilt = DMat3::from_rotation_x(shot.viewpoint.elevation.to_radians());
    let turn = DMat3::from_rotation_y(-shot.viewpoint.azimuth.to_radians());
    let flip = DMat3::from_diagonal(DVec3::new(1.0, -1.0, 1.0));
    DAffine3::from_mat3(flip * tilt * turn * shot.upright)
}

/// The camera whose picture is filled by `seen`, a box along the axes of [`orientation`].
pub(super) fn framing(shot: &Shot, seen: Aabb) -> DAffine3 {
    let size = DVec2::from(shot.size.map(f64::from)) * SAMPLES as f64;
    let room = size - 2.0 * MARGIN * size.min_element();
    let scale = (room / (seen.max - seen.min).truncate()).min_element();
    let scale = if scale.is_finite() && scale > 0.0 { scale } else { 1.0 };
    DAffine3::from_translation((size / 2.0).extend(0.0) - seen.centre() * scale)
        * DAffine3::from_scale(DVec3::splat(scale))
        * orientation(shot)
}
