//! Rows of letters, which are found whole before their curves are taken for fillets.

use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::survey::Survey;
use crate::features::kinds::Kind;
use crate::geometry::Aabb;
use crate::topology::Groups;

const MOST_LETTER_FACES: usize = 400;
/// A letter is at most so deep for its size.
const MOST_DEPTH: f64 = 0.5;
/// Some letter of a text has this many edges, and a row of plain slots has not.
const LEAST_EDGES: usize = 7;

struct Letter {
    faces: Vec<u32>,
    bounds: Aabb,
    /// Above its host, or below if negative.
    height: f64,
    edges: usize,
}

pub(in crate::features) fn texts(survey: &Survey) -> Vec<Candidate> {
    let mut found = Vec::new();
    for host in survey.graph.faces().filter(|&face| survey.holes(face).len() > 1) {
        let holes = survey.holes(host).iter();
        let mut letters: Vec<Letter> =
            holes.filter_map(|&first| letter(survey, host, first)).collect();
        if letters.iter().all(|letter| letter.edges == letters[0].edges) {
            continue;
        }
        let bounds = letters.iter().fold(Aabb::EMPTY, |all, letter| all.union(letter.bounds));
        let axis = (bounds.max - bounds.min).max_position();
        letters.sort_by(|a, b| a.bounds.min[axis].total_cmp(&b.bounds.min[axis]));
        let mut rows = Groups::new(letters.len());
        for (index, letter) in (0..).zip(&letters) {
            let reach = letter.bounds.max[axis] + letter.bounds.diagonal();
            let later = (index + 1..).zip(&letters[index as usize + 1..]);
            for (other, next) in later.take_while(|(_, next)| next.bounds.min[axis] < reach) {
                if are_in_a_row(letter, next) {
                    rows.join(index, other, false);
                }
            }
        }
        for row in rows.lists() {
            let row: Vec<&Letter> = row.iter().map(|&index| &letters[index as usize]).collect();
            if row.iter().any(|letter| letter.edges >= LEAST_EDGES)
                && row.iter().any(|letter| letter.edges != row[0].edges)
            {
                let faces = row.iter().flat_map(|letter| &letter.faces).copied().collect();
                found.push(Candidate { kind: Some(Kind::Text), ..Candidate::of(faces) });
            }
        }
    }
    found
}

fn are_in_a_row(a: &Letter, b: &Letter) -> bool {
    (a.height - b.height).abs() < 0.02 * a.height.abs()
        && a.bounds.gap(b.bounds) < 0.8 * a.bounds.diagonal().max(b.bounds.diagonal())
}

/// The shallow prism beyond a hole in `host`, with any islands in it.
fn letter(survey: &Survey, host: u32, first: u32) -> Option<Letter> {
    let graph = &survey.graph;
    let edges = graph.around(first).count();
    let bounds = Aabb::of(survey.outline(first));
    let mut faces = vec![graph.across(first)?];
    let mut seen: FxHashSet<u32> = [host, faces[0]].into_iter().collect();
    let (mut height, mut shore, mut done) = (0.0_f64, 0, 0);
    let is_level = |a: f64, b: f64| (a - b).abs() < 10.0 * graph.tolerance + 0.01 * b.abs();
    while let Some(&face) = faces.get(done) {
        done += 1;
        for half in graph.halves_of(face) {
            let point = graph.point(graph.origin(half));
            let level = graph.height(host, point)?.0;
            height = if is_level(height, 0.0) { level } else { height };
            let other = graph.across(half)?;
            shore += usize::from(other == host);
            faces.extend(seen.insert(other).then_some(other));
            if !(is_level(level, 0.0) || is_level(level, height))
                || bounds.including(point).diagonal() > 2.0 * bounds.diagonal()
                || faces.len() > MOST_LETTER_FACES
            {
                return None;
            }
        }
    }
    (shore == edges && height.abs() < MOST_DEPTH * bounds.diagonal()).then_some(Letter {
        faces,
        bounds,
        height,
        edges,
    })
}
