//! The edits that remove a body's features, replayed in any selection and checked.

use super::graph::{Edit, Graph};
use crate::meshing::{Limits, mesh_with_layout};
use crate::topology::{Brep, Face, Groups, Loops};

/// How often a faulty result is tried again with fewer removals, before all are given up.
const RETRIES: usize = 5;

/// The removal of one feature, or of one blend of a set.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub edit: Edit,
    /// The faces that close the opening.
    pub hosts: Vec<u32>,
    /// Earlier steps.
    pub needs: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Removals {
    /// The whole body, with all that the steps need in stock.
    pub graph: Graph,
    pub steps: Vec<Step>,
    /// The feature that each step is of.
    pub owners: Vec<usize>,
    /// For each feature, those that must go first.
    pub needs: Vec<Vec<usize>>,
    pub limits: Limits,
    /// The faces that did not mesh well to begin with.
    pub flawed: Vec<u32>,
    pub is_closed: bool,
}

impl Removals {
    /// The body after as many of the wanted steps as leave it sound, and which those are.
    pub fn sound_without(&self, wanted: &[bool]) -> Option<(Brep<'static>, Vec<bool>)> {
        let mut chosen = wanted.to_vec();
        for attempt in 0..=RETRIES {
            let graph = self.replay(&chosen)?;
            let Some(faulty) = self.faults(&graph) else {
                return Some((graph.to_brep().0.into_owned(), chosen));
            };
            let suspects = self.suspects(&graph, &chosen, &faulty, attempt);
            if suspects.is_empty() {
                break;
            }
            suspects.into_iter().for_each(|step| chosen[step] = false);
            chosen = self.allowed(&chosen);
        }
        None
    }

    /// The steps of the features for which `is_removed` holds, and the blends that go with them.
    pub fn steps_of(&self, is_removed: &[bool]) -> Vec<bool> {
        let mut goes: Vec<bool> = Vec::with_capacity(self.needs.len());
        for (needs, &is_removed) in self.needs.iter().zip(is_removed) {
            goes.push(is_removed && needs.iter().all(|&need| goes[need]));
        }
        let mut chosen: Vec<bool> = self.owners.iter().map(|&owner| goes[owner]).collect();
        for (index, step) in self.steps.iter().enumerate().rev() {
            let is_chosen = chosen[index];
            step.needs.iter().for_each(|&need| chosen[need] |= is_chosen);
        }
        chosen
    }

    /// The wanted steps whose needs are wanted too.
    fn allowed(&self, wanted: &[bool]) -> Vec<bool> {
        let mut chosen: Vec<bool> = Vec::with_capacity(self.steps.len());
        for (step, &is_wanted) in self.steps.iter().zip(wanted) {
            chosen.push(is_wanted && step.needs.iter().all(|&need| chosen[need]));
        }
        chosen
    }

    /// None if no step is chosen.
    pub fn replay(&self, chosen: &[bool]) -> Option<Graph> {
        let mut graph = chosen.contains(&true).then(|| self.graph.clone())?;
        self.steps
            .iter()
            .zip(chosen)
            .filter(|it| *it.1)
            .for_each(|(step, _)| graph.apply(&step.edit));
        graph.tidy();
        Some(graph)
    }

    /// The faces that an edited graph has spoilt, if it is any worse than the body was.
    fn faults(&self, graph: &Graph) -> Option<Vec<u32>> {
        let (brep, faces) = graph.to_brep();
        let (mut meshed, layout) = mesh_with_layout(&brep, &self.limits);
        meshed.heal();
        let is_turned = |(face, (reversed, loops)): (&Face, &(bool, Loops))| {
            face.reversed != *reversed || face.loops != *loops
        };
        let turned = brep.faces.iter().zip(&layout.boundaries).map(is_turned);
        let turned = turned.enumerate().filter(|it| it.1).map(|it| it.0);
        let was_flawed = |face: &u32| self.flawed.iter().any(|&old| graph.root(old) == *face);
        let spoilt = meshed.flaws.iter().map(|flaw| flaw.0).chain(turned);
        let faulty: Vec<u32> =
            spoilt.map(|face| faces[face]).filter(|it| !was_flawed(it)).collect();
        let is_sound = faulty.is_empty()
            && (!self.is_closed || meshed.mesh.measures().open_edges == 0)
            && shells(graph) <= shells(&self.graph);
        (!is_sound).then_some(faulty)
    }

    /// The chosen steps that changed a faulty face. Those that only dropped a loop are the last to
    /// be blamed.
    fn suspects(
        &self,
        graph: &Graph,
        chosen: &[bool],
        faulty: &[u32],
        attempt: usize,
    ) -> Vec<usize> {
        let is_involved = |&index: &usize| {
            let mut hosts = self.steps[index].hosts.iter();
            chosen[index] && hosts.any(|&host| faulty.contains(&graph.root(host)))
        };
        let all: Vec<usize> = (0..chosen.len()).filter(is_involved).collect();
        let moving: Vec<usize> =
            all.iter().copied().filter(|&it| !self.steps[it].edit.nexts.is_empty()).collect();
        if moving.is_empty() || attempt + 2 >= RETRIES { all } else { moving }
    }
}

fn shells(graph: &Graph) -> usize {
    let mut groups = Groups::new(graph.stock.faces.len());
    for face in graph.faces() {
        for other in graph.neighbours(face) {
            groups.join(face, other, false);
        }
    }
    graph.faces().filter(|&face| groups.root(face) == face).count()
}
