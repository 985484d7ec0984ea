//! A body whose features come from its history.

use hybrep_engine::features::Feature;
use hybrep_engine::history::{Built, Contacts, History, Operation, Workpiece};
use hybrep_engine::importance::{Sign, Traits, body_units};
use hybrep_engine::simplification::{Item, Label};
use hybrep_engine::topology::Brep;

/// How many features are put back, one by one, before all of them are.
const RETRIES: usize = 4;

pub(super) struct Modelled {
    workpiece: Workpiece,
    pub traits: Vec<Traits>,
    pub contacts: Contacts,
    /// Whether the whole solid has exact faces.
    is_exact: bool,
}

impl Modelled {
    /// Also gives the features of the history, whose solid is `whole`.
    pub fn new(history: &History, whole: &Brep, part: &str) -> (Self, Vec<(Feature, Label)>) {
        let workpiece = Workpiece::new(history);
        let ((traits, _), contacts) = rayon::join(|| workpiece.traits(), || workpiece.contacts());
        let label = |Operation { name, sign, kind, bodies }: &Operation| {
            let usual = if *sign == Sign::Additive { "addition" } else { "cut" };
            let faces = bodies.iter().flat_map(|(brep, _)| &brep.faces);
            let mut faces: Vec<u64> = faces.map(|face| face.source).collect();
            faces.sort_unstable();
            faces.dedup();
            let kind = if kind.is_empty() { usual } else { kind }.to_owned();
            Label { name: name.clone(), kind, part: part.to_owned(), faces }
        };
        let features = workpiece.features(history, &traits);
        let features = features.into_iter().zip(history.0.iter().map(label)).collect();
        let is_exact = whole.faces.iter().all(|face| face.surface().is_some());
        (Self { workpiece, traits, contacts, is_exact }, features)
    }

    /// The solid of the features that are not `gone`, applied in the order of their ranks, and those
    /// that had to be put back. None if it is the whole solid.
    pub fn without(&self, gone: &[bool], items: &[Item]) -> (Option<Brep<'static>>, Vec<usize>) {
        let mut ranked = Vec::from_iter(0..gone.len());
        ranked.sort_by_key(|&index| items[index].rank);
        let (mut order, removed): (Vec<usize>, Vec<usize>) =
            ranked.into_iter().partition(|&index| !gone[index]);
        for (count, &next) in removed.iter().enumerate().take(RETRIES + 1) {
            // The order of modelling takes the fewest Booleans, so it leaves the fewest slivers.
            let as_modelled = || {
                let mut rising = order.clone();
                rising.sort_unstable();
                (rising != order).then(|| self.sound(&rising)).flatten()
            };
            if let Some(brep) = self.sound(&order).or_else(as_modelled) {
                return (Some(brep), removed[..count].to_vec());
            }
            order.push(next);
        }
        (None, removed)
    }

    /// None if nothing is gone.
    pub fn units_without(&self, gone: &[bool]) -> Option<f64> {
        let kept: Vec<usize> = (0..gone.len()).filter(|&index| !gone[index]).collect();
        (kept.len() < gone.len()).then(|| self.sound(&kept)).flatten().as_ref().map(body_units)
    }

    /// A coarser level must not turn an exact solid into a mesh.
    fn sound(&self, order: &[usize]) -> Option<Brep<'static>> {
        let Built { brep, accuracy, .. } = self.workpiece.body(order);
        (!brep.faces.is_empty() && (accuracy.is_none() || !self.is_exact)).then_some(brep)
    }
}
