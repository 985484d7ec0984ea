//! How the hole that one point leaves is filled, and what that costs.

use glam::DVec3;
use smallvec::SmallVec;

use super::net::{Net, Role, Triangle};
use crate::geometry::{distance_to_segment, distance_to_triangle};
use crate::spatial::TriangleTree;

/// A new triangle turns by at most about 78° from those that it replaces.
const LEAST_COSINE: f64 = 0.2;
/// Below this height over its length, a new triangle must be nearly as stout as those it replaces.
const SLENDER: f64 = 1e-3;
/// So many corners of a hole are tried as the apex of a fan.
const MOST_APEXES: usize = 10;
/// A point with more triangles waits until its neighbours have gone.
const MOST_TRIANGLES: usize = 256;

/// The triangles round a point that lie in one face.
struct Sector {
    face: u32,
    triangles: SmallVec<[u32; 8]>,
    /// The corners round the hole, counter-clockwise.
    rim: SmallVec<[u32; 8]>,
    /// The place in `rim` of the corner from which the hole is fanned.
    apex: usize,
}

/// A way to remove a point that keeps the mesh manifold and turns no triangle over.
pub(super) struct Removal {
    point: u32,
    sectors: SmallVec<[Sector; 2]>,
    /// The most that a removed point lies from the new triangles, or the middle of a new side from
    /// the first mesh.
    pub deviation: f64,
}

impl Removal {
    /// `original` is the mesh as it was at first.
    pub fn find(net: &Net, original: &TriangleTree, point: u32) -> Option<Self> {
        let (mut sectors, mut deviation) = (SmallVec::<[Sector; 2]>::new(), 0.0_f64);
        let count = net.around[point as usize].len();
        if !(1..=MOST_TRIANGLES).contains(&count) {
            return None;
        }
        match net.roles[point as usize] {
            Role::Pinned | Role::Gone => return None,
            Role::Inner => {
                let first = net.triangles_at(point).next().map(|it| far_side(net, it.1, point))?;
                let mut whole = Sector::between(net, point, [net.point_of(first[0]); 2])?;
                whole.rim.pop();
                sectors.extend((whole.rim.len() > 2).then_some(whole));
            }
            Role::OnEdge { edge, between: [before, after], .. } => {
                let stretch = &net.chains[edge as usize][before as usize..=after as usize];
                let ends @ [from, to] = [stretch[0], stretch[stretch.len() - 1]];
                sectors.extend(
                    [ends, [to, from]].into_iter().filter_map(|it| Sector::between(net, point, it)),
                );
                if from == to || !may_join(net, &sectors, ends) {
                    return None;
                }
                let [from, to] = ends.map(|end| net.points[end as usize]);
                let gap = |&point: &u32| distance_to_segment(net.points[point as usize], from, to);
                deviation = stretch.iter().map(gap).fold(0.0, f64::max);
            }
        }
        if sectors.iter().map(|it| it.triangles.len()).sum::<usize>() != count {
            return None;
        }
        // Two holes with a further corner in common might both be given one side.
        if let [first, second] = &sectors[..] {
            let inner = |it: &'_ Sector| it.rim[1..it.rim.len() - 1].to_vec();
            let theirs: Vec<u32> = inner(second).into_iter().map(|it| net.point_of(it)).collect();
            if inner(first).into_iter().any(|corner| theirs.contains(&net.point_of(corner))) {
                return None;
            }
        }
        for sector in &mut sectors {
            deviation = sector.choose_apex(net, original, point, deviation)?;
        }
        Some(Self { point, sectors, deviation })
    }

    /// The points whose triangles it changes.
    pub fn neighbours<'a>(&'a self, net: &'a Net) -> impl Iterator<Item = u32> + 'a {
        self.sectors.iter().flat_map(|sector| &sector.rim).map(|&corner| net.point_of(corner))
    }

