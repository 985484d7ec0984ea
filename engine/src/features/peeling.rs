//! Removes one feature after another, and notes what each depends on.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet, FxHasher};

use super::feature::Feature;
use super::finding::{Blend, Candidate, Survey, blends, holes, kind_of, regions, texts};
use super::graph::Graph;
use super::healing::{Opening, Original, Plan, Repeats, Solid, heal};
use super::kinds::{Kind, Obstacle};
use super::removals::Step;
use super::sets::{Single, gather};
use crate::geometry::Surface;
use crate::importance::{Sign, edge_units, face_units};
use crate::mesh::Mesh;
use crate::spatial::TriangleTree;

/// Each round removes all that it can, so only features nested this deep are missed.
const MOST_ROUNDS: usize = 60;
/// A protrusion or an open hollow of more than this share of the body is its shape, not a feature.
const MOST_SHARE: f64 = 0.5;

/// A shorter chord, as a share of the body's diagonal, hides nothing that matters to its box.
const LONG_CHORD: f64 = 0.03;
/// When so many members of a pattern have failed and none has gone, the rest are not tried.
const MOST_LIKE_FAILURES: usize = 3;

/// What came of the members of one pattern in one round.
#[derive(Default)]
struct Tries {
    failed: usize,
    obstacle: Option<Obstacle>,
    has_succeeded: bool,
}

pub(super) struct Peeled {
    /// The blank.
    pub graph: Graph,
    pub volume: f64,
    pub features: Vec<Feature>,
    pub steps: Vec<Step>,
    /// The feature that each step is of.
    pub owners: Vec<usize>,
}

struct Peeler<'m> {
    survey: Survey,
    original: Original<'m>,
    mesh: &'m Mesh,
    repeats: Repeats,
    volume: f64,
    /// One for each step, and then those that have an obstacle.
    singles: Vec<Single>,
    steps: Vec<Step>,
    /// For each face, those that it stands for, and the steps that changed or deleted any.
    members: Vec<Vec<u32>>,
    editors: Vec<Vec<usize>>,
    /// For each vertex, the last step that touched it.
    touches: FxHashMap<u32, usize>,
    /// By the fingerprint of an opening.
    failures: FxHashMap<u64, Obstacle>,
}

/// `mesh` and `shape` are those of the body which was surveyed.
pub(super) fn peel(survey: Survey, mesh: &Mesh, shape: &TriangleTree, volume: f64) -> Peeled {
    let graph = &survey.graph;
    let mut members = vec![Vec::new(); graph.stock.faces.len()];
    (0..members.len() as u32).for_each(|face| members[graph.root(face) as usize].push(face));
    let (singles, steps, touches, failures, repeats) = Default::default();
    let mut peeler = Peeler {
        survey,
        original: Original::new(mesh, shape),
        mesh,
        repeats,
        volume,
        editors: vec![Vec::new(); members.len()],
        members,
        singles,
        steps,
        touches,
        failures,
    };
    peeler.remove_all(texts(&peeler.survey));
    // Blends hide the edges by which the rest is told, and a stepped hole has holes as its pieces.
    for _ in 0..MOST_ROUNDS {
        let of_blends = blends(&peeler.survey).into_iter().map(|blend| blend.candidate).collect();
        if !(peeler.remove_all(of_blends)
            || peeler.remove_all(holes(&peeler.survey))
            || peeler.remove_all(regions(&peeler.survey)))
        {
            break;
        }
    }
    blends(&peeler.survey).into_iter().for_each(|blend| peeler.note_stuck(blend));
    let Peeler { survey, volume, singles, steps, .. } = peeler;
    let (features, mut owners) = gather(singles);
    owners.truncate(steps.len());
    Peeled { graph: survey.graph, volume, features, steps, owners }
}

