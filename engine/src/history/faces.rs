//! From the labelled triangles of a Boolean's result back to faces, exact if they can be.

use std::borrow::Cow;

use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::booleans::Labelled;
use super::meshing::{Origin, accuracy, limits};
use crate::geometry::{Surface, outer};
use crate::mesh::{Mesh, weave};
use crate::meshing::measure_body;
use crate::model::Accuracy;
use crate::refit::{Prefer, refit_body};
use crate::topology::{Brep, Face, FaceGeometry, Groups, TriangleSet};

/// Newton's steps towards the point where surfaces meet.
const STEPS: usize = 8;
/// Keeps those steps finite along the directions in which the surfaces agree.
const DAMPING: f64 = 1e-6;
/// A point moves by at most so many tolerances.
const REACH: f64 = 4.0;
/// A chord shorter than this share of the longest of its edge says nothing of the edge's direction.
const SHORT: f64 = 0.1;
/// The area of an exact face may differ from its triangles' by this share, and by a strip round it.
const AREA_SHARE: f64 = 0.02;

/// The solid of some features of a history.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Built {
    /// Its faces have the ids and colours of the features' faces. It has none if no material is left.
    pub brep: Brep<'static>,
    /// If its faces are meshed, because the exact ones do not meet as their meshes did.
    pub accuracy: Option<Accuracy>,
}

/// A connected set of triangles with one label.
struct Patch<'a> {
    origin: &'a Origin,
    set: TriangleSet,
    /// Whether it faces against its surface's normal.
    reversed: bool,
}

pub(super) fn build(mesh: &Labelled, origins: &[Origin], diagonal: f64) -> Built {
    let accuracy = accuracy(diagonal);
    let patch = |triangles: Vec<u32>| {
        Patch::new(
            mesh,
            &triangles,
            &origins[mesh.labels[triangles[0] as usize] as usize],
            accuracy.tolerance,
        )
    };
    let patches: Vec<Patch> = connected(mesh).into_iter().map(patch).collect();
    let face = |patch: &Patch| Face {
        colour: patch.origin.colour,
        ..Face::meshed(patch.origin.source, patch.set.clone())
    };
    let meshed = weave(patches.iter().map(face).collect());
    match exact(&meshed, &patches, accuracy, diagonal) {
        Some(brep) => Built { brep, accuracy: None },
        None => Built { brep: meshed, accuracy: Some(accuracy) },
    }
}

/// The triangles of each face, in the order of their labels.
fn connected(mesh: &Labelled) -> Vec<Vec<u32>> {
    let (mut groups, mut first_on) = (Groups::new(mesh.triangles.len()), FxHashMap::default());
    for (index, (&[a, b, c], label)) in (0..).zip(mesh.triangles.iter().zip(&mesh.labels)) {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            groups.join(
                *first_on.entry((label, from.min(to), from.max(to))).or_insert(index),
                index,
                false,
            );
        }
    }
    let mut lists = groups.lists();
    lists.sort_by_key(|list| mesh.labels[list[0] as usize]);
    lists
}

impl<'a> Patch<'a> {
    fn new(mesh: &Labelled, triangles: &[u32], origin: &'a Origin, tolerance: f64) -> Self {
        let chosen = triangles.iter().map(|&triangle| mesh.triangles[triangle as usize]);
        let mut set = TriangleSet::gathered(chosen, |point| (mesh.points[point as usize], None));
        let Some(surface) = &origin.surface else { return Self { origin, set, reversed: false } };
        let normal = |&point: &DVec3| surface.evaluate(surface.project(point, tolerance).0).1;
        let normals: Vec<DVec3> = set.points.iter().map(normal).collect();
        let facing = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|point| set.points[point as usize]);
            (b - a).cross(c - a).dot(triangle.iter().map(|&point| normals[point as usize]).sum())
        };
        let reversed = set.triangles.iter().map(facing).sum::<f64>() < 0.0;
        set.normals = normals.iter().map(|&it| if reversed { -it } else { it }.as_vec3()).collect();
        Self { origin, set, reversed }
    }
}

