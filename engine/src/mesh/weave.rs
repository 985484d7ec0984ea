//! Finds the vertices, edges and loops that a body's meshed faces imply.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::measures::unbalanced;
use crate::geometry::{PointPool, sides};
use crate::topology::{BodyKind, Brep, Edge, Face, FaceGeometry, Polyline, Vertex, simple_loops};

/// The faces along a side or an edge, each with whether it runs backwards there, sorted.
type Passes = SmallVec<[(u32, bool); 2]>;

/// The body that meshed `faces` make, whose shared points are exact copies of each other.
///
/// An edge is a longest run of triangle sides between the same faces, and no loop passes a vertex
/// twice. Faces keep their order and their triangles; one that is closed in itself, or exact, is
/// left with no loops. The body is a solid if every edge is run equally often both ways.
pub fn weave(mut faces: Vec<Face<'_>>) -> Brep<'_> {
    let mut pool = PointPool::default();
    let ids: Vec<Vec<u32>> = (faces.iter())
        .map(|face| match &face.geometry {
            FaceGeometry::Meshed(set) => set.points.iter().map(|&point| pool.id(point)).collect(),
            FaceGeometry::Exact(_) => Vec::new(),
        })
        .collect();
    let border = |(face, ids): (&Face, &Vec<u32>)| match &face.geometry {
        FaceGeometry::Meshed(set) => unbalanced(
            set.triangles
                .iter()
                .flat_map(|triangle| sides(triangle.map(|point| ids[point as usize]))),
        ),
        FaceGeometry::Exact(_) => Vec::new(),
    };
    let borders: Vec<Vec<[u32; 2]>> = faces.par_iter().zip(&ids).map(border).collect();
    let runs = Net::new(&borders, pool.points.len()).runs();

    let mut brep = Brep::default();
    let mut vertex_of = FxHashMap::default();
    let mut passes_of = vec![Vec::new(); faces.len()];
    for (edge, Run { points, passes }) in (0..).zip(runs) {
        let ends = [points[0], points[points.len() - 1]].map(|point| {
            *vertex_of.entry(point).or_insert_with(|| {
                brep.vertices.push(Vertex { source: 0, point: pool.points[point as usize] });
                brep.vertices.len() as u32 - 1
            })
        });
        let inner = points[1..points.len() - 1].iter().map(|&point| pool.points[point as usize]);
        let polyline = Some(Cow::Owned(Polyline(inner.collect())));
        brep.edges.push(Edge { source: 0, ends, curve: None, polyline });
        if 2 * passes.iter().filter(|pass| pass.1).count() != passes.len() {
            brep.kind = BodyKind::Sheet;
        }
        passes.iter().for_each(|&(face, reversed)| passes_of[face as usize].push((edge, reversed)));
    }
    for (face, passes) in faces.iter_mut().zip(passes_of) {
        face.loops = simple_loops(&brep.edges, &passes);
    }
    Brep { faces, ..brep }
}

/// The triangle sides that lie on some face's border.
struct Net {
    /// The lower point, the higher point, and the passes from the one to the other.
    sides: Vec<([u32; 2], Passes)>,
    sides_at: Vec<SmallVec<[u32; 4]>>,
}

struct Run {
    points: Vec<u32>,
    passes: Passes,
}

impl Net {
    fn new(borders: &[Vec<[u32; 2]>], points: usize) -> Self {
        let mut net = Self { sides: Vec::new(), sides_at: vec![SmallVec::new(); points] };
        let mut side_of = FxHashMap::default();
        for (face, border) in (0..).zip(borders) {
            for &[from, to] in border {
                let ends = [from.min(to), from.max(to)];
                let side = *side_of.entry(ends).or_insert_with(|| {
                    let side = net.sides.len();
                    ends.iter().for_each(|&end| net.sides_at[end as usize].push(side as u32));
                    net.sides.push((ends, Passes::new()));
                    side
                });
                net.sides[side].1.push((face, from > to));
            }
        }
        net
    }

    /// The other end of `side`, and its passes on the way there.
    fn leave(&self, point: u32, side: u32) -> (u32, Passes) {
        let ([low, high], passes) = &self.sides[side as usize];
        let is_backwards = point == *high;
        let passes = passes.iter().map(|&(face, reversed)| (face, reversed != is_backwards));
        (if is_backwards { *low } else { *high }, passes.collect())
    }

    /// The side by which a run goes on through `point`, unless that is a vertex. Each face leaves a
    /// point as often as it arrives, so two sides that meet alone have the same passes.
    fn onward(&self, point: u32, side: u32) -> Option<u32> {
        match self.sides_at[point as usize][..] {
            [first, second] => Some(if first == side { second } else { first }),
            _ => None,
        }
    }

    /// Runs between vertices, then those that meet no other.
    fn runs(&self) -> Vec<Run> {
        let mut is_taken = vec![false; self.sides.len()];
        let mut runs = Vec::new();
        for closed in [false, true] {
            for (start, sides) in (0..).zip(&self.sides_at).filter(|s| (s.1.len() == 2) == closed) {
                for &first in sides {
                    let mut points = vec![start];
                    let mut next = Some(first);
                    while let Some(side) = next.filter(|&side| !is_taken[side as usize]) {
                        is_taken[side as usize] = true;
                        let (point, _) = self.leave(points[points.len() - 1], side);
                        points.push(point);
                        next = self.onward(point, side);
                    }
                    if points.len() > 1 {
                        runs.push(Run { points, passes: self.leave(start, first).1 });
                    }
                }
            }
        }
        runs
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::meshing::{Quality, mesh_body};
    use crate::topology::TriangleSet;

    /// A face of unit squares in the plane z = 0, by their lowest corners.
    fn tiles(corners: &[[i32; 2]]) -> Face<'static> {
        let quad = |&[x, y]: &[i32; 2]| {
            [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]].map(|[x, y]| [x, y, 0])
        };
        quads(&corners.iter().map(quad).collect::<Vec<_>>())
    }

    fn quads(quads: &[[[i32; 3]; 4]]) -> Face<'static> {
        let points = quads.iter().flatten().map(|point| DVec3::from(point.map(f64::from)));
        let triangles = (0..quads.len() as u32)
            .flat_map(|quad| [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|c| 4 * quad + c)));
        let (points, triangles) = (points.collect(), triangles.collect());
        Face::meshed(0, TriangleSet { points, normals: Vec::new(), triangles })
    }

    fn cube() -> Vec<[[i32; 3]; 4]> {
        let side = |index: usize| {
            let mut quad = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[u, v]| {
                let mut point = [index as i32 % 2, u, v];
                point.rotate_right(index / 2);
                point
            });
            if index.is_multiple_of(2) {
                quad.reverse();
            }
            quad
        };
        (0..6).map(side).collect()
    }

    fn counts(brep: &Brep) -> (usize, usize, Vec<usize>) {
        let loops = brep.faces.iter().map(|face| face.loops.iter().count());
        (brep.vertices.len(), brep.edges.len(), loops.collect())
    }

    #[test]
    fn a_cube_gets_its_corners_and_edges() {
        let brep = weave(cube().chunks(1).map(quads).collect());
        assert_eq!((brep.kind, counts(&brep)), (BodyKind::Solid, (8, 12, vec![1; 6])));
        let measures = mesh_body(&brep, &Quality::default().limits(2.0)).mesh.measures();
        assert_eq!(measures.open_edges, 0);
        assert!((measures.volume - 1.0).abs() < 1e-12);
    }

    #[test]
    fn a_run_that_meets_no_other_is_one_closed_edge() {
        let sides = cube();
        let brep = weave(vec![quads(&sides[..4]), quads(&sides[4..5]), quads(&sides[5..])]);
        assert_eq!(counts(&brep), (2, 2, vec![2, 1, 1]));
        assert!(brep.edges.iter().all(|edge| edge.polyline.as_ref().unwrap().0.len() == 3));
    }

    #[test]
    fn a_face_that_is_closed_in_itself_has_no_loops() {
        let brep = weave(vec![quads(&cube())]);
        assert_eq!((brep.kind, counts(&brep)), (BodyKind::Solid, (0, 0, vec![0])));
    }

    #[test]
    fn a_hole_that_touches_the_border_is_a_loop_of_its_own() {
        let brep = weave(vec![tiles(&[[0, 0], [1, 0], [2, 0], [0, 1], [2, 1], [0, 2], [1, 2]])]);
        assert_eq!((brep.kind, counts(&brep)), (BodyKind::Sheet, (1, 2, vec![2])));
    }

    #[test]
    fn three_faces_share_one_edge() {
        let fin = quads(&[[[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1]]]);
        let brep = weave(vec![tiles(&[[0, 0]]), tiles(&[[1, 0]]), fin]);
        assert_eq!(counts(&brep), (2, 4, vec![1; 3]));
        assert!(brep.faces.iter().all(|face| face.loops.uses().len() == 2));
    }
}