    /// Returns how many triangles fewer there are.
    pub fn carry_out(&self, net: &mut Net) -> usize {
        let mut saved = 0;
        for sector in &self.sectors {
            let mut held: Vec<u32> = sector.triangles.iter().flat_map(|&id| net.take(id)).collect();
            held.push(self.point);
            let triangle = |corners| Triangle { corners, face: sector.face, held: Vec::new() };
            let mut fan: Vec<Triangle> = sector.fan(sector.apex).map(triangle).collect();
            saved += sector.triangles.len() - fan.len();
            if fan.is_empty() {
                let side = [sector.rim[0], sector.rim[1]].map(|corner| net.point_of(corner));
                let across =
                    net.triangles_on(side).find(|it| it.1.face == sector.face).map(|it| it.0);
                let across = across.and_then(|id| net.triangles[id as usize].as_mut());
                across.into_iter().for_each(|across| across.held.append(&mut held));
            }
            for point in held {
                let gaps = fan.iter().map(|it| gap(net, point, it.corners)).enumerate();
                let nearest = gaps.min_by(|a, b| a.1.total_cmp(&b.1));
                nearest.into_iter().for_each(|(place, _)| fan[place].held.push(point));
            }
            fan.into_iter().zip(&sector.triangles).for_each(|(it, &slot)| net.add(it, Some(slot)));
        }
        net.forget(self.point);
        saved
    }
}

/// The side of a triangle that lies opposite `point`.
fn far_side(net: &Net, triangle: &Triangle, point: u32) -> [u32; 2] {
    let place = triangle.corners.iter().position(|&it| net.point_of(it) == point).unwrap_or(0);
    [1, 2].map(|step| triangle.corners[(place + step) % 3])
}

fn gap(net: &Net, point: u32, corners: [u32; 3]) -> f64 {
    distance_to_triangle(net.points[point as usize], corners.map(|corner| net.position(corner)))
}

/// Whether the two neighbours of a point along its edge may get a side between them. They may have
/// one already only if it cuts an ear off one face.
fn may_join(net: &Net, sectors: &[Sector], ends: [u32; 2]) -> bool {
    let faces: SmallVec<[u32; 2]> = net.triangles_on(ends).map(|it| it.1.face).collect();
    let mut ears = sectors.iter().filter(|sector| sector.triangles.len() == 1);
    match (ears.next(), ears.next()) {
        (None, _) => faces.is_empty(),
        (Some(ear), None) => faces[..] == [ear.face; 2],
        _ => false,
    }
}

/// Twice the area along the normal, and the height over the longest side.
fn shape(net: &Net, corners: [u32; 3]) -> (DVec3, f64) {
    let [a, b, c] = corners.map(|corner| net.position(corner));
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    let cross = (b - a).cross(c - a);
    (cross, cross.length() / longest.max(f64::MIN_POSITIVE))
}

impl Sector {
    /// The triangles round `point` from one neighbour to another, if they are a fan in one face.
    fn between(net: &Net, point: u32, [from, to]: [u32; 2]) -> Option<Self> {
        let mut sector =
            Self { face: 0, triangles: SmallVec::new(), rim: SmallVec::new(), apex: 0 };
        let mut at = from;
        while sector.triangles.is_empty() || at != to {
            let sides = net.triangles_at(point).map(|(id, it)| (id, it, far_side(net, it, point)));
            let mut next = sides.filter(|(.., side)| net.point_of(side[0]) == at);
            let (Some((id, triangle, side)), None) = (next.next(), next.next()) else {
                return None;
            };
            if sector.triangles.is_empty() {
                sector.face = triangle.face;
                sector.rim.push(side[0]);
            } else if triangle.face != sector.face || sector.triangles.contains(&id) {
                return None;
            }
            sector.triangles.push(id);
            sector.rim.push(side[1]);
            at = net.point_of(side[1]);
        }
        Some(sector)
    }

