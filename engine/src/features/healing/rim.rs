//! The border of an opening, as rings of spokes.

use rustc_hash::FxHashMap;

use super::meeting::Meeting;
use super::opening::Opening;
use super::spoke::{Root, Spoke};
use crate::features::graph::Graph;
use crate::features::kinds::Obstacle;

pub(super) struct Rim {
    /// The neighbours' half-edges along the opening.
    pub halves: Vec<u32>,
    pub spokes: Vec<Spoke>,
    /// The spokes round each piece of the opening. It is in pieces once each blend is cut across.
    pub rings: Vec<Vec<usize>>,
    pub length: f64,
    /// For each neighbour, the first of them that lies on its surface.
    classes: FxHashMap<u32, u32>,
}

impl Rim {
    /// The neighbour that stands for all on the surface of `face`.
    pub fn class(&self, face: u32) -> u32 {
        self.classes[&face]
    }

    /// Every face that touches the opening, rising.
    pub fn hosts(&self, graph: &Graph) -> Vec<u32> {
        let mut hosts: Vec<u32> = self.classes.keys().map(|&face| graph.root(face)).collect();
        hosts.sort_unstable();
        hosts.dedup();
        hosts
    }

    fn classify(&mut self, graph: &Graph, face: u32, known: &mut Vec<u32>) {
        let root = graph.root(face);
        let class = *self.classes.entry(root).or_insert_with(|| {
            let twin = known.iter().copied().find(|&other| graph.are_alike(other, root));
            known.extend(twin.is_none().then_some(root));
            twin.unwrap_or(root)
        });
        self.classes.insert(face, class);
    }
}

pub(super) fn trace(graph: &Graph, opening: &Opening) -> Result<Rim, Obstacle> {
    /// An opening with more neighbours is a cut through the body rather than a feature.
    const MOST_SURFACES: usize = 400;
    let mut halves = Vec::new();
    for half in opening.faces.iter().flat_map(|&face| graph.halves_of(face)) {
        let twin = graph.twin(half).ok_or(Obstacle::OpenEdge)?;
        halves.extend((!opening.holds(graph.face_of(twin))).then_some(twin));
    }
    if halves.iter().any(|&half| graph.surface(graph.face_of(half)).is_none()) {
        return Err(Obstacle::MeshedNeighbour);
    }
    let length = halves.iter().map(|&half| graph.length(half)).sum();
    let (spokes, rings, classes) = Default::default();
    let mut rim = Rim { halves: halves.clone(), spokes, rings, length, classes };
    let seeds = sow(graph, opening, &mut rim)?;

    let mut is_walked: FxHashMap<u32, bool> = halves.iter().map(|&half| (half, false)).collect();
    let mut known = Vec::new();
    for first in halves {
        let (mut ring, mut at) = (Vec::new(), first);
        while is_walked.insert(at, true) == Some(false) {
            rim.classify(graph, graph.half(at).face, &mut known);
            at = graph.next(at);
            while !is_walked.contains_key(&at) {
                let inward = graph.twin(at).ok_or(Obstacle::OpenEdge)?;
                let faces = [at, inward].map(|half| graph.half(half).face);
                faces.iter().for_each(|&face| rim.classify(graph, face, &mut known));
                ring.push(rim.spokes.len());
                rim.spokes.push(Spoke::of_edge(graph, inward, faces, length));
                at = graph.next(inward);
            }
            if let Some(&(spoke, opposite)) = seeds.get(&at) {
                rim.classify(graph, graph.half(at).face, &mut known);
                ring.push(spoke);
                at = opposite;
            }
            if known.len() > MOST_SURFACES {
                return Err(Obstacle::NoMeeting);
            }
        }
        rim.rings.extend((!ring.is_empty()).then_some(ring));
    }
    Ok(rim)
}

/// Starts two spokes at the middle of each blend. For the neighbour's half-edge on each side, gives
/// the spoke that leads back along it, and the half-edge on the other side.
fn sow(
    graph: &Graph,
    opening: &Opening,
    rim: &mut Rim,
) -> Result<FxHashMap<u32, (usize, u32)>, Obstacle> {
    let mut seeds = FxHashMap::default();
    for rails in &opening.rails {
        let [Some(a), Some(b)] = rails.map(|rail| graph.twin(rail)) else { continue };
        let faces = [a, b].map(|half| graph.half(half).face);
        if faces.iter().any(|&face| opening.holds(graph.root(face))) {
            continue;
        }
        let crease = graph.crease(a);
        let opposite = graph.along(b, graph.nearest_share(b, crease.point)).0;
        let tip = Meeting { graph, faces }.snap(crease.point.midpoint(opposite));
        // The neighbours grow. If they meet behind their own borders, the face is no blend.
        let tip = tip.filter(|tip| (*tip - crease.point).dot(crease.inward()) < 0.0);
        let tip = tip.ok_or(Obstacle::NoMeeting)?;
        let first = rim.spokes.len();
        let sides = [([a, b], faces, -1.0), ([b, a], [faces[1], faces[0]], 1.0)];
        for (side, ([own, other], faces, sense)) in sides.into_iter().enumerate() {
            let (root, site) = (Root::Seed(first + 1 - side), (tip, crease.tangent * sense));
            rim.spokes.push(Spoke::new(graph, root, faces, site, rim.length));
            seeds.insert(own, (first + side, other));
        }
    }
    Ok(seeds)
}