/// The same body with the surfaces of its faces' origins, if that is closed and of the same size.
fn exact(
    meshed: &Brep,
    patches: &[Patch],
    accuracy: Accuracy,
    diagonal: f64,
) -> Option<Brep<'static>> {
    let surfaces: Vec<&Surface> =
        patches.iter().map(|it| it.origin.surface.as_ref()).collect::<Option<_>>()?;
    let mut brep = meshed.clone();
    let mut of_edges = vec![SmallVec::<[&Surface; 3]>::new(); brep.edges.len()];
    let mut of_vertices = vec![SmallVec::<[&Surface; 3]>::new(); brep.vertices.len()];
    for ((face, patch), surface) in brep.faces.iter_mut().zip(patches).zip(surfaces) {
        (face.geometry, face.reversed) =
            (FaceGeometry::Exact(Cow::Owned(surface.clone())), patch.reversed);
        for pass in face.loops.uses() {
            of_edges[pass.edge as usize].push(surface);
            let start = brep.edges[pass.edge as usize].ends[usize::from(pass.reversed)];
            of_vertices[start as usize].push(surface);
        }
    }
    let reach = REACH * accuracy.tolerance;
    for (vertex, surfaces) in brep.vertices.iter_mut().zip(of_vertices) {
        vertex.point = meeting_point(vertex.point, &surfaces, reach);
    }
    for (edge, surfaces) in brep.edges.iter_mut().zip(of_edges) {
        let inner = &mut edge.polyline.as_mut()?.to_mut().0;
        inner.iter_mut().for_each(|point| *point = meeting_point(*point, &surfaces, reach));
        thin_out(inner, edge.ends.map(|end| brep.vertices[end as usize].point));
    }
    // Thinning may have joined two chords.
    let coarser =
        Accuracy { tolerance: 2.0 * accuracy.tolerance, angle: 4.0 * accuracy.angle, ..accuracy };
    let brep = refit_body(brep, coarser, diagonal, Prefer::Topology).brep;
    covers_the_same(&brep, meshed, accuracy.tolerance, diagonal).then_some(brep)
}

/// The point near `start` that lies on all `surfaces`, or else `start`. Meshes cross a little off
/// the line where their surfaces do.
fn meeting_point(start: DVec3, surfaces: &[&Surface], reach: f64) -> DVec3 {
    let mut point = start;
    for _ in 0..STEPS {
        let (mut system, mut pull) = (DMat3::IDENTITY * DAMPING, DVec3::ZERO);
        for surface in surfaces {
            let (foot, normal) = surface.evaluate(surface.project(point, reach).0);
            system += outer(normal, normal);
            pull += normal * (foot - point).dot(normal);
        }
        point += system.inverse() * pull;
        if pull.length() < f64::EPSILON * reach {
            break;
        }
    }
    if point.distance(start) <= reach { point } else { start }
}

/// Drops the points that nearly meet a neighbour, as where a mesh is cut close to its corner.
fn thin_out(inner: &mut Vec<DVec3>, [start, end]: [DVec3; 2]) {
    let all = [&[start], &inner[..], &[end]].concat();
    let least = SHORT * all.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
    let mut last = start;
    inner.retain(|&point| {
        let is_apart = point.distance(last).min(point.distance(end)) > least;
        last = if is_apart { point } else { last };
        is_apart
    });
}

fn covers_the_same(exact: &Brep, meshed: &Brep, tolerance: f64, diagonal: f64) -> bool {
    let [(new, is), (old, was)] = [exact, meshed].map(|brep| measure_body(brep, &limits(diagonal)));
    let areas = |mesh: &Mesh| -> Vec<f64> { mesh.patches.iter().map(|it| mesh.area(it)).collect() };
    let (after, before) = (areas(&new.mesh), areas(&old.mesh));
    let agree =
        |(a, b): (&f64, &f64)| (a - b).abs() <= AREA_SHARE * b + REACH * tolerance * b.sqrt();
    new.flaws.is_empty()
        && is.open_edges == 0
        && (is.volume - was.volume).abs() <= tolerance * was.area
        && after.len() == before.len()
        && after.iter().zip(&before).all(agree)
}
