//! The solids of a history's features, and what they make in any order.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::booleans::{Labelled, Volume};
use super::contacts::{Contacts, Graph};
use super::faces::{Built, build};
use super::meshing::{Origin, Shell, shells};
use super::operation::{History, Operation};
use super::planes::{HAIR, Planes};
use crate::geometry::Aabb;
use crate::importance::{Sign, Traits};
use crate::meshing::body_bounds;

/// Steps of up to so many hairs between flush faces are smoothed away.
const HAIRS_IGNORED: f64 = 100.0;

/// A history whose features are ready to be combined. They are named by their places in it.
pub struct Workpiece {
    features: Vec<Feature>,
    /// By the labels of triangles.
    origins: Vec<Origin>,
    diagonal: f64,
}

struct Feature {
    sign: Sign,
    /// Empty if it is not a closed solid.
    solid: Volume,
    volume: f64,
    units: f64,
}

impl Workpiece {
    /// Meshes every feature, at an accuracy that follows from the size of the part alone.
    pub fn new(History(operations): &History) -> Self {
        let bounds_of = |sign: Option<Sign>| {
            let chosen = operations.iter().filter(|it| sign.is_none_or(|sign| it.sign == sign));
            let bodies = chosen.flat_map(|operation| &operation.bodies);
            let boxes = bodies.map(|(brep, placement)| body_bounds(brep).transformed(placement));
            Some(boxes.fold(Aabb::EMPTY, Aabb::union)).filter(|bounds| !bounds.is_empty())
        };
        let bounds =
            bounds_of(Some(Sign::Additive)).or_else(|| bounds_of(None)).unwrap_or_default();
        let diagonal = bounds.diagonal();
        let mesh = |operation: &Operation| {
            let each = operation.bodies.par_iter().map(|(brep, at)| shells(brep, at, diagonal));
            each.collect::<Option<Vec<_>>>().unwrap_or_default().into_iter().flatten().collect()
        };
        let meshed: Vec<Vec<Shell>> = operations.par_iter().map(mesh).collect();

        let (mut planes, mut origins) = (Planes::new(bounds), Vec::new());
        let mut flat_labels = FxHashMap::default();
        let mut label = |(origin, plane): (Origin, Option<u32>)| {
            // Faces in one plane become one wherever they meet.
            let own = origins.len() as u32;
            let label =
                plane.map_or(own, |it| *flat_labels.entry((it, origin.colour)).or_insert(own));
            origins.extend((label == own).then_some(origin));
            label
        };
        let mut volume_of = |mut shell: Shell| {
            let found = planes.settle(&mut shell);
            let own: Vec<u32> = shell.origins.into_iter().zip(found).map(&mut label).collect();
            let labels = shell.faces.iter().map(|&face| own[face as usize]).collect();
            let mesh = Labelled { points: shell.points, triangles: shell.triangles, labels };
            Volume::new(mesh, HAIRS_IGNORED * HAIR * diagonal)
        };
        let feature = |(operation, shells): (&Operation, Vec<Shell>)| {
            let (volume, units) =
                shells.iter().fold((0.0, 0.0), |sum, it| (sum.0 + it.volume, sum.1 + it.units));
            let parts: Vec<Volume> =
                shells.into_iter().map(&mut volume_of).collect::<Option<_>>().unwrap_or_default();
            let solid = Volume::union(&parts);
            // Bodies may overlap.
            let distinct =
                solid.size() / parts.iter().map(Volume::size).sum::<f64>().max(f64::MIN_POSITIVE);
            Feature { sign: operation.sign, solid, volume: volume * distinct, units }
        };
        let features = operations.iter().zip(meshed).map(feature).collect();
        Self { features, origins, diagonal }
    }

    /// The features that are not closed, manifold solids. They have no effect.
    pub fn unsound(&self) -> impl Iterator<Item = usize> {
        (0..self.features.len()).filter(|&index| self.features[index].volume <= 0.0)
    }

