//! The writer's choice of a walk: the order of faces, and where each loop starts.

use std::borrow::Cow;
use std::collections::VecDeque;

use glam::DVec3;
use hybrep_engine::geometry::{Curve, Frame, Knots, NurbsCurve, Segment, Surface};
use hybrep_engine::prediction::Predictions;
use hybrep_engine::topology::{Brep, Edge, EdgeUse, Face, FaceGeometry, Loops, Polyline};
use smallvec::SmallVec;

use super::numbering::Numbering;

/// The same body with its faces in walking order, its edges and vertices numbered as they are met,
/// and each edge running as it is first passed; the place that each face had; and where its edges
/// and vertices went. Its `predictions` are renumbered to match.
pub fn arrange<'a>(
    brep: &'a Brep,
    predictions: &mut Option<Predictions>,
) -> (Brep<'a>, Vec<u32>, Numbering) {
    let mut owners = vec![SmallVec::<[u32; 2]>::new(); brep.edges.len()];
    for (place, face) in (0..).zip(&brep.faces) {
        face.loops.uses().iter().for_each(|pass| owners[pass.edge as usize].push(place));
    }
    let mut arranger = Arranger {
        brep,
        arranged: Brep { kind: brep.kind, ..Brep::default() },
        vertices: vec![None; brep.vertices.len()],
        edges: vec![None; brep.edges.len()],
        met: VecDeque::new(),
    };
    let mut places: Vec<u32> = Vec::with_capacity(brep.faces.len());
    let mut is_walked = vec![false; brep.faces.len()];
    let mut unwalked = 0..brep.faces.len() as u32;
    loop {
        let is_left = |place: &u32| !is_walked[*place as usize];
        // Crossing the oldest open edge first is what the walk codes most cheaply.
        let mut gates = std::iter::from_fn(|| arranger.met.pop_front());
        let across = gates.find_map(|edge| owners[edge as usize].iter().copied().find(is_left));
        let Some(place) = across.or_else(|| unwalked.find(is_left)) else { break };
        is_walked[place as usize] = true;
        places.push(place);
        arranger.add_face(&brep.faces[place as usize]);
    }
    for edge in 0..brep.edges.len() as u32 {
        arranger.pass(edge, false);
    }
    for vertex in 0..brep.vertices.len() as u32 {
        arranger.vertex(vertex);
    }
    predictions.iter_mut().for_each(|predictions| arranger.renumber(predictions, &places));
    let numbering = Numbering {
        vertices: arranger.vertices.into_iter().flatten().collect(),
        edges: arranger.edges.into_iter().flatten().collect(),
    };
    (arranger.arranged, places, numbering)
}

struct Arranger<'a> {
    brep: &'a Brep<'a>,
    arranged: Brep<'a>,
    vertices: Vec<Option<u32>>,
    /// The new number of each edge met, and whether it was turned round.
    edges: Vec<Option<(u32, bool)>>,
    /// Edges, by their old numbers, that may lead to more faces.
    met: VecDeque<u32>,
}

impl<'a> Arranger<'a> {
    fn add_face(&mut self, face: &'a Face) {
        let gate = |passes: &[EdgeUse]| {
            let known =
                |(at, pass): (usize, &EdgeUse)| Some((self.edges[pass.edge as usize]?.0, at));
            passes.iter().enumerate().filter_map(known).min().unwrap_or((u32::MAX, 0))
        };
        let mut starts: Vec<_> = face.loops.iter().map(|passes| (gate(passes), passes)).collect();
        starts.sort_by_key(|&((edge, _), _)| edge);
        let mut loops = Loops::default();
        for ((_, first), passes) in starts {
            let turned = passes[first..].iter().chain(&passes[..first]);
            loops.push(turned.map(|pass| self.pass(pass.edge, pass.reversed)));
        }
        let geometry = match &face.geometry {
            FaceGeometry::Exact(surface) => {
                FaceGeometry::Exact(Cow::Borrowed(if loops.is_empty() {
                    surface
                } else {
                    untrimmed(surface)
                }))
            }
            FaceGeometry::Meshed(set) => FaceGeometry::Meshed(Cow::Borrowed(&**set)),
        };
        self.arranged.faces.push(Face { geometry, loops, ..*face });
    }

