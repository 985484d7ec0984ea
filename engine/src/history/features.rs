//! The features of a history as simplification judges them: where they are, and whence they are seen.

use glam::DVec3;
use rayon::prelude::*;

use super::booleans::{Labelled, Volume};
use super::operation::History;
use super::workpiece::Workpiece;
use crate::features::{Feature, Kind, Probe, spread};
use crate::geometry::Aabb;
use crate::importance::{Sign, Traits};
use crate::spatial::TriangleTree;

/// So many points are tried on a feature, since most of it may be buried in others.
const TRIALS: usize = 400;
/// About so many of them stand for it.
const PROBES: usize = 16;
/// A point is on the part's surface within this share of its diagonal.
const NEAR: f64 = 1e-5;
/// The kinds that a history can name. Any other is judged as a boss or a pocket is.
const KINDS: [Kind; 11] = [
    Kind::ThroughHole,
    Kind::BlindHole,
    Kind::SteppedHole,
    Kind::Pocket,
    Kind::Slot,
    Kind::Void,
    Kind::Boss,
    Kind::Rib,
    Kind::Text,
    Kind::Fillet,
    Kind::Chamfer,
];

impl Workpiece {
    /// One feature for each operation of its `history`, given their [`traits`](Self::traits).
    pub fn features(&self, History(operations): &History, traits: &[Traits]) -> Vec<Feature> {
        let Labelled { points, triangles, .. } =
            self.solid(&Vec::from_iter(0..operations.len())).mesh_without_films();
        let surface = TriangleTree::new(points, triangles);
        let feature = |(index, &Traits { sign, volume, units, .. }): (usize, &Traits)| {
            let stated = operations[index].kind.trim().replace(['-', '_'], " ");
            let known = KINDS.into_iter().find(|it| it.to_string().eq_ignore_ascii_case(&stated));
            let usual = if sign == Sign::Additive { Kind::Boss } else { Kind::Pocket };
            let mut feature = Feature::new(known.unwrap_or(usual), sign, volume, units);
            let (region, stock) = self.region(index);
            locate(&mut feature, &region, stock, &surface);
            feature
        };
        traits.par_iter().enumerate().map(feature).collect()
    }
}

/// `stock` is the box of what was added before the feature.
fn locate(feature: &mut Feature, region: &Volume, stock: Aabb, surface: &TriangleTree) {
    let Labelled { points, triangles, .. } = region.mesh_without_films();
    let corners = triangles.iter().map(|triangle| triangle.map(|it| points[it as usize]));
    let reach = NEAR * surface.bounds().diagonal();
    let (on_faces, elsewhere): (Vec<Probe>, Vec<Probe>) = spread(corners, TRIALS)
        .into_iter()
        .partition(|probe| surface.nearest(probe.point, reach).is_some());
    feature.feelers = thinned(&on_faces);
    let replacement = if feature.sign == Sign::Additive {
        feature.lookouts.clone_from(&feature.feelers);
        let sunk = |point: &DVec3| point.max(stock.min).min(stock.max);
        points.iter().filter(|_| !stock.is_empty()).map(sunk).collect()
    } else {
        feature.feelers.iter_mut().for_each(|probe| probe.normal = -probe.normal);
        feature.lookouts = [thinned(&elsewhere), feature.feelers.clone()].concat();
        // What a cut gives back may end in a curved face.
        feature.has_curved_host = true;
        points.clone()
    };
    feature.outlines = [points, replacement];
}

fn thinned(probes: &[Probe]) -> Vec<Probe> {
    probes.iter().copied().step_by(probes.len().div_ceil(PROBES).max(1)).collect()
}
