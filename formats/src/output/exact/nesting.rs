//! Tells the voids of a solid from its separate lumps.

use glam::DVec3;
use hybrep_engine::geometry::Aabb;
use hybrep_engine::mesh::{Mesh, enclosure};
use hybrep_engine::meshing::{Quality, Tolerance, body_bounds, mesh_body};
use hybrep_engine::topology::Brep;

use super::shells::Shell;

/// So many points or faces of a shell vote on where it is and which way it faces.
const VOTES: usize = 7;
/// The chord error, as a share of the diagonal, and the angle in degrees of [`fine_mesh`].
const FINE: (f64, f64) = (0.001, 15.0);

/// One connected solid. Every shell is to be written facing away from what it encloses.
#[derive(Debug)]
pub struct Lump {
    pub outer: Shell,
    pub voids: Vec<Shell>,
}

/// A shell as triangles.
struct Hull {
    shell: Shell,
    triangles: Vec<[DVec3; 3]>,
    bounds: Aabb,
    volume: f64,
}

/// Sorts closed shells into lumps. Several are told apart on a mesh.
pub fn lumps(brep: &Brep, shells: Vec<Shell>) -> Vec<Lump> {
    if shells.len() < 2 {
        return shells.into_iter().map(|outer| Lump { outer, voids: Vec::new() }).collect();
    }
    let mesh = fine_mesh(brep);
    let mut hulls: Vec<Hull> =
        shells.into_iter().map(|shell| Hull::new(brep, &mesh, shell)).collect();
    hulls.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    // For each void, the hull that it is in. What lies in a void is a lump again.
    let mut holders: Vec<Option<usize>> = Vec::with_capacity(hulls.len());
    for (index, hull) in hulls.iter().enumerate() {
        let tightest = (0..index).rev().find(|&larger| hulls[larger].holds(hull));
        holders.push(tightest.filter(|&holder| holders[holder].is_none()));
    }
    let mut lumps: Vec<Option<Lump>> = Vec::with_capacity(hulls.len());
    for (Hull { shell, .. }, holder) in hulls.into_iter().zip(holders) {
        let own = match holder.and_then(|holder| lumps[holder].as_mut()) {
            Some(lump) => {
                lump.voids.push(shell);
                None
            }
            None => Some(Lump { outer: shell, voids: Vec::new() }),
        };
        lumps.push(own);
    }
    lumps.into_iter().flatten().collect()
}

/// A closed mesh of a body in which holes look round.
pub fn fine_mesh(brep: &Brep) -> Mesh {
    let quality = Quality::new(Tolerance::Relative(FINE.0), FINE.1).unwrap_or_default();
    let mut meshed = mesh_body(brep, &quality.limits(body_bounds(brep).diagonal()));
    meshed.heal();
    meshed.mesh
}

fn spread<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(VOTES).max(1))
}

impl Hull {
    fn new(brep: &Brep, mesh: &Mesh, mut shell: Shell) -> Self {
        let of_face = |&face: &usize| &mesh.triangles[mesh.patches[face].triangles.clone()];
        let triangles: Vec<[DVec3; 3]> =
            shell.faces.iter().flat_map(of_face).map(|&corners| mesh.positions(corners)).collect();
        let bounds = Aabb::of(triangles.iter().flatten().copied());
        let cone = |&[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).dot(a - bounds.centre()) / 6.0;
        let volume: f64 = triangles.iter().map(cone).sum();
        // The mesher turns shells as it sees fit, so its volume speaks for the faces only with this.
        let agreement = |index: &usize| {
            let (face, corners) = (&brep.faces[*index], &mesh.patches[*index].corners);
            let corner = mesh.corners[corners.clone()].get(corners.len() / 2)?;
            let surface = face.surface()?;
            let uv = surface.project(mesh.points[corner.point as usize], 0.0).0;
            let cos = surface.evaluate(uv).1.dot(corner.normal.as_dvec3());
            Some(if face.reversed { -cos } else { cos })
        };
        shell.is_turned = volume * spread(&shell.faces).filter_map(agreement).sum::<f64>() < 0.0;
        Self { shell, triangles, bounds, volume: volume.abs() }
    }

    /// A thin wall can put some points of a void outside the mesh round it, and a lump that touches
    /// another has some inside. So a shell that faces inward needs one vote, and any other all.
    fn holds(&self, other: &Self) -> bool {
        let is_inside = |&[a, b, c]: &[DVec3; 3]| self.surrounds((a + b + c) / 3.0);
        let mut votes = spread(&other.triangles).map(is_inside);
        if other.shell.is_turned { votes.any(|vote| vote) } else { votes.all(|vote| vote) }
    }

    /// Whether it fills nearly the whole solid angle round `point`, and not the half that it does
    /// round a point on itself.
    fn surrounds(&self, point: DVec3) -> bool {
        self.bounds.including(point) == self.bounds
            && enclosure(self.triangles.iter().copied(), point) > 0.75
    }
}
