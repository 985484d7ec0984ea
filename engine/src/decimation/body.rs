//! Removes the points of one body in the order of their deviations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::net::{Net, Role};
use super::rebuilding::{Spare, rebuild};
use super::removal::Removal;
use crate::geometry::Surface;
use crate::mesh::Mesh;
use crate::meshing::{Limits, MeshedBody, body_bounds, healed_with_layout, mesh_body};
use crate::spatial::TriangleTree;
use crate::topology::{Brep, Edge, Face};

/// Rounding in a file may give curved analytic faces one more triangle for so many.
const TRIANGLES_PER_SPARE: usize = 32;
/// A lightweight file meshes freeform shapes more finely, which may take so many times as many.
const FREEFORM_GROWTH: usize = 2;

/// The removal of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// In mm, with all the steps before it. It never falls.
    pub deviation: f64,
    /// How many triangles it saves.
    pub saved: usize,
}

/// What decimation can do for a body.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// How many triangles its mesh has.
    pub triangles: usize,
    /// Every step that can be taken, in order.
    pub steps: Vec<Step>,
}

/// A body with fewer triangles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decimated {
    /// Faces, edges and vertices keep their order and their ids.
    pub brep: Brep<'static>,
    /// How many triangles its mesh has, with a margin if exact faces may get more in a file.
    pub most_triangles: usize,
    /// How far, in mm, its mesh lies from the one that the body had.
    pub deviation: f64,
    /// The most, in degrees, that the true normal turns along a side of a triangle.
    pub angle: f64,
}

/// Decimates a body's mesh as far as it goes, and notes each step.
pub fn survey(brep: &Brep, limits: &Limits) -> Survey {
    let (MeshedBody { mesh, .. }, layout) = healed_with_layout(brep, limits);
    let steps = remove_points(&mut Net::new(brep, &mesh, &layout), &mesh, usize::MAX);
    Survey { triangles: mesh.triangles.len(), steps }
}

/// Takes the first so many `steps` of the body's [`survey`]. Faces that are not spared become H-Mesh
/// faces, and edges that have lost points become polylines.
pub fn decimate(brep: &Brep, limits: &Limits, steps: usize, spare: Spare) -> Decimated {
    let (MeshedBody { mesh, .. }, layout) = healed_with_layout(brep, limits);
    let mut net = Net::new(brep, &mesh, &layout);
    let last = remove_points(&mut net, &mesh, steps).pop();
    let deviation = last.map_or(0.0, |step| step.deviation.max(distance_between(&net, &mesh)));
    let (expected, diagonal) =
        (net.triangles.iter().flatten().count(), body_bounds(brep).diagonal());
    let cosines = net.triangles.iter().flatten().flat_map(|triangle| {
        let [a, b, c] = triangle.corners.map(|corner| net.corners[corner as usize].normal);
        [a.dot(b), b.dot(c), c.dot(a)]
    });
    let angle = f64::from(cosines.fold(1.0, f32::min).max(-1.0).acos()).to_degrees();
    let attempt = |spare: Spare| {
        let brep = rebuild(brep, &net, &layout, spare);
        // A body that has shrunk is meshed more finely.
        let limits = limits.tightened((body_bounds(&brep).diagonal() / diagonal).min(1.0));
        let mut meshed = mesh_body(&brep, &limits);
        meshed.heal();
        let count = meshed.mesh.triangles.len();
        let is_as_planned = count <= expected && meshed.flaws.is_empty();
        let most_triangles = count + margin(&brep, &meshed.mesh);
        (is_as_planned, Decimated { brep, most_triangles, deviation, angle })
    };
    let fallbacks =
        [Spare::Untouched, Spare::Planes].into_iter().filter(|&it| it as u8 >= spare as u8);
    fallbacks.map(attempt).find(|it| it.0).unwrap_or_else(|| attempt(Spare::Nothing)).1
}

/// How many triangles a body has as it is, with a margin for what a lightweight file may add.
pub fn most_triangles(brep: &Brep, limits: &Limits) -> usize {
    let mesh = healed_with_layout(brep, limits).0.mesh;
    mesh.triangles.len() + margin(brep, &mesh)
}

fn margin(brep: &Brep, mesh: &Mesh) -> usize {
    let (mut curved, mut freeform) = (0, 0);
    let has = |face: &Face, test: fn(&Edge) -> bool| {
        face.loops.uses().iter().any(|pass| test(&brep.edges[pass.edge as usize]))
    };
    for (face, patch) in brep.faces.iter().zip(&mesh.patches) {
        let Some(surface) = face.surface() else { continue };
        if !surface.is_analytic() || has(face, |edge| edge.is_freeform()) {
            freeform += patch.triangles.len();
        } else if !matches!(surface, Surface::Plane(_))
            || has(face, |edge| edge.bent_curve().is_some())
        {
            curved += patch.triangles.len();
        }
    }
    curved.div_ceil(TRIANGLES_PER_SPARE) + (FREEFORM_GROWTH - 1) * freeform
}

/// A step looks only at points and at new sides, but the gap may be widest elsewhere. This looks at
/// the middles of the sides and triangles of both meshes.
fn distance_between(net: &Net, mesh: &Mesh) -> f64 {
    let after = net.triangles.iter().flatten().map(|it| it.corners.map(|it| net.point_of(it)));
    let before = mesh.tree();
    let after = TriangleTree::new(net.points.clone(), after.collect());
    let farthest = |from: &TriangleTree, to: &TriangleTree| {
        let middles = (0..from.count())
            .map(|it| from.corners(it))
            .flat_map(|[a, b, c]| [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]);
        let nearest = middles.filter_map(|point| to.nearest(point, f64::INFINITY));
        nearest.map(|it| it.distance).fold(0.0, f64::max)
    };
    farthest(&before, &after).max(farthest(&after, &before))
}

/// A point's key in the queue is what it cost when it was last looked at, which its neighbours'
/// removals seldom lower. So it is looked at again only when its turn has come.
fn remove_points(net: &mut Net, mesh: &Mesh, most: usize) -> Vec<Step> {
    if most == 0 {
        return Vec::new();
    }
    let original = mesh.tree();
    let mut is_queued: Vec<bool> = net.roles.iter().map(|role| *role != Role::Pinned).collect();
    // Numbers that are not negative are in the order of their bits.
    let mut queue: BinaryHeap<Reverse<(u64, u32)>> =
        (0..).zip(&is_queued).filter(|it| *it.1).map(|it| Reverse((0, it.0))).collect();
    let (mut steps, mut deviation) = (Vec::new(), 0.0_f64);
    while let Some(Reverse((key, point))) = queue.pop().filter(|_| steps.len() < most) {
        let Some(removal) = Removal::find(net, &original, point) else {
            is_queued[point as usize] = false;
            continue;
        };
        if removal.deviation > deviation.max(f64::from_bits(key)) {
            queue.push(Reverse((removal.deviation.to_bits(), point)));
            continue;
        }
        deviation = deviation.max(removal.deviation);
        steps.push(Step { deviation, saved: removal.carry_out(net) });
        for neighbour in removal.neighbours(net) {
            if !std::mem::replace(&mut is_queued[neighbour as usize], true) {
                queue.push(Reverse((deviation.to_bits(), neighbour)));
            }
        }
    }
    steps
}
