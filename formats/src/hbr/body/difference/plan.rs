//! How a body is put together from the finer one and its supplement.

use hybrep_engine::topology::{Brep, Face, Loops};

use super::faces;
use super::links::Links;
use super::matching::{Matches, Written};
use super::supplement::Supplement;
use crate::hbr::body::topology::Numbering;
use crate::hbr::body::weight;
use crate::hbr::stream::{Field, Stream};
use crate::stored::Fault;

/// Copying so much of a body's weight counts as one item.
const WEIGHT_PER_ITEM: u64 = 4;

/// What a writer is to code, in the numbers of the stored bodies.
pub struct Plan {
    links: Links,
    /// For each face of the finer body that stays.
    loops: Vec<Option<Loops>>,
    /// For each face of the result, whether it is the supplement's.
    is_new: Vec<bool>,
    /// From the body that was given to the finer one joined with the supplement.
    numbering: Numbering,
}

impl Plan {
    /// `stored` tells where a reader has the members of the supplement.
    pub fn new(
        [finer, whole]: [&Brep; 2],
        matches: &Matches,
        supplement: &Supplement,
        stored: &Numbering,
    ) -> Self {
        let mut links = Links {
            vertices: vec![None; stored.vertices.len()],
            edges: vec![None; stored.edges.len()],
        };
        for (&vertex, &place) in supplement.vertices.iter().zip(&stored.vertices) {
            links.vertices[place as usize] = matches.vertices[vertex as usize];
        }
        for (&edge, &(place, is_turned)) in supplement.edges.iter().zip(&stored.edges) {
            let same = matches.edges[edge as usize];
            links.edges[place as usize] = same.map(|(same, turned)| (same, turned != is_turned));
        }
        let mut numbering = Numbering {
            vertices: matches.vertices.iter().map(|same| same.unwrap_or_default()).collect(),
            edges: matches.edges.iter().map(|same| same.unwrap_or_default()).collect(),
        };
        let joined = stored.then(&links.numbering(finer));
        for (&vertex, place) in supplement.vertices.iter().zip(joined.vertices) {
            numbering.vertices[vertex as usize] = place;
        }
        for (&edge, pass) in supplement.edges.iter().zip(joined.edges) {
            numbering.edges[edge as usize] = pass;
        }
        let mut loops = vec![None; finer.faces.len()];
        for (face, same) in whole.faces.iter().zip(&matches.faces) {
            if let Some(same) = same {
                loops[*same as usize] = Some(numbering.loops(&face.loops));
            }
        }
        Self {
            links,
            loops,
            is_new: matches.faces.iter().map(Option::is_none).collect(),
            numbering,
        }
    }
}

/// The body. A reader's numbering is empty.
pub fn code(
    stream: &mut Stream,
    finer: &Brep<'static>,
    supplement: Brep<'static>,
    plan: Option<&Plan>,
) -> Result<Written, Fault> {
    stream.spend(weight(finer) as u64 / WEIGHT_PER_ITEM)?;
    let links = Links::code(stream, [finer, &supplement], plan.map(|plan| &plan.links))?;
    let (own, mut joined) = (links.numbering(finer), links.join(finer, supplement));
    let new_edges = own.edges.iter().map(|it| it.0).filter(|&it| it as usize >= finer.edges.len());
    let loops = faces::code(stream, [finer, &joined], new_edges, plan.map(|plan| &plan.loops[..]))?;

    let mut new = joined.faces.split_off(finer.faces.len()).into_iter();
    let kept = joined.faces.drain(..).zip(loops);
    let kept = kept.filter_map(|(face, loops)| Some(Face { loops: loops?, ..face }));
    let (mut kept, mut was_new) = (kept.collect::<Vec<_>>().into_iter(), false);
    while kept.len() > 0 && new.len() > 0 {
        let given = plan.is_some_and(|plan| plan.is_new[joined.faces.len()]);
        was_new = stream.flag(Field::Stays, [was_new.into(), 0], given);
        joined.faces.extend(if was_new { new.next() } else { kept.next() });
    }
    joined.faces.extend(kept.chain(new));
    stream.spend(0)?;
    let compacted = drop_unused(&mut joined, &own);
    let numbering = plan.map(|plan| plan.numbering.then(&compacted)).unwrap_or_default();
    Ok(Written { stored: joined, numbering })
}

/// Keeps the edges and vertices that faces use, and those in `own`. Returns their new numbers.
fn drop_unused(brep: &mut Brep, own: &Numbering) -> Numbering {
    let passed = brep.faces.iter().flat_map(|face| face.loops.uses()).map(|pass| pass.edge);
    let edges = retain(&mut brep.edges, passed.chain(own.edges.iter().map(|it| it.0)));
    let ends = brep.edges.iter().flat_map(|edge| edge.ends);
    let vertices = retain(&mut brep.vertices, ends.chain(own.vertices.iter().copied()));
    brep.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|it| vertices[it as usize]));
    brep.faces.iter_mut().for_each(|face| face.loops = face.loops.map(|it| edges[it as usize]));
    Numbering { vertices, edges: edges.into_iter().map(|edge| (edge, false)).collect() }
}

/// Returns the new place of each member that is used.
fn retain<T>(members: &mut Vec<T>, used: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut is_used = vec![false; members.len()];
    used.for_each(|member| is_used[member as usize] = true);
    let mut flags = is_used.iter();
    members.retain(|_| flags.next() == Some(&true));
    let count_up = |count: &mut u32, &is_used: &bool| {
        Some(std::mem::replace(count, *count + u32::from(is_used)))
    };
    is_used.iter().scan(0, count_up).collect()
}
