//! Refits the faces and edges of one body.

use std::borrow::Cow;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::division::{Provenance, divide};
use super::edges::{Bank, fit_polyline};
use super::face::{Fitted, Subject};
use super::leeway::{Leeway, Prefer};
use super::patch::Patch;
use super::primitives::analytic_faces;
use super::segment::{Region, segment, subdivide};
use super::surgery::{cut_edges, drop_seams, drop_unused, owners, points_of};
use crate::geometry::Surface;
use crate::model::Accuracy;
use crate::topology::{Brep, Edge, Face, FaceGeometry, TriangleSet};

/// How often the faces that fit badly may be divided and the body fitted again.
const MOST_DIVISIONS: usize = 2;

/// Whether a body has a meshed face, or an edge that is only a polyline.
pub fn needs_refit(brep: &Brep) -> bool {
    brep.faces.iter().any(|face| face.surface().is_none())
        || brep.edges.iter().any(Edge::is_bare_polyline)
}

/// A body whose faces are exact.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refitted {
    /// Faces keep their order and their ids; one that was split gives its id to each piece.
    pub brep: Brep<'static>,
    /// The index of each face that nothing fits. It is still meshed, and its edges have polylines.
    pub unfitted: Vec<usize>,
}

/// Gives meshed faces surfaces and polylines curves, within the tolerance of `accuracy`. A meshed
/// face with no loops is first split into faces. `diagonal` is the body's. The result is the same on
/// any number of threads.
pub fn refit_body(mut brep: Brep, accuracy: Accuracy, diagonal: f64, prefer: Prefer) -> Refitted {
    let points = brep.faces.iter().filter_map(triangles).flat_map(|set| &set.points).copied();
    let points = points.chain(brep.vertices.iter().map(|vertex| vertex.point));
    let leeway = Leeway::new(points, accuracy, diagonal, prefer);
    drop_seams(&mut brep);
    // Meshing can leave nothing of a sliver.
    brep.faces.retain(|face| {
        !face.loops.is_empty() || triangles(face).is_none_or(|set| !set.triangles.is_empty())
    });
    let mut known = vec![Provenance::default(); brep.faces.len()];
    let structure = |face: &Face| match triangles(face) {
        Some(set) if face.loops.is_empty() => segment(&Patch::new(set), &leeway),
        _ => Vec::new(),
    };
    let mut regions: Vec<Vec<Region>> = brep.faces.par_iter().map(structure).collect();
    for divisions in 0.. {
        if regions.iter().any(|regions| !regions.is_empty()) {
            divide(&mut brep, &mut known, regions);
        }
        drop_unused(&mut brep);
        let patches: Vec<Option<Patch>> = brep
            .faces
            .par_iter()
            .map(|face| triangles(face).map(Patch::new).filter(|patch| !patch.triangles.is_empty()))
            .collect();
        let attempt = Attempt::new(brep.clone(), &patches, &known, &leeway);
        let pieces =
            |((patch, fitted), known): ((&Option<Patch>, &Option<Fitted>), &Provenance)| {
                let is_wanted = match fitted {
                    None => known.is_guessed || prefer == Prefer::Geometry,
                    Some(fitted) => !fitted.is_close && prefer == Prefer::Geometry,
                };
                let patch = patch.as_ref().filter(|_| is_wanted && divisions < MOST_DIVISIONS);
                patch.map_or_else(Vec::new, subdivide)
            };
        regions = patches.par_iter().zip(&attempt.fitted).zip(&known).map(pieces).collect();
        if regions.iter().all(Vec::is_empty) {
            return attempt.finish();
        }
    }
    unreachable!("nothing is divided after the last division")
}

fn triangles<'a>(face: &'a Face) -> Option<&'a TriangleSet> {
    match &face.geometry {
        FaceGeometry::Meshed(set) => Some(set),
        FaceGeometry::Exact(_) => None,
    }
}

/// A body with a curve on each polyline, and the surfaces that its meshed faces would take.
struct Attempt<'a> {
    brep: Brep<'a>,
    /// For each edge, whether its curve is a fitted one.
    is_new: Vec<bool>,
    fitted: Vec<Option<Fitted>>,
}