    /// The body that some features leave when they are applied in this `order`.
    ///
    /// A feature that is moved behind a later one of the other sign acts by its *effective volume*:
    /// its solid less that one's (Lee and Lee, 2012). So every order of the same features gives the
    /// same solid, and a rising one takes the fewest Booleans.
    pub fn body(&self, order: &[usize]) -> Built {
        build(&self.solid(order).mesh_without_films(), &self.origins, self.diagonal)
    }

    /// What the equations of importance need of each feature, with no reasons to keep or remove it,
    /// and the volume of the whole part.
    pub fn traits(&self) -> (Vec<Traits>, f64) {
        let (mut solid, mut traits) = (Volume::empty(), Vec::new());
        for run in self.features.chunk_by(|a, b| [a.sign, b.sign] == [Sign::Subtractive; 2]) {
            let (before, tool) = (solid.size(), run.iter().map(|it| it.solid.clone()));
            solid = applied(&solid, run[0].sign, &tool.collect::<Vec<_>>());
            for &Feature { sign, volume, units, solid: ref own } in run {
                // A mesh is a little smaller than its true faces.
                let share = (solid.size() - before).max(0.0) / own.size().max(f64::MIN_POSITIVE);
                let gain = if sign == Sign::Additive { volume * share.min(1.0) } else { 0.0 };
                traits.push(Traits { sign, volume, gain, units, positives: 0, negatives: 0 });
            }
        }
        (traits, solid.size())
    }

    /// Finds which additive features touch.
    pub fn contacts(&self) -> Contacts {
        let count = self.features.len();
        let additive = || (0..count).filter(|&index| self.features[index].sign == Sign::Additive);
        let cut = additive().map(|index| (index, self.effective(index, index..count)));
        let whole = additive().map(|index| (index, self.features[index].solid.clone()));
        Contacts { graphs: [Graph::new(cut), Graph::new(whole)] }
    }

    pub(super) fn solid(&self, order: &[usize]) -> Volume {
        let (mut solid, mut done) = (Volume::empty(), 0);
        for run in order.chunk_by(|&a, &b| self.features[a].sign == self.features[b].sign) {
            let effective = |&index: &usize| self.effective(index, order[..done].iter().copied());
            let tools: Vec<Volume> = run.iter().map(effective).collect();
            solid = applied(&solid, self.features[run[0]].sign, &tools);
            done += run.len();
        }
        solid
    }

    /// The material that a feature leaves in the part or keeps out of it, and the box of all that
    /// was added before it.
    pub(super) fn region(&self, index: usize) -> (Volume, Aabb) {
        let own = self.effective(index, index..self.features.len());
        let is_stock = |it: &&Feature| it.sign == Sign::Additive && it.volume > 0.0;
        let stock = self.features[..index].iter().filter(is_stock).map(|it| &it.solid);
        let bounds = stock.clone().map(Volume::bounds).fold(Aabb::EMPTY, Aabb::union);
        if self.features[index].sign == Sign::Additive {
            return (own, bounds);
        }
        let met: Vec<Volume> = stock.filter(|it| it.may_meet(&own)).cloned().collect();
        (own.within(&Volume::union(&met)), bounds)
    }

    /// A feature's solid, less those of `others` that are later and of the other sign.
    fn effective(&self, index: usize, others: impl Iterator<Item = usize>) -> Volume {
        let own = &self.features[index];
        let later = others.filter(|&other| other > index).map(|other| &self.features[other]);
        let cuts = later.filter(|other| other.sign != own.sign && other.solid.may_meet(&own.solid));
        own.solid.minus(&Volume::union(&cuts.map(|it| it.solid.clone()).collect::<Vec<_>>()))
    }
}

fn applied(solid: &Volume, sign: Sign, tools: &[Volume]) -> Volume {
    match sign {
        Sign::Additive => solid.plus(&Volume::union(tools)),
        Sign::Subtractive => solid.minus(&Volume::union(tools)),
    }
}
