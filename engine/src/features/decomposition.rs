//! A body as a blank and its features.

use super::feature::{Feature, Mouth};
use super::finding::{Survey, mouths};
use super::graph::Graph;
use super::kinds::Obstacle;
use super::peeling::peel;
use super::removals::Removals;
use crate::importance::body_units;
use crate::meshing::{Quality, mesh_with_layout};
use crate::recognition::recognise_body;
use crate::spatial::TriangleTree;
use crate::topology::Brep;

/// Things are in one place within this share of the body's diagonal. Files are seldom further off.
const TOLERANCE: f64 = 2e-5;
/// An open sheet is ranked as if it were this thick, as a share of its diagonal.
const SHEET_THICKNESS: f64 = 0.01;

/// What is needed to make a body without any of its features.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// The volume of the body's mesh, in mm³.
    pub volume: f64,
    /// That with the volumes of all the features undone.
    pub blank_volume: f64,
    /// The data units of the body.
    pub units: f64,
    /// Those of its blank.
    pub blank_units: f64,
    /// The faces that may be ports.
    pub mouths: Vec<Mouth>,
    count: usize,
    removals: Option<Removals>,
}

/// A body without some of its features.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// None if nothing went.
    pub brep: Option<Brep<'static>>,
    /// The features that stay after all, since the body was faulty without them.
    pub restored: Vec<(usize, Obstacle)>,
}

/// Finds the features of a body with this diagonal, each after those that it needs. Also gives its
/// triangles, at the default quality.
pub fn decompose(mut brep: Brep, diagonal: f64) -> (Decomposition, Vec<Feature>, TriangleTree) {
    let (limits, tolerance) = (Quality::default().limits(diagonal), TOLERANCE * diagonal);
    let units = body_units(&brep);
    // Only an analytic surface can be extended, and many files write theirs as splines.
    recognise_body(&brep, 0.1 * tolerance, diagonal).apply(&mut brep);
    let (mut meshed, layout) = mesh_with_layout(&brep, &limits);
    meshed.heal();
    let (mesh, measures) = (&meshed.mesh, meshed.mesh.measures());
    let shape = mesh.tree();
    let volume = match measures.open_edges {
        0 => measures.volume.abs(),
        _ => measures.area * SHEET_THICKNESS * diagonal,
    };
    let mut found = Decomposition {
        volume,
        blank_volume: volume,
        units,
        blank_units: units,
        mouths: Vec::new(),
        count: 0,
        removals: None,
    };
    let is_exact = brep.faces.iter().any(|face| face.surface().is_some());
    let graph = is_exact.then(|| Graph::new(brep.into_owned(), &layout.boundaries, tolerance));
    let Some(mut graph) = graph.flatten() else { return (found, Vec::new(), shape) };
    graph.tidy();
    let links = graph.links.clone();
    let survey = Survey::new(graph, mesh);
    survey.look_ahead();
    found.mouths = mouths(&survey);
    let mut peeled = peel(survey, mesh, &shape, volume);
    found.count = peeled.features.len();
    if !peeled.steps.is_empty() {
        peeled.graph.tidy();
        (found.blank_volume, found.blank_units) =
            (peeled.volume, body_units(&peeled.graph.to_brep().0));
        let graph = Graph { links, ..peeled.graph };
        let flawed = meshed.flaws.iter().map(|flaw| flaw.0 as u32).collect();
        found.removals = Some(Removals {
            graph,
            steps: peeled.steps,
            owners: peeled.owners,
            needs: peeled.features.iter().map(|it| it.needs.clone()).collect(),
            limits,
            flawed,
            is_closed: measures.open_edges == 0,
        });
    }
    (found, peeled.features, shape)
}

impl Decomposition {
    /// How many features the body has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The body without the features for which `is_removed` holds, checked to be sound. One that
    /// needs a feature that stays, stays too.
    pub fn without(&self, is_removed: &[bool]) -> Reduced {
        let (mut brep, mut tallies) = (None, vec![[0; 2]; is_removed.len()]);
        if let Some(removals) = &self.removals
            && let Some((sound, taken)) = removals.sound_without(&removals.steps_of(is_removed))
        {
            brep = Some(sound);
            let steps = removals.owners.iter().zip(taken);
            steps.for_each(|(&owner, is_taken)| tallies[owner][usize::from(is_taken)] += 1);
        }
        let failure = |(index, tally): (usize, [usize; 2])| match tally {
            _ if !is_removed[index] => None,
            [_, 0] => Some((index, Obstacle::Tangled)),
            [0, _] => None,
            _ => Some((index, Obstacle::Partial)),
        };
        Reduced { brep, restored: tallies.into_iter().enumerate().filter_map(failure).collect() }
    }

    /// The data units of the body without those features, unchecked.
    pub fn units_without(&self, is_removed: &[bool]) -> f64 {
        let graph = self.removals.as_ref().and_then(|it| it.replay(&it.steps_of(is_removed)));
        graph.map_or(self.units, |graph| body_units(&graph.to_brep().0))
    }
}