impl<'a> Attempt<'a> {
    fn new(
        mut brep: Brep<'a>,
        patches: &[Option<Patch>],
        known: &[Provenance],
        leeway: &Leeway,
    ) -> Self {
        let patch = |face: usize| patches[face].as_ref();
        let analytic = analytic_faces(&brep, patches, known, leeway);
        let along = owners(&brep);
        let curves = |(edge, owners): (&Edge, &SmallVec<[usize; 2]>)| {
            if !edge.is_bare_polyline() {
                return Vec::new();
            }
            let banks: Vec<Bank> =
                owners.iter().filter_map(|&face| bank(&brep, patches, &analytic, face)).collect();
            let width = owners
                .iter()
                .filter_map(|&face| patch(face))
                .map(Patch::width)
                .fold(f64::MAX, f64::min);
            fit_polyline(&points_of(&brep, edge), &banks, edge.source != 0, leeway.narrowed(width))
        };
        let curves: Vec<_> = brep.edges.par_iter().zip(&along).map(curves).collect();
        let cuts: Vec<Vec<usize>> = (curves.iter())
            .map(|pieces| {
                pieces[..pieces.len().saturating_sub(1)].iter().map(|piece| piece.0).collect()
            })
            .collect();
        let pieces = cut_edges(&mut brep, &cuts);
        let mut is_new = vec![false; brep.edges.len()];
        for (edge, (_, curve)) in
            pieces.into_iter().zip(curves).flat_map(|(edges, curves)| edges.zip(curves))
        {
            brep.edges[edge as usize].curve = Some(Cow::Owned(curve));
            is_new[edge as usize] = true;
        }

        let along = owners(&brep);
        let fit = |(index, face): (usize, &Face)| {
            let is_guessed = known[index].is_guessed;
            let subject = Subject { brep: &brep, face, patch: patch(index)?, leeway, is_guessed };
            subject.fit(analytic[index].as_ref(), |edge| match along[edge as usize][..] {
                [first, second] => bank(&brep, patches, &analytic, first + second - index),
                _ => None,
            })
        };
        let fitted = brep.faces.par_iter().enumerate().with_max_len(4).map(fit).collect();
        Self { brep, is_new, fitted }
    }

    fn finish(self) -> Refitted {
        let Self { mut brep, is_new, fitted } = self;
        let (mut unfitted, mut bounds_mesh) = (Vec::new(), vec![false; brep.edges.len()]);
        for (index, (face, fitted)) in brep.faces.iter_mut().zip(fitted).enumerate() {
            if let Some(Fitted { surface, reversed, .. }) = fitted {
                (face.geometry, face.reversed) =
                    (FaceGeometry::Exact(Cow::Owned(surface)), reversed);
            } else if let FaceGeometry::Meshed(set) = &mut face.geometry {
                // A piece of a face knows only some of its normals.
                if set.normals.contains(&glam::Vec3::ZERO) {
                    set.to_mut().normals.clear();
                }
                unfitted.push(index);
                face.loops.uses().iter().for_each(|pass| bounds_mesh[pass.edge as usize] = true);
            }
        }
        for ((edge, is_new), bounds_mesh) in brep.edges.iter_mut().zip(is_new).zip(bounds_mesh) {
            if !bounds_mesh {
                edge.polyline = None;
            } else if is_new {
                edge.curve = None;
            }
        }
        Refitted { brep: brep.into_owned(), unfitted }
    }
}

fn bank<'a>(
    brep: &'a Brep,
    patches: &'a [Option<Patch>],
    analytic: &'a [Option<(Surface, bool)>],
    index: usize,
) -> Option<Bank<'a>> {
    let face = &brep.faces[index];
    let own = face.surface().map(|surface| Bank::Exact(surface, face.reversed));
    let found = analytic[index].as_ref().map(|(surface, reversed)| Bank::Exact(surface, *reversed));
    own.or(found).or(patches[index].as_ref().map(Bank::Meshed))
}
