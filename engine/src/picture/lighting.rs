//! Studio lights that move with the camera.

use glam::{Vec3, Vec3A};

/// Towards each light along the axes of the samples, with its diffuse and its mirrored strength:
/// the key above the left shoulder, and a fill from the right.
const LIGHTS: [(Vec3A, f32, f32); 2] =
    [(Vec3A::new(-0.36, -0.66, 0.66), 0.72, 0.28), (Vec3A::new(0.8, 0.1, 0.59), 0.24, 0.08)];
/// What even black paint gives back, so that its shape and its lines can be seen.
const LEAST_REFLECTANCE: f32 = 0.03;

/// How a surface of this linear `colour` looks, in sRGB from 0 to 1.
pub(super) fn shade(colour: Vec3, normal: Vec3) -> Vec3 {
    let normal = Vec3A::from(normal).normalize_or(Vec3A::Z);
    let (mut diffuse, mut mirrored) = (0.22 - 0.1 * normal.y + 0.17 * normal.z.abs(), 0.0);
    for (towards, strength, gloss) in LIGHTS {
        diffuse += strength * normal.dot(towards).max(0.0);
        let facing = normal.dot((towards + Vec3A::Z).normalize()).max(0.0);
        let broad = (0..3).fold(facing, |power, _| power * power);
        let sharp = (0..3).fold(broad, |power, _| power * power);
        mirrored += gloss * (0.1 * broad + 0.6 * sharp);
    }
    let reflectance = Vec3A::from(colour) * (0.9 - LEAST_REFLECTANCE) + LEAST_REFLECTANCE;
    encode((reflectance * diffuse + mirrored).min(Vec3A::ONE)).into()
}

/// Follows the sRGB curve to about a hundredth, from square roots alone, which are quick and the
/// same on every machine.
fn encode(linear: Vec3A) -> Vec3A {
    let root = linear.map(f32::sqrt);
    (root * 1.13 - linear * 0.13).min(Vec3A::ONE)
}
