//! A body's true geometry, indexed by a mesh whose error is known for each triangle.

use std::ops::Range;
use std::sync::OnceLock;

use glam::{DMat3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::rims::{Rim, rims};
use crate::geometry::{Curve, Surface, sides};
use crate::mesh::{Mesh, open_edges};
use crate::meshing::{Flaw, Limits, mesh_with_layout};
use crate::spatial::TriangleTree;
use crate::topology::{BodyKind, Brep};

/// Facets of a bare mesh that meet at less than this, in radians, stand for one curved surface. A
/// nine-sided hole does, and a chamfer does not.
const MOST_FACET_TURN: f64 = 0.733;
/// So many rims of a face tell how well its edges lie on it.
const RIMS_SAMPLED: usize = 24;

/// How far a body may lie from what was designed, in mm.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Leeway {
    /// All of it, by rounding.
    pub exact: f64,
    /// Its freeform surfaces, by prediction.
    pub predicted: f64,
    /// Its meshed faces, if that is known. Else it is estimated from how their facets turn.
    pub meshed: Option<f64>,
}

/// A body, ready to be checked against others.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(super) tree: TriangleTree,
    pub(super) facets: Vec<Facet>,
    pub(super) faces: Vec<Skin>,
    pub(super) rims: Vec<Rim>,
    pub(super) curves: Vec<Option<Curve>>,
    /// Whether it has an inside.
    pub(super) is_solid: bool,
    /// The most of any facet's error and slack together.
    pub(super) reach: f64,
    /// Lengths below this are rounding.
    pub(super) noise: f64,
    pub(super) leeway: Leeway,
}

#[derive(Clone, Debug)]
pub(super) struct Facet {
    pub face: usize,
    /// How far the face's exact form may lie from it.
    pub error: f64,
    /// How far the design may lie from the face, whether that is exact or meshed.
    pub slack: f64,
    /// Outward.
    pub normal: DVec3,
    pub rims: Range<usize>,
    /// The parameters of its middle.
    middle: OnceLock<DVec2>,
}

/// A face.
#[derive(Clone, Debug)]
pub(super) struct Skin {
    pub surface: Option<Surface>,
    pub facets: Range<usize>,
    /// The most of its facets.
    pub error: f64,
    slop: OnceLock<f64>,
}

impl Shape {
    /// Meshes a body within `limits`, which change the time that a check takes and not its result.
    /// Also gives the faces that fell short.
    pub fn new(brep: &Brep, limits: &Limits, leeway: Leeway) -> (Self, Vec<(usize, Flaw)>) {
        let (mut meshed, layout) = mesh_with_layout(brep, limits);
        meshed.heal();
        let mesh = meshed.mesh;
        let curves: Vec<_> = brep.edges.iter().map(|edge| edge.curve.as_deref().cloned()).collect();
        let (owners, rims): (Vec<usize>, Vec<Rim>) = rims(brep, &mesh, &layout).into_iter().unzip();
        let rims_of = |facets: Range<usize>| {
            let first = |facet| owners.partition_point(|&owner| owner < facet);
            first(facets.start)..first(facets.end)
        };
        let is_bare = leeway.meshed.is_none() && brep.faces.iter().any(|it| it.surface().is_none());
        let bulges = if is_bare { bulges(&mesh) } else { Vec::new() };
        let (mut facets, mut faces) = (Vec::with_capacity(mesh.triangles.len()), Vec::new());
        for (face, patch) in mesh.patches.iter().enumerate() {
            let (surface, own) = (brep.faces[face].surface(), patch.triangles.clone());
            // A curve may bulge past the facet on its chord, into any other.
            let sags = rims[rims_of(own.clone())].iter().map(|rim| rim.sag(&curves));
            let sag = sags.fold(0.0, f64::max);
            facets.extend(own.clone().map(|index| {
                let triangle = mesh.triangles[index];
                let normals = triangle.map(|at| mesh.corners[at as usize].normal.as_dvec3());
                let corners @ [a, b, c] = mesh.positions(triangle);
                let error = surface.map(|it| curving(it, corners, normals).min(limits.distance()));
                let meshed = || leeway.meshed.unwrap_or_else(|| bulges[index]);
                let flat = (b - a).cross(c - a).try_normalize().filter(|_| surface.is_none());
                Facet {
                    face,
                    error: error.map_or(0.0, |error| error + sag),
                    slack: match surface {
                        Some(surface) if surface.is_analytic() => leeway.exact,
                        Some(_) => leeway.exact + leeway.predicted,
                        None => meshed().max(leeway.exact),
                    },
                    normal: flat.unwrap_or(normals.iter().sum::<DVec3>().normalize_or(DVec3::Z)),
                    rims: rims_of(index..index + 1),
                    middle: OnceLock::new(),
                }
            }));
            let error = facets[own.clone()].iter().map(|facet| facet.error).fold(0.0, f64::max);
            faces.push(Skin {
                surface: surface.cloned(),
                facets: own,
                error,
                slop: OnceLock::new(),
            });
        }
        let triangles: Vec<_> = mesh.triangles.iter().map(|&it| mesh.point_ids(it)).collect();
        let is_solid = brep.kind == BodyKind::Solid && open_edges(triangles.clone()).is_empty();
        let tree = TriangleTree::new(mesh.points, triangles);
        let (reach, noise) = (reach(&facets), noise(&tree));
        (Self { tree, facets, faces, rims, curves, is_solid, reach, noise, leeway }, meshed.flaws)
    }

    /// Whether it is a closed solid. Any other body is checked as a sheet.
    pub fn is_solid(&self) -> bool {
        self.is_solid
    }

