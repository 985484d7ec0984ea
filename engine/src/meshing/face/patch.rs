//! The triangles of one face, in terms of the body's points.

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::Chart;

use super::sheet::Sheet;
use crate::mesh::{Corner, unbalanced};
use crate::topology::{EdgeUse, Face, Pass};

/// Why a face's mesh is not all that was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// Its loops cross however finely they are sampled, over this area in mm².
    #[error("its loops cross; the body stays closed, with {0:.3e} mm² of overlap")]
    CrossingLoops(f64),
    /// An edge lies this far, in mm, from the surface: further than the tolerance.
    #[error("an edge lies {0:.3e} mm off its surface, which is more than the tolerance")]
    EdgeOffSurface(f64),
    /// Refinement ran out of points.
    #[error("its surface is too irregular to mesh within the tolerance")]
    Unsettled,
    /// The surface could not be used, for this reason.
    #[error("{0}; any opening was filled flat")]
    SurfaceLost(&'static str),
}

impl Flaw {
    /// Whether the face's true shape is missing from the mesh.
    pub fn is_loss(&self) -> bool {
        matches!(self, Self::SurfaceLost(_))
    }
}

#[derive(Debug, Default)]
pub(in crate::meshing) struct FaceMesh {
    /// The points that only this face has. Corners name them from `FIRST_OWN` up.
    pub own: Vec<DVec3>,
    pub corners: Vec<Corner>,
    pub triangles: Vec<[u32; 3]>,
    /// The passes along edges that run against what the face's loops say.
    pub turned: Vec<Pass>,
    /// Whether its outside is not the one that the face says.
    pub is_turned_over: bool,
    pub flaw: Option<Flaw>,
    /// The area, and the volume of the cone from the apex, if asked for.
    pub integrals: [f64; 2],
}

impl FaceMesh {
    /// The triangles of `sheet`, facing as its surface does.
    pub(super) fn of(sheet: &Sheet) -> Self {
        let mut mesh = Self::default();
        mesh.corners.reserve(sheet.sites.len());
        mesh.triangles.reserve(sheet.sites.len());
        let mut corner_of = vec![u32::MAX; sheet.sites.len()];
        for triangle in sheet.triangles() {
            let [a, b, c] = sheet.corners(triangle).map(|site| site.id);
            if a == b || b == c || c == a {
                continue;
            }
            let [a, b, c] = sheet.triangulation.vertices(triangle).map(|vertex| {
                let (corner, site) =
                    (&mut corner_of[vertex as usize], &sheet.sites[vertex as usize]);
                if *corner == u32::MAX {
                    *corner = mesh.corners.len() as u32;
                    mesh.corners.push(Corner { point: site.id, normal: site.normal.as_vec3() });
                }
                *corner
            });
            let winding = sheet.triangulation.winding(triangle);
            let wound = if winding > 0 { [a, b, c] } else { [a, c, b] };
            mesh.triangles.extend(std::iter::repeat_n(wound, winding.unsigned_abs() as usize));
        }
        mesh
    }

    /// Adds the slivers that make the sheet's sides, and `others`, the exact boundary, whatever the
    /// triangulation did.
    pub(super) fn seal(
        &mut self,
        sheet: &Sheet,
        chart: &Chart,
        others: impl Iterator<Item = [u32; 2]>,
    ) {
        let boundary = sheet.sides.iter().map(|side| [side.from.site.id, side.to_id]).chain(others);
        let sites = sheet.sides.iter().map(|side| &side.from.site).chain(&sheet.sites);
        let normals: FxHashMap<u32, Vec3> =
            sites.map(|site| (site.id, site.normal.as_vec3())).collect();
        let ids = self
            .triangles
            .iter()
            .map(|triangle| triangle.map(|corner| self.corners[corner as usize].point));
        let missing =
            unbalanced(boundary.chain(ids.flat_map(|[a, b, c]| [[b, a], [c, b], [a, c]])));
        let mut corner_of: FxHashMap<u32, u32> =
            self.corners.iter().map(|corner| corner.point).zip(0..).collect();
        for cycle in cycles(&missing) {
            for triangle in clip_ears(cycle, |id| chart.position(id)) {
                let corners = triangle.map(|point| {
                    *corner_of.entry(point).or_insert_with(|| {
                        self.corners.push(Corner {
                            point,
                            normal: normals.get(&point).copied().unwrap_or_default(),
                        });
                        self.corners.len() as u32 - 1
                    })
                });
                self.triangles.push(corners);
            }
        }
    }

