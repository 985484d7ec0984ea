//! What interrupts an edge: teeth, and notches, slots and ribs of any section.

use super::survey::Survey;

/// How many edges of a face may lie between the two parts of the broken one.
const MOST_EDGES: usize = 32;
/// How many faces may lie behind those edges.
const MOST_FACES: usize = 64;

/// Rising lists of faces.
pub(super) fn gaps(survey: &Survey) -> Vec<Vec<u32>> {
    let graph = &survey.graph;
    let mut found = Vec::new();
    for face in graph.faces().filter(|&face| graph.surface(face).is_some()) {
        for first in graph.loops_of(face) {
            let beyond: Option<Vec<(u32, u32)>> =
                graph.around(first).map(|half| Some((half, graph.across(half)?))).collect();
            let Some(beyond) = beyond else { continue };
            for (place, &(half, bank)) in beyond.iter().enumerate() {
                let at = |step: usize| beyond[(place + step) % beyond.len()];
                let mut steps = 1..=beyond.len().min(MOST_EDGES + 1);
                let end = steps.find(|&step| graph.are_alike(bank, at(step).1));
                let Some(end) = end.filter(|&end| end > 1 && continues(survey, half, at(end).0))
                else {
                    continue;
                };
                let mut faces: Vec<u32> = (1..end).map(|step| at(step).1).collect();
                faces.sort_unstable();
                faces.dedup();
                if !faces.contains(&face) {
                    found.extend(flooded(survey, &faces, [face, bank]));
                    found.push(faces);
                }
            }
        }
    }
    found
}

/// Whether `later` can be the rest of the edge that `half` is of.
fn continues(survey: &Survey, half: u32, later: u32) -> bool {
    let graph = &survey.graph;
    let [(end, way), (start, other_way)] = [graph.along(half, 1.0), graph.along(later, 0.0)];
    let ahead = (start - end).normalize_or_zero();
    survey.fold(half) == survey.fold(later) && ahead.dot(way) > 0.1 && ahead.dot(other_way) > 0.1
}

/// `faces` and all that hang on them, short of the surfaces of `shores`, if that is a few more.
fn flooded(survey: &Survey, faces: &[u32], shores: [u32; 2]) -> Option<Vec<u32>> {
    let graph = &survey.graph;
    let (mut all, mut done) = (faces.to_vec(), 0);
    while let Some(&face) = all.get(done) {
        done += 1;
        for other in graph.neighbours(face) {
            if !all.contains(&other) && !shores.iter().any(|&shore| graph.are_alike(shore, other)) {
                all.push(other);
            }
            if all.len() > MOST_FACES {
                return None;
            }
        }
    }
    all.sort_unstable();
    let is_smaller = survey.area_of(&all) < 4.0 * survey.area_of(faces);
    (all.len() > faces.len() && is_smaller).then_some(all)
}
