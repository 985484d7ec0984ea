//! A body as a blank and its features.

use bevy_ecs::component::Component;

use super::feature::{Feature, Mouth};
use super::finding::{Survey, mouths};
use super::graph::{Edit, Graph};
use super::peeling::peel;
use crate::importance::body_units;
use crate::mesh::Mesh;
use crate::meshing::{Limits, MeshedBody, Quality, mesh_with_layout};
use crate::recognition::recognise_body;
use crate::topology::{Brep, Face, FaceGeometry, Groups, Loops};

/// Things are in one place within this share of the body's diagonal. Files are seldom further off.
const TOLERANCE: f64 = 2e-5;
/// How often a faulty result is tried again with fewer removals, before all are given up.
const RETRIES: usize = 4;

/// The features of a body, and the edits that remove them.
#[derive(Clone, Component, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// Each comes after those that it needs.
    pub features: Vec<Feature>,
    /// The faces that may be ports.
    pub mouths: Vec<Mouth>,
    /// The volume of what is left without any of them, in mm³.
    pub blank_volume: f64,
    /// Its data units.
    pub blank_units: f64,
    history: Option<History>,
}

#[derive(Clone, Debug)]
struct History {
    /// The whole body, with all that the edits need in stock.
    graph: Graph,
    edits: Vec<Edit>,
    limits: Limits,
    /// The faces that did not mesh well to begin with.
    flawed: Vec<u32>,
    open_edges: usize,
}

/// A body without some of its features.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// None if nothing could go.
    pub brep: Option<Brep<'static>>,
    /// The features that stay after all, since the body was faulty without them.
    pub restored: Vec<usize>,
}

/// Finds the features of a body with this diagonal. Also gives its mesh, at the default quality.
pub fn decompose(mut brep: Brep, diagonal: f64) -> (Decomposition, Mesh) {
    let (limits, tolerance) = (Quality::default().limits(diagonal), TOLERANCE * diagonal);
    // Only an analytic surface can be extended, and many files write theirs as splines.
    let recognised = recognise_body(&brep, 0.1 * tolerance, diagonal);
    recognised.apply(&mut brep);
    let (mut meshed, layout) = mesh_with_layout(&brep, &limits);
    meshed.heal();
    let MeshedBody { mesh, flaws, .. } = meshed;
    let measures = mesh.measures();
    let (blank_volume, blank_units) = (measures.volume.abs(), body_units(&brep));
    let bare = Decomposition {
        features: Vec::new(),
        mouths: Vec::new(),
        blank_volume,
        blank_units,
        history: None,
    };
    if brep.faces.iter().all(|face| matches!(face.geometry, FaceGeometry::Meshed(_))) {
        return (bare, mesh);
    }
    let Some(mut graph) = Graph::new(brep.into_owned(), &layout.boundaries, tolerance) else {
        return (bare, mesh);
    };
    graph.tidy();
    let links = graph.links.clone();
    let survey = Survey::new(graph, &mesh);
    let mouths = mouths(&survey);
    let mut peeled = peel(survey, &mesh, blank_volume);
    peeled.graph.tidy();
    let blank_units = body_units(&peeled.graph.to_brep().0);
    let graph = Graph { links, ..peeled.graph };
    let flawed = flaws.iter().map(|flaw| graph.root(flaw.0 as u32)).collect();
    let history = (!peeled.edits.is_empty()).then_some(History {
        graph,
        edits: peeled.edits,
        limits,
        flawed,
        open_edges: measures.open_edges,
    });
    (
        Decomposition {
            features: peeled.features,
            mouths,
            blank_volume: peeled.volume,
            blank_units,
            history,
        },
        mesh,
    )
}

impl Decomposition {
    /// The body without the features for which `is_removed` holds, checked to be sound. One that
    /// needs a feature that stays, stays too.
    pub fn without(&self, is_removed: &[bool]) -> Reduced {
        let (mut chosen, mut brep) = (is_removed.to_vec(), None);
        for attempt in 0.. {
            self.settle(&mut chosen);
            let Some(history) = self.history.as_ref().filter(|_| chosen.contains(&true)) else {
                break;
            };
            let graph = history.replay(&chosen);
            let Some(faulty) = history.faults(&graph) else {
                brep = Some(graph.to_brep().0.into_owned());
                break;
            };
            let suspects = self.suspects(history, &graph, &chosen, &faulty, attempt);
            if suspects.is_empty() || attempt == RETRIES {
                chosen.fill(false);
            }
            suspects.into_iter().for_each(|feature| chosen[feature] = false);
        }
        let restored = (0..chosen.len()).filter(|&it| is_removed[it] && !chosen[it]).collect();
        Reduced { brep, restored }
    }

    /// The data units of the body without those features, unchecked. None if it is unchanged.
    pub fn units_without(&self, is_removed: &[bool]) -> Option<f64> {
        let mut chosen = is_removed.to_vec();
        self.settle(&mut chosen);
        let history = self.history.as_ref().filter(|_| chosen.contains(&true))?;
        Some(body_units(&history.replay(&chosen).to_brep().0))
    }

    fn settle(&self, chosen: &mut [bool]) {
        for (index, feature) in self.features.iter().enumerate() {
            chosen[index] &=
                feature.obstacle.is_none() && feature.needs.iter().all(|&it| chosen[it]);
        }
    }

    /// The removed features that changed a faulty face. Those that only dropped a loop are the last
    /// to be blamed.
    fn suspects(
        &self,
        history: &History,
        graph: &Graph,
        chosen: &[bool],
        faulty: &[u32],
        attempt: usize,
    ) -> Vec<usize> {
        let changed = |&index: &usize| {
            let mut hosts = self.features[index].hosts.iter();
            chosen[index] && hosts.any(|&host| faulty.contains(&graph.root(host)))
        };
        let all: Vec<usize> = (0..chosen.len()).filter(changed).collect();
        let moved: Vec<usize> =
            all.iter().copied().filter(|&index| !history.edits[index].nexts.is_empty()).collect();
        if moved.is_empty() || attempt + 1 >= RETRIES { all } else { moved }
    }
}

impl History {
    fn replay(&self, chosen: &[bool]) -> Graph {
        let mut graph = self.graph.clone();
        self.edits.iter().zip(chosen).filter(|it| *it.1).for_each(|(edit, _)| graph.apply(edit));
        graph.tidy();
        graph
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
        let faulty: Vec<u32> = (meshed.flaws.iter().map(|flaw| flaw.0).chain(turned))
            .map(|face| faces[face])
            .filter(|face| !was_flawed(face))
            .collect();
        let is_sound = faulty.is_empty()
            && (self.open_edges > 0 || meshed.mesh.measures().open_edges == 0)
            && shells(graph) <= shells(&self.graph);
        (!is_sound).then_some(faulty)
    }
}

fn shells(graph: &Graph) -> usize {
    let mut groups = Groups::new(graph.stock.faces.len());
    for face in graph.faces() {
        graph.neighbours(face).for_each(|other| drop(groups.join(face, other, false)));
    }
    graph.faces().filter(|&face| groups.root(face) == face).count()
}