    /// Gives each corner that has no normal the mean of its triangles'.
    pub fn fill_normals(&mut self, position: impl Fn(u32) -> DVec3) {
        if self.corners.iter().all(|corner| corner.normal.is_normalized()) {
            return;
        }
        let mut sums = vec![DVec3::ZERO; self.corners.len()];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|corner| position(self.corners[corner as usize].point));
            // Weighing by angle makes the result the same whichever way a quadrilateral is cut.
            let normal = (b - a).cross(c - a).normalize_or_zero();
            let [ab, bc, ca] = [b - a, c - b, a - c].map(DVec3::normalize_or_zero);
            for (&corner, cos) in triangle.iter().zip([-ca.dot(ab), -ab.dot(bc), -bc.dot(ca)]) {
                sums[corner as usize] += normal * f64::from((cos as f32).clamp(-1.0, 1.0).acos());
            }
        }
        for (corner, sum) in self.corners.iter_mut().zip(sums) {
            corner.normal = corner.normal.normalize_or(sum.normalize_or(DVec3::Z).as_vec3());
        }
    }

    /// Whether its triangles run along an edge against what a pass of the face's loops says.
    pub fn opposes(&self, pass: &EdgeUse) -> bool {
        self.is_turned_over != self.turned.contains(&(pass.edge, pass.reversed))
    }

    /// This mesh, which faces as its surface does, facing as `face` does.
    pub(super) fn facing_as(mut self, face: &Face) -> Self {
        if face.reversed {
            self.turn_over();
        }
        Self { is_turned_over: false, ..self }
    }

    /// Makes the other side the outside.
    pub fn turn_over(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self.corners.iter_mut().for_each(|corner| corner.normal = -corner.normal);
        self.integrals[1] = -self.integrals[1];
        self.is_turned_over ^= true;
    }
}

/// The closed walks that make up sorted directed `edges`, in which each point is left as often as it
/// is reached.
fn cycles(edges: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut ways = FxHashMap::<u32, SmallVec<[u32; 2]>>::default();
    edges.iter().for_each(|&[from, to]| ways.entry(from).or_default().push(to));
    let mut leave = |from: u32| ways.get_mut(&from)?.pop();
    let walk = |&[start, _]: &[u32; 2]| {
        let (mut cycle, mut at) = (vec![start], leave(start)?);
        while at != start {
            cycle.push(at);
            at = leave(at)?;
        }
        Some(cycle)
    };
    edges.iter().rev().filter_map(walk).collect()
}

/// Triangles that span a closed walk, cutting the shortest diagonal first.
fn clip_ears(mut cycle: Vec<u32>, position: impl Fn(u32) -> DVec3) -> Vec<[u32; 3]> {
    /// Looking only this far keeps a very long walk from taking quadratic time.
    const WINDOW: usize = 256;
    let mut triangles = Vec::new();
    while cycle.len() > 2 {
        let count = cycle.len();
        let ear = |tip: usize| [tip + count - 1, tip, tip + 1].map(|index| cycle[index % count]);
        let diagonal =
            |tip: &usize| position(ear(*tip)[0]).distance_squared(position(ear(*tip)[2]));
        let tip = (count.saturating_sub(WINDOW)..count)
            .min_by(|a, b| diagonal(a).total_cmp(&diagonal(b)))
            .unwrap_or(0);
        let [a, b, c] = ear(tip);
        if a != b && b != c && c != a {
            triangles.push([a, b, c]);
        }
        cycle.remove(tip);
    }
    triangles
}
