//! The triangles that a closed border leaves.

use glam::{DVec3, Vec3};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::soup::Soup;
use crate::sewing::border::{Border, Fate};
use crate::sewing::shells::Sewn;
use crate::topology::{BodyKind, Brep, Face, TriangleSet};

/// A corner of a sewn triangle: a point of the soup, and the normal there if the source has one.
type Corner = (u32, Vec3);

/// The triangles once their points are merged and their sides cut.
pub(super) struct Stitched<'a> {
    soup: &'a Soup<'a>,
    roots: Vec<u32>,
    /// The points inside each side that was cut, in order.
    cuts: FxHashMap<u32, Vec<u32>>,
    /// Triangles that only repeat another, and hang on nothing.
    repeats: FxHashSet<u32>,
}

impl<'a> Stitched<'a> {
    /// `free` are the sides that the first lips of `border` were made of.
    pub fn new(soup: &'a Soup<'a>, free: &[u32], border: &mut Border) -> Self {
        let roots: Vec<u32> =
            (0..soup.points.len() as u32).map(|point| border.joints.root(point)).collect();
        let (mut cuts, mut free_sides) = (FxHashMap::default(), FxHashMap::<u32, u32>::default());
        for (lip, &side) in (0..).zip(free) {
            match border.lips[lip as usize].fate {
                Fate::Free => *free_sides.entry(side / 3).or_default() += 1,
                Fate::Cut(_) => {
                    let start = |piece: &u32| roots[border.lips[*piece as usize].ends[0] as usize];
                    cuts.insert(side, border.pieces(lip)[1..].iter().map(start).collect());
                }
                _ => {}
            }
        }
        let key = |triangle: u32| {
            let mut corners = soup.triangles[triangle as usize];
            corners.sort_unstable();
            corners
        };
        let mut crowded: Vec<u32> = free.iter().map(|side| side / 3).collect();
        crowded.dedup();
        let (alone, attached): (Vec<u32>, Vec<u32>) =
            crowded.into_iter().partition(|triangle| free_sides.get(triangle) == Some(&3));
        let rivals = if alone.is_empty() { Vec::new() } else { attached };
        let mut seen: FxHashSet<[u32; 3]> = rivals.into_iter().map(key).collect();
        let repeats = alone.into_iter().filter(|&triangle| !seen.insert(key(triangle))).collect();
        Self { soup, roots, cuts, repeats }
    }

    /// What a triangle has become.
    fn pieces(&self, triangle: u32, is_turned: bool) -> SmallVec<[[Corner; 3]; 1]> {
        let [face, place] = self.soup.homes[triangle as usize];
        let set = self.soup.faces[face as usize].1;
        let corners: [Corner; 3] = [0, 1, 2].map(|corner| {
            let normal = set.normals.get(set.triangles[place as usize][corner] as usize);
            let point = self.roots[self.soup.triangles[triangle as usize][corner] as usize];
            (point, normal.copied().unwrap_or_default())
        });
        let inside = [0, 1, 2]
            .map(|side| self.cuts.get(&(3 * triangle + side)).map_or(&[][..], Vec::as_slice));
        let mut pieces = SmallVec::new();
        if !self.repeats.contains(&triangle) {
            self.divide(corners, inside, &mut pieces);
        }
        if is_turned {
            pieces.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        pieces
    }

    /// Halves a triangle from the middle point `inside` a side to the opposite corner, and so on.
    fn divide(
        &self,
        mut corners: [Corner; 3],
        mut inside: [&[u32]; 3],
        pieces: &mut SmallVec<[[Corner; 3]; 1]>,
    ) {
        let Some(side) = inside.iter().position(|points| !points.is_empty()) else {
            let [a, b, c] = corners.map(|corner| corner.0);
            return pieces.extend((a != b && b != c && c != a).then_some(corners));
        };
        corners.rotate_left(side);
        inside.rotate_left(side);
        let ([a, b, c], half) = (corners, inside[0].len() / 2);
        let [from, at, to] =
            [a.0, inside[0][half], b.0].map(|point| self.soup.points[point as usize]);
        let normal = a.1 * at.distance(to) as f32 + b.1 * at.distance(from) as f32;
        let cut = (inside[0][half], normal.normalize_or(a.1));
        self.divide([a, cut, c], [&inside[0][..half], &[], inside[2]], pieces);
        self.divide([cut, b, c], [&inside[0][half + 1..], inside[1], &[]], pieces);
    }

    fn positions(&self, corners: [Corner; 3]) -> [DVec3; 3] {
        corners.map(|corner| self.soup.points[corner.0 as usize])
    }

    /// The face that `triangles` came from, with only what they have become.
    fn face(&self, triangles: &[u32], is_turned: &[bool]) -> Option<Face<'static>> {
        let (face, source) = self.soup.faces[self.soup.homes[triangles[0] as usize][0] as usize];
        let (mut set, mut ids) = (TriangleSet::default(), FxHashMap::default());
        for corners in triangles.iter().flat_map(|&it| self.pieces(it, is_turned[it as usize])) {
            let [a, b, c] = self.positions(corners);
            // The winding may have been wrong, or the normals, or both.
            let sum: Vec3 = corners.iter().map(|corner| corner.1).sum();
            let sign = if (b - a).cross(c - a).dot(sum.as_dvec3()) < 0.0 { -1.0 } else { 1.0 };
            let triangle = corners.map(|(point, normal)| {
                let normal = normal * sign + 0.0;
                *ids.entry((point, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
                    set.points.push(self.soup.points[point as usize]);
                    set.normals.extend((!source.normals.is_empty()).then_some(normal));
                    set.points.len() as u32 - 1
                })
            });
            set.triangles.push(triangle);
        }
        (!set.triangles.is_empty())
            .then(|| Face { colour: face.colour, ..Face::meshed(face.source, set) })
    }
}

impl Sewn for Stitched<'_> {
    const KEEPS_SIDES: bool = true;

    fn is_open(&self, _: u32) -> bool {
        false
    }

    fn has_changed(&self, face: u32) -> bool {
        self.soup.triangles[face as usize].iter().any(|&point| self.roots[point as usize] != point)
            || self.repeats.contains(&face)
    }

    fn survey(&self, faces: &[u32], is_turned: &[bool]) -> (bool, Vec<[DVec3; 3]>) {
        let pieces = faces.iter().flat_map(|&face| self.pieces(face, is_turned[face as usize]));
        let triangles: Vec<[DVec3; 3]> = pieces.map(|corners| self.positions(corners)).collect();
        let apex = self.soup.corners(faces[0])[0];
        let volume: f64 =
            triangles.iter().map(|&[a, b, c]| (b - a).cross(c - a).dot(a - apex)).sum();
        (volume < 0.0, triangles)
    }

    fn extract(&self, faces: &[u32], is_turned: &[bool], kind: BodyKind) -> Brep<'static> {
        let home = |triangle: &u32| self.soup.homes[*triangle as usize][0];
        let by_face = faces.chunk_by(|a, b| home(a) == home(b));
        let faces = by_face.filter_map(|triangles| self.face(triangles, is_turned)).collect();
        Brep { kind, faces, ..Brep::default() }
    }
}
