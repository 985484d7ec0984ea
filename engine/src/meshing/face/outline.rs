//! A face's loops as chains of shared points.

use smallvec::SmallVec;

use crate::meshing::edges::{Chord, EdgeSamples};
use crate::topology::{Face, Pass};

/// One loop, turned so that the face is on its left when seen against the *surface's* normal.
pub(super) struct Outline {
    pub passes: SmallVec<[Pass; 8]>,
    /// Each point, with the chord that leads to the next; none across a gap between edges.
    pub steps: Vec<(u32, Option<Chord>)>,
}

/// The loops of `face`, with their seams or without.
pub(super) fn outlines(face: &Face, samples: &EdgeSamples, keep_seams: bool) -> Vec<Outline> {
    let ends = |(edge, reversed): Pass| {
        let along = samples.of(edge);
        let (first, last) = (along[0].point, along[along.len() - 1].point);
        if reversed { [last, first] } else { [first, last] }
    };
    let mut all = Vec::new();
    for uses in face.loops.iter() {
        let kept = uses.iter().filter(|pass| keep_seams || !face.loops.is_seam(pass.edge));
        let mut passes: SmallVec<[Pass; 8]> =
            kept.map(|pass| (pass.edge, pass.reversed != face.reversed)).collect();
        if face.reversed {
            passes.reverse();
        }
        if keep_seams {
            all.push(outline(passes, samples));
            continue;
        }
        while !passes.is_empty() {
            let mut chain: SmallVec<[Pass; 8]> = SmallVec::from_elem(passes.remove(0), 1);
            let start = ends(chain[0])[0];
            loop {
                let at = ends(chain[chain.len() - 1])[1];
                let Some(next) = passes.iter().position(|&pass| ends(pass)[0] == at) else { break };
                if at == start {
                    break;
                }
                chain.push(passes.remove(next));
            }
            all.push(outline(chain, samples));
        }
    }
    all
}

fn outline(passes: SmallVec<[Pass; 8]>, samples: &EdgeSamples) -> Outline {
    let count: usize = passes.iter().map(|pass| samples.of(pass.0).len()).sum();
    let mut steps: Vec<(u32, Option<Chord>)> = Vec::with_capacity(count);
    for &(edge, reversed) in &passes {
        let along = samples.of(edge);
        let chords = along.len() - 1;
        let point = |step: usize| along[if reversed { chords - step } else { step }].point;
        if steps.last() == Some(&(point(0), None)) {
            steps.pop();
        }
        for step in (0..chords).filter(|&step| point(step) != point(step + 1)) {
            let index = if reversed { chords - 1 - step } else { step } as u32;
            steps.push((point(step), Some(Chord { edge, index })));
        }
        steps.push((point(chords), None));
    }
    if steps.len() > 1 && steps[0].0 == steps[steps.len() - 1].0 {
        steps.pop();
    }
    Outline { passes, steps }
}

/// The loops without the closed edges that stand among others, and those edges.
///
/// An exporter that merges the ends of a tiny edge leaves one, and its curve may go anywhere.
pub(super) fn without_closed_edges(whole: &[Outline], samples: &EdgeSamples) -> [Vec<Outline>; 2] {
    let is_closed = |pass: &Pass| {
        samples.of(pass.0).first().map(|end| end.point)
            == samples.of(pass.0).last().map(|end| end.point)
    };
    let (mut kept, mut closed) = (Vec::new(), Vec::new());
    for Outline { passes, .. } in whole {
        let is_among_others = !passes.iter().all(is_closed);
        let (loose, rest): (SmallVec<[Pass; 8]>, _) =
            passes.iter().copied().partition(|pass| is_among_others && is_closed(pass));
        kept.push(outline(rest, samples));
        closed.extend(loose.into_iter().map(|pass| outline(SmallVec::from_elem(pass, 1), samples)));
    }
    [kept, closed]
}

impl Outline {
    /// Each point with the next.
    pub fn sides(&self) -> impl Iterator<Item = [u32; 2]> + Clone + '_ {
        let count = self.steps.len();
        (0..count).map(move |step| [self.steps[step].0, self.steps[(step + 1) % count].0])
    }
}