    fn renumber(&mut self, predictions: &mut Predictions, places: &[u32]) {
        let mut walked = vec![0; places.len()];
        (0..).zip(places).for_each(|(face, &place)| walked[place as usize] = face);
        for (face, recipe) in &mut predictions.recipes {
            let before = self.brep.faces[*face as usize].loops.uses();
            *face = walked[*face as usize];
            for pass in recipe.tangents.iter_mut().chain([&mut recipe.start]) {
                let now = self.pass(before[*pass as usize].edge, before[*pass as usize].reversed);
                let mut passes = self.arranged.faces[*face as usize].loops.uses().iter();
                *pass = passes.position(|it| (it.edge, it.reversed) == now).unwrap_or(0) as u32;
            }
            recipe.tangents.sort_unstable();
        }
        predictions.recipes.sort_by_key(|(face, _)| *face);
    }

    fn pass(&mut self, edge: u32, reversed: bool) -> (u32, bool) {
        if let Some((number, is_turned)) = self.edges[edge as usize] {
            return (number, reversed != is_turned);
        }
        let (old, number) = (&self.brep.edges[edge as usize], self.arranged.edges.len() as u32);
        let (curve, polyline) = (old.curve.as_deref(), old.polyline.as_deref());
        let new = if reversed {
            let backwards =
                |polyline: &Polyline| Polyline(polyline.0.iter().rev().copied().collect());
            Edge {
                source: old.source,
                ends: [old.ends[1], old.ends[0]].map(|end| self.vertex(end)),
                curve: curve.map(turned).map(Cow::Owned),
                polyline: polyline.map(backwards).map(Cow::Owned),
            }
        } else {
            Edge {
                source: old.source,
                ends: old.ends.map(|end| self.vertex(end)),
                curve: curve.map(Cow::Borrowed),
                polyline: polyline.map(Cow::Borrowed),
            }
        };
        self.arranged.edges.push(new);
        self.edges[edge as usize] = Some((number, reversed));
        self.met.push_back(edge);
        (number, false)
    }

    fn vertex(&mut self, vertex: u32) -> u32 {
        *self.vertices[vertex as usize].get_or_insert_with(|| {
            self.arranged.vertices.push(self.brep.vertices[vertex as usize]);
            self.arranged.vertices.len() as u32 - 1
        })
    }
}

fn untrimmed(mut surface: &Surface) -> &Surface {
    while let Surface::Trimmed { base, .. } = surface {
        surface = base;
    }
    surface
}

/// The same curve, run the other way.
fn turned(curve: &Curve) -> Curve {
    let mut curve = curve.clone();
    match &mut curve {
        Curve::Line { direction, .. } => *direction = -*direction,
        Curve::Circle { frame, .. }
        | Curve::Ellipse { frame, .. }
        | Curve::Hyperbola { frame, .. }
        | Curve::Parabola { frame, .. } => *frame = Frame { y: -frame.y, z: -frame.z, ..*frame },
        Curve::Nurbs(nurbs) => {
            let (mut points, mut weights): (Vec<DVec3>, Vec<f64>) = nurbs.controls().unzip();
            points.reverse();
            weights.reverse();
            let knots = nurbs.knots().values().iter().rev().map(|knot| -knot).collect();
            *nurbs = Knots::new(nurbs.knots().degree(), knots)
                .and_then(|knots| NurbsCurve::new(knots, &points, Some(&weights)))
                .expect("a valid spline is valid backwards");
        }
        Curve::Composite(segments) => {
            segments.reverse();
            segments.iter_mut().for_each(|Segment { start, end, .. }| std::mem::swap(start, end));
        }
        // No record holds another kind, so the body is refused later.
        _ => {}
    }
    curve
}