    /// Whether it has no triangles, and so meets nothing.
    pub fn is_empty(&self) -> bool {
        self.facets.is_empty()
    }

    /// This shape under a map that does not keep angles, and so leaves only its mesh.
    pub(super) fn stretched(&self, map: DMat3) -> Self {
        let normal_map = map.inverse().transpose();
        let order = if map.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        let corners = |index| order.map(|corner| map * self.tree.corners(index)[corner]);
        let points = (0..self.facets.len()).flat_map(corners).collect();
        let triangles = (0..self.facets.len() as u32).map(|at| [0, 1, 2].map(|it| 3 * at + it));
        let tree = TriangleTree::new(points, triangles.collect());
        let facet = |(index, facet): (usize, &Facet)| {
            let [a, b, c] = tree.corners(index);
            let is_flat = matches!(self.faces[facet.face].surface, Some(Surface::Plane(_)));
            // Only the stretch along the normal moves a face off its facet.
            let scale = (normal_map * facet.normal).length_recip();
            let slack = scale * (facet.slack + if is_flat { 0.0 } else { facet.error });
            let normal = (b - a).cross(c - a).normalize_or(DVec3::Z);
            Facet { error: 0.0, slack, normal, rims: 0..0, ..facet.clone() }
        };
        let facets: Vec<Facet> = self.facets.iter().enumerate().map(facet).collect();
        let bare = |face: &Skin| Skin { surface: None, error: 0.0, ..face.clone() };
        let (faces, rims, curves) = (self.faces.iter().map(bare).collect(), Vec::new(), Vec::new());
        let (reach, noise) = (reach(&facets), noise(&tree));
        Self { tree, facets, faces, rims, curves, reach, noise, ..*self }
    }

    /// The parameters of the foot of `target` on `surface`, which is that of `facet`, near it.
    pub(super) fn parameters(&self, surface: &Surface, facet: usize, target: DVec3) -> DVec2 {
        if surface.is_analytic() {
            return surface.project(target, 0.0).0;
        }
        let Facet { error, middle, .. } = &self.facets[facet];
        let centre = self.tree.corners(facet).iter().sum::<DVec3>() / 3.0;
        surface.project_near(target, *middle.get_or_init(|| surface.project(centre, *error).0)).0
    }

    /// How far the edges of an exact face lie off its surface. The file is no more exact than that.
    pub(super) fn slop(&self, face: usize) -> f64 {
        let Skin { surface: Some(surface), facets, slop, .. } = &self.faces[face] else {
            return 0.0;
        };
        *slop.get_or_init(|| {
            let of_facet =
                |facet: usize| self.facets[facet].rims.clone().map(move |it| (facet, it));
            let rims: Vec<_> = facets.clone().flat_map(of_facet).collect();
            let offs = |&(facet, rim): &(usize, usize)| {
                let rim = &self.rims[rim];
                let middle = (!rim.is_sampled).then(|| rim.point(&self.curves, 0.5));
                middle.into_iter().chain([rim.ends[0]]).map(move |point| {
                    let (foot, normal) = surface.evaluate(self.parameters(surface, facet, point));
                    (point - foot).dot(normal).abs()
                })
            };
            rims.iter().step_by(rims.len() / RIMS_SAMPLED + 1).flat_map(offs).fold(0.0, f64::max)
        })
    }
}

fn reach(facets: &[Facet]) -> f64 {
    facets.iter().map(|facet| facet.error + facet.slack).fold(0.0, f64::max)
}

fn noise(tree: &TriangleTree) -> f64 {
    1e-9 * tree.bounds().diagonal() + 1e-14 * tree.bounds().centre().length()
}

/// A generous bound on how far a surface with these normals lies from the triangle between them.
fn curving(surface: &Surface, corners: [DVec3; 3], normals: [DVec3; 3]) -> f64 {
    let of_side = |([a, b], [m, n]): ([DVec3; 2], [DVec3; 2])| {
        // An arc rises an eighth of its length times its turn; the second term is for an S.
        let rise = (b - a).dot(n - m).abs() / 8.0 + (b - a).dot(n + m).abs() / 10.0;
        match surface {
            Surface::Plane(_) => 0.0,
            _ if surface.is_analytic() => 1.6 * rise + 1e-5 * a.distance(b),
            _ => 3.0 * rise + 1e-2 * a.distance(b),
        }
    };
    sides(corners).into_iter().zip(sides(normals)).map(of_side).fold(0.0, f64::max)
}

/// For each triangle, how far the curved surface that it seems to stand for lies from it.
fn bulges(mesh: &Mesh) -> Vec<f64> {
    let mut bulges = vec![0.0_f64; mesh.triangles.len()];
    let mut waiting = FxHashMap::default();
    let area = |index: usize| {
        let [a, b, c] = mesh.positions(mesh.triangles[index]);
        (b - a).cross(c - a)
    };
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        for [from, to] in sides(mesh.point_ids(triangle)) {
            let Some(other) = waiting.remove(&[to, from]) else {
                waiting.insert([from, to], index);
                continue;
            };
            let (own, theirs) = (area(index), area(other));
            let turn = own.cross(theirs).length().atan2(own.dot(theirs));
            // The narrower facet counts, so that a plane beside a fillet stays nearly flat.
            let length = mesh.points[from as usize].distance(mesh.points[to as usize]);
            let width = own.length().min(theirs.length()) / length;
            if turn < MOST_FACET_TURN {
                // Twice the rise of an arc, since a surface may curve both ways.
                [index, other]
                    .into_iter()
                    .for_each(|at| bulges[at] = bulges[at].max(width * turn / 4.0));
            }
        }
    }
    bulges
}