impl Peeler<'_> {
    /// Returns whether any went. One that an earlier one has changed waits for the next round.
    fn remove_all(&mut self, candidates: Vec<Candidate>) -> bool {
        let (first, mut tries) = (self.steps.len(), FxHashMap::<u64, Tries>::default());
        for Candidate { openings, kind, size } in candidates {
            for opening in openings {
                let is_changed = |&face: &u32| {
                    !self.survey.graph.is_present(face)
                        || self.editors[face as usize].iter().rev().take(1).any(|&it| it >= first)
                };
                if opening.faces.iter().any(is_changed) {
                    break;
                }
                let fingerprint = self.fingerprint(&opening);
                // What is in the way may have gone since.
                if self.failures.get(&fingerprint).is_some_and(|&it| it != Obstacle::Collision) {
                    continue;
                }
                let tries = tries.entry(self.likeness(&opening)).or_default();
                let outcome = match tries.obstacle {
                    Some(obstacle)
                        if tries.failed >= MOST_LIKE_FAILURES && !tries.has_succeeded =>
                    {
                        Err(obstacle)
                    }
                    _ => self.remove(&opening, kind, size),
                };
                tries.has_succeeded |= outcome.is_ok();
                if let Err(obstacle) = outcome {
                    self.failures.insert(fingerprint, obstacle);
                    if matches!(obstacle, Obstacle::NoMeeting | Obstacle::Tangled) {
                        (tries.failed, tries.obstacle) = (tries.failed + 1, Some(obstacle));
                    }
                }
            }
        }
        self.steps.len() > first
    }

    fn fingerprint(&self, opening: &Opening) -> u64 {
        let mut hasher = FxHasher::default();
        opening.faces.iter().for_each(|&face| (face, self.survey.version(face)).hash(&mut hasher));
        opening.rails.len().hash(&mut hasher);
        hasher.finish()
    }

    /// The same for the members of a pattern.
    fn likeness(&self, opening: &Opening) -> u64 {
        let (survey, graph) = (&self.survey, &self.survey.graph);
        let of_face = |&face: &u32| {
            let turns = graph.halves_of(face).map(|half| (survey.crease(half).turn * 37.0).round());
            let turns = turns.map(|turn| (turn * turn + turn) as u64 + 1).sum::<u64>();
            FxBuildHasher.hash_one(((survey.area(face).ln() * 97.0).round() as i64, turns))
        };
        opening.faces.iter().map(of_face).fold(opening.rails.len() as u64, u64::wrapping_add)
    }

    fn remove(
        &mut self,
        opening: &Opening,
        kind: Option<Kind>,
        size: Option<f64>,
    ) -> Result<(), Obstacle> {
        let graph = &self.survey.graph;
        let (plan, solid) =
            heal(graph, opening, self.survey.area_of(&opening.faces), &mut self.repeats)?;
        let is_bounded = solid.sign == Sign::Subtractive && plan.is_cap();
        let is_lump = plan.hosts.is_empty()
            && (solid.sign == Sign::Additive || !self.original.encloses(&solid));
        if is_lump || (!is_bounded && solid.volume > MOST_SHARE * self.volume) {
            return Err(Obstacle::NoMeeting);
        }
        if opening.rails.is_empty() && !stays_whole(graph, opening, &plan) {
            return Err(Obstacle::Split);
        }
        let is_exempt = |face: u32| opening.holds(face) || plan.hosts.binary_search(&face).is_ok();
        let pierced = self.original.pierced(graph, &solid, is_exempt);
        if pierced.iter().any(|&face| graph.is_present(face)) {
            return Err(Obstacle::Collision);
        }

        let kind = kind.unwrap_or_else(|| kind_of(graph, &opening.faces, &solid, plan.is_cap()));
        let mut feature = Feature::of_solid(kind, &solid, size.is_none());
        let editors = opening.faces.iter().flat_map(|&face| &self.editors[face as usize]);
        let removers = pierced.iter().filter_map(|&face| self.editors[face as usize].last());
        let touches = plan.touched.iter().filter_map(|vertex| self.touches.get(vertex));
        feature.needs = editors.chain(removers).chain(touches).copied().collect();
        feature.needs.sort_unstable();
        feature.needs.dedup();
        feature.faces = self.members_of(&opening.faces);
        // The solid's mesh is too rough to tell how far a round face reaches.
        feature.outlines[1].extend(solid.bulges(graph, LONG_CHORD * self.original.diagonal()));
        if solid.sign == Sign::Additive {
            let is_curved = |&&face: &&u32| !matches!(graph.surface(face), Some(Surface::Plane(_)));
            let patches =
                feature.faces.iter().filter(is_curved).map(|&it| &self.mesh.patches[it as usize]);
            let corners = patches.flat_map(|patch| &self.mesh.corners[patch.corners.clone()]);
            feature.outlines[0].extend(corners.map(|it| self.mesh.points[it.point as usize]));
        }

        let is_flat = |&host: &u32| matches!(graph.surface(host), Some(Surface::Plane(_)));
        feature.has_curved_host = !solid.patches.iter().all(is_flat);
        self.singles.push(Single { feature, size });
        self.commit(plan, &solid);
        Ok(())
    }

    fn commit(&mut self, mut plan: Plan, solid: &Solid) {
        let index = self.steps.len();
        let hosts = std::mem::take(&mut plan.hosts);
        self.touches.extend(plan.touched.iter().map(|&vertex| (vertex, index)));
        let edit = plan.commit(&mut self.survey.graph);
        let mesh = &solid.mesh;
        let patches = &mesh.patches[mesh.patches.len() - solid.patches.len()..];
        let areas = patches.iter().map(|it| mesh.area(it));
        self.survey.update(&edit, &hosts, solid.patches.iter().copied().zip(areas));
        for &host in &hosts {
            let root = self.survey.graph.root(host) as usize;
            if root != host as usize {
                let members = std::mem::take(&mut self.members[host as usize]);
                let editors = std::mem::take(&mut self.editors[host as usize]);
                self.members[root].extend(members);
                self.editors[root].extend(editors);
            }
        }
        for &face in hosts.iter().chain(&edit.deleted_faces) {
            self.editors[self.survey.graph.root(face) as usize].push(index);
        }
        self.volume += if solid.sign == Sign::Additive { -solid.volume } else { solid.volume };
        self.steps.push(Step { edit, hosts, needs: self.singles[index].feature.needs.clone() });
    }

    fn members_of(&self, faces: &[u32]) -> Vec<u32> {
        let mut members: Vec<u32> =
            faces.iter().flat_map(|&face| &self.members[face as usize]).copied().collect();
        members.sort_unstable();
        members
    }

    /// A blend is told by its looks alone, so it is a feature even if it has to stay.
    fn note_stuck(&mut self, Blend { candidate, is_convex, volume, .. }: Blend) {
        let (Some(kind), Some(opening)) = (candidate.kind, candidate.openings.first()) else {
            return;
        };
        let Some(&obstacle) = self.failures.get(&self.fingerprint(opening)) else { return };
        let graph = &self.survey.graph;
        let edges = opening.faces.iter().flat_map(|&face| graph.halves_of(face));
        let units = edges.map(|half| edge_units(graph.edge_of(half))).sum::<f64>()
            + opening.faces.iter().map(|&face| face_units(graph.face(face))).sum::<f64>();
        let sign = if is_convex { Sign::Subtractive } else { Sign::Additive };
        let (faces, obstacle) = (self.members_of(&opening.faces), Some(obstacle));
        let feature = Feature { faces, obstacle, ..Feature::new(kind, sign, volume, units) };
        self.singles.push(Single { feature, size: candidate.size });
    }
}

/// Whether all the neighbours of an opening still hang together once it is closed.
fn stays_whole(graph: &Graph, opening: &Opening, plan: &Plan) -> bool {
    let Some(&first) = plan.hosts.first() else { return true };
    let mut partners = FxHashMap::<u32, Vec<u32>>::default();
    for [a, b] in plan.edit.merges.iter().map(|pair| pair.map(|face| graph.root(face))) {
        partners.entry(a).or_default().push(b);
        partners.entry(b).or_default().push(a);
    }
    let beside = |face: u32| {
        let merged = partners.get(&face).into_iter().flatten().copied();
        merged.chain(graph.neighbours(face))
    };
    // Depth first, so that a face with a thousand holes is not gone through for each of them.
    let (mut path, mut seen) = (vec![beside(first)], FxHashSet::from_iter([first]));
    let mut missing = plan.hosts.len() - 1;
    while let Some(last) = path.last_mut().filter(|_| missing > 0) {
        match last.find(|&face| !opening.holds(face) && seen.insert(face)) {
            Some(face) => {
                missing -= usize::from(plan.hosts.binary_search(&face).is_ok());
                path.push(beside(face));
            }
            None => drop(path.pop()),
        }
    }
    missing == 0
}
