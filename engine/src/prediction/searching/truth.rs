//! Measures a predicted surface against the face that it is to stand for.

use std::borrow::Cow;

use glam::{DVec2, DVec3};

use crate::geometry::Surface;
use crate::mesh::Mesh;
use crate::meshing::{Limits, mesh_body};
use crate::topology::{BodyKind, Brep, FaceGeometry, Loops};

/// Both faces are sampled by meshes within this share of the tolerance.
const MESH_SHARE: f64 = 0.15;
/// A face that takes more triangles, such as a coil, is beyond any recipe.
const MOST_TRIANGLES: usize = 6000;
/// A predicted face keeps its area to this share.
const AREA_SHARE: f64 = 0.03;

/// A point of the true face.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    point: DVec3,
    /// Out of the body; zero at a corner of the mesh, where it may be ill defined.
    pub normal: DVec3,
    /// Its foot on the last prediction, which is near that on the next.
    foot: Option<DVec2>,
}

pub(super) struct Truth<'a> {
    /// The face alone.
    face: Brep<'a>,
    pub surface: &'a Surface,
    pub samples: Vec<Sample>,
    pub area: f64,
    /// How far a prediction may lie from it.
    pub reach: f64,
    cos_angle: f64,
    limits: Limits,
}

/// The foot on `surface` of each triangle's middle, with its normal, and the corners of the mesh.
fn samples(mesh: &Mesh, surface: &Surface, reversed: bool, near_enough: f64) -> Vec<Sample> {
    let middle = |&triangle: &[u32; 3]| {
        let centre = mesh.positions(triangle).iter().sum::<DVec3>() / 3.0;
        let (point, normal) = surface.evaluate(surface.project(centre, near_enough).0);
        Sample { point, normal: if reversed { -normal } else { normal }, foot: None }
    };
    let corner = |&point: &DVec3| Sample { point, normal: DVec3::ZERO, foot: None };
    mesh.triangles.iter().map(middle).chain(mesh.points.iter().map(corner)).collect()
}

impl<'a> Truth<'a> {
    /// `None` if the face does not mesh cleanly as it is.
    pub fn new(brep: &'a Brep, index: u32, limits: &Limits, reach: f64) -> Option<Self> {
        let face = Brep { kind: BodyKind::Sheet, ..brep.select(&[index]) };
        let (surface, limits) =
            (brep.faces[index as usize].surface()?, limits.tightened(MESH_SHARE));
        let meshed = mesh_body(&face, &limits);
        if !meshed.flaws.is_empty() || !(1..MOST_TRIANGLES).contains(&meshed.mesh.triangles.len()) {
            return None;
        }
        let samples = samples(&meshed.mesh, surface, face.faces[0].reversed, limits.distance());
        let (area, cos_angle) = (meshed.mesh.measures().area, (limits.angle / 2.0).cos());
        Some(Self { face, surface, samples, area, reach, cos_angle, limits })
    }

    pub fn loops(&self) -> &Loops {
        &self.face.faces[0].loops
    }

    /// The point of the true surface nearest to `point`, and its normal either way.
    pub fn foot(&self, point: DVec3) -> (DVec3, DVec3) {
        self.surface.evaluate(self.surface.project(point, self.reach).0)
    }

    /// Whether each face is near the other, and the predicted one meshes cleanly.
    pub fn accepts(&mut self, predicted: &Surface) -> bool {
        if let Some(missed) =
            (0..self.samples.len()).find(|&index| !self.is_covered(index, predicted))
        {
            // What one prediction misses, the next is likely to miss too.
            self.samples[..=missed].rotate_right(1);
            return false;
        }
        let mut face = self.face.borrowed();
        (face.faces[0].geometry, face.faces[0].reversed) =
            (FaceGeometry::Exact(Cow::Borrowed(predicted)), false);
        let meshed = mesh_body(&face, &self.limits);
        let is_near = |sample: &Sample| {
            let (foot, normal) = self.foot(sample.point);
            foot.distance(sample.point) <= self.reach
                && (sample.normal == DVec3::ZERO
                    || normal.dot(sample.normal).abs() >= self.cos_angle)
        };
        meshed.flaws.is_empty()
            && (meshed.mesh.measures().area / self.area - 1.0).abs() <= AREA_SHARE
            && samples(&meshed.mesh, predicted, false, self.limits.distance()).iter().all(is_near)
    }

    fn is_covered(&mut self, index: usize, predicted: &Surface) -> bool {
        let Sample { point, normal, foot } = self.samples[index];
        let holds = |uv: DVec2| {
            let (there, its_normal) = predicted.evaluate(uv);
            there.distance(point) <= self.reach
                && (normal == DVec3::ZERO || normal.dot(its_normal) >= self.cos_angle)
        };
        let near = foot.map(|foot| predicted.project_near(point, foot).0).filter(|&uv| holds(uv));
        let uv = near.unwrap_or_else(|| predicted.project(point, self.reach).0);
        let is_covered = near.is_some() || holds(uv);
        self.samples[index].foot = Some(uv);
        is_covered
    }
}