    fn fan(&self, apex: usize) -> impl Iterator<Item = [u32; 3]> + Clone + '_ {
        let corner = move |step: usize| self.rim[(apex + step) % self.rim.len()];
        (2..self.rim.len()).map(move |step| [corner(0), corner(step - 1), corner(step)])
    }

    /// Returns the deviation of the best fan, or `floor` if that is more.
    fn choose_apex(
        &mut self,
        net: &Net,
        original: &TriangleTree,
        point: u32,
        floor: f64,
    ) -> Option<f64> {
        let old = || self.triangles.iter().filter_map(|&id| net.triangles[id as usize].as_ref());
        let held = || [&point].into_iter().chain(old().flat_map(|triangle| &triangle.held));
        if let [from, to] = self.rim[..] {
            let [from, to] = [from, to].map(|corner| net.position(corner));
            let gaps =
                held().map(|&point| distance_to_segment(net.points[point as usize], from, to));
            return Some(gaps.fold(floor, f64::max));
        }
        let (mut normal, mut least_height) = (DVec3::ZERO, SLENDER);
        for (cross, height) in old().map(|triangle| shape(net, triangle.corners)) {
            (normal, least_height) = (normal + cross, least_height.min(height / 2.0));
        }
        let normal = normal.try_normalize()?;
        let stride = self.rim.len().div_ceil(MOST_APEXES);
        let apexes = (0..if self.rim.len() == 3 { 1 } else { self.rim.len() }).step_by(stride);
        let mut sound: SmallVec<[(f64, usize); MOST_APEXES]> = apexes
            .filter_map(|apex| Some((self.least_height(net, apex, normal)?, apex)))
            .filter(|(height, _)| *height > least_height)
            .collect();
        sound.sort_by(|a, b| b.0.total_cmp(&a.0));

        // Stouter triangles win over a deviation that is only noise.
        let noise = 1e-9 * original.bounds().diagonal();
        let mut best: Option<(f64, usize)> = None;
        for (_, apex) in sound {
            let bound = best.map_or(f64::INFINITY, |best| best.0 - noise);
            let further = |worst: f64, gap: f64| Some(worst.max(gap)).filter(|&it| it < bound);
            let inward = held().try_fold(floor, |worst, &point| {
                let mut gaps = self.fan(apex).map(|corners| gap(net, point, corners));
                let nearest =
                    gaps.try_fold(f64::INFINITY, |it, gap| (gap > worst).then(|| gap.min(it)));
                further(worst, nearest.unwrap_or(worst))
            });
            let outward = inward.and_then(|inward| {
                self.fan(apex).skip(1).try_fold(inward, |worst, [from, to, _]| {
                    let middle = net.position(from).midpoint(net.position(to));
                    further(worst, original.nearest(middle, bound)?.distance)
                })
            });
            best = outward.map(|deviation| (deviation, apex)).or(best);
        }
        let (deviation, apex) = best?;
        self.apex = apex;
        Some(deviation)
    }

    /// That of the most slender triangle of a fan. `None` if one faces away from `normal` or from
    /// its face, or if the mesh has one of its inner sides or triangles already.
    fn least_height(&self, net: &Net, apex: usize, normal: DVec3) -> Option<f64> {
        let mut least = f64::INFINITY;
        for (place, corners) in self.fan(apex).enumerate() {
            let (cross, height) = shape(net, corners);
            let outward: DVec3 =
                corners.iter().map(|&it| net.corners[it as usize].normal.as_dvec3()).sum();
            let points = corners.map(|corner| net.point_of(corner));
            let is_there = || match place {
                0 => net.triangles_on(points).next().is_some(),
                _ => net.triangles_on([points[0], points[1]]).next().is_some(),
            };
            let agrees =
                |with: DVec3| cross.dot(with) > LEAST_COSINE * cross.length() * with.length();
            if !agrees(normal) || !agrees(outward) || is_there() {
                return None;
            }
            least = least.min(height);
        }
        Some(least)
    }
}
