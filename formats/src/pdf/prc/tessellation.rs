//! Triangles and polylines.

use std::hash::Hash;

use glam::{DVec3, IVec3};
use hybrep_engine::geometry::Aabb;
use hybrep_engine::mesh::Mesh;
use rustc_hash::FxHashMap;

use super::bits::Bits;
use super::kind::Kind;
use super::styles::SHOWN;
use crate::output::unit;

/// The flag of a face that has plain triangles, with a normal at each corner.
const TRIANGLES: usize = 0x02;
/// Doubles whose last bytes are zero are short, so normals are rounded to so many steps, and points
/// to about so many of their body's diagonal.
const NORMAL_STEPS: f32 = 4096.0;
const POINT_STEPS: f64 = 4_194_304.0;

/// Distinct values, in the order in which they came.
#[derive(Default)]
struct Pool<T> {
    values: Vec<T>,
    places: FxHashMap<T, usize>,
}

impl<T: Copy + Eq + Hash> Pool<T> {
    /// Where the first of its three coordinates will be.
    fn offset(&mut self, value: T) -> usize {
        3 * *self.places.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

/// The given faces of a mesh. `style` gives that of each which has one of its own.
pub fn triangles(mesh: &Mesh, faces: &[usize], style: impl Fn(usize) -> Option<usize>) -> Bits {
    let (mut points, mut normals) = (Pool::<u32>::default(), Pool::<IVec3>::default());
    let (mut indices, mut records, mut count) = (Bits::default(), Bits::default(), 0);
    for &face in faces {
        let own =
            mesh.patches.get(face).map_or(&[][..], |it| &mesh.triangles[it.triangles.clone()]);
        for corner in own.as_flattened().iter().map(|&corner| mesh.corners[corner as usize]) {
            indices.count(normals.offset((unit(corner.normal) * NORMAL_STEPS).round().as_ivec3()));
            indices.count(points.offset(corner.point));
        }
        let style = style(face);
        records.kind(Kind::TessellatedFace).count(style.iter().len());
        style.iter().for_each(|_| _ = records.index(style));
        // No wires; one run of triangles; no textures, and no colours at the corners.
        records.nothing(2).count(TRIANGLES).count(count).count(1).count(own.len()).nothing(2);
        style.iter().for_each(|_| _ = records.count(SHOWN.into()));
        count += 6 * own.len();
    }

    let diagonal = Aabb::of(mesh.points.iter().copied()).diagonal().max(1e-6);
    let step = (diagonal / POINT_STEPS).log2().floor().exp2();
    let mut out = Bits::default();
    out.kind(Kind::Tessellation).flag(false).count(3 * points.values.len());
    for &point in &points.values {
        out.vector((mesh.points[point as usize] / step).round() * step);
    }
    // It has faces, no loops, and normals that are to be kept.
    out.flag(true).flag(false).flag(false).count(3 * normals.values.len());
    for normal in &normals.values {
        out.vector(normal.as_dvec3() / f64::from(NORMAL_STEPS));
    }
    out.nothing(1).count(count).append(&indices).count(faces.len()).append(&records).nothing(1);
    out
}

pub fn polyline(points: &[DVec3]) -> Bits {
    let mut out = Bits::default();
    out.kind(Kind::TessellatedWire).flag(false).count(3 * points.len());
    points.iter().for_each(|&point| _ = out.vector(point));
    // With no indices, the points are one line in their order. They have no colours.
    out.nothing(1).flag(false);
    out
}
