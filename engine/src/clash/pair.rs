//! The verdict on two bodies.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::approach::Seat;
use super::encounter::{Criteria, Encounter, Verdict};
use super::facing::{Facing, facing, region};
use super::probe::{Posed, Probe};
use crate::spatial::Aim;

/// Once two bodies are known to interfere, so many more descents look for a greater depth.
const DESCENTS_FOR_DEPTH: usize = 12;
/// And so many more points are looked behind, where the two surfaces are one.
const LOOKS_FOR_DEPTH: usize = 16;
/// Normals with this cosine face the same way.
const COS_ALIKE: f64 = 0.9;

/// A probe, and which of the bodies it is on.
type Sided = (Probe, usize);

/// The evidence so far.
struct Inquiry<'p, 's> {
    bodies: [&'p Posed<'s>; 2],
    contact: f64,
    /// The deepest that is in the other body by more than contact allows.
    deepest: Option<Sided>,
    /// Of those that touch, the one between the most squarely opposed faces.
    touch: Option<Sided>,
    touches_mesh: bool,
    nearest: Option<Sided>,
    /// For each body, whether some point of it is in the other, and whether some is out of it.
    enters: [bool; 2],
    stays_out: [bool; 2],
    /// A point where the two surfaces are one, with both materials behind it.
    flush: Option<Sided>,
    descents_left: usize,
    looks_left: usize,
}

/// How two bodies meet, if they do. The flag says that the result names the second body first.
pub(super) fn examine(bodies: [&Posed; 2], criteria: &Criteria) -> Option<(Encounter, bool)> {
    let mut inquiry = Inquiry {
        bodies,
        contact: criteria.contact,
        deepest: None,
        touch: None,
        touches_mesh: false,
        nearest: None,
        enters: [false; 2],
        stays_out: [false; 2],
        flush: None,
        descents_left: DESCENTS_FOR_DEPTH,
        looks_left: LOOKS_FOR_DEPTH,
    };
    let mut starts = [0, 1].map(|side| inquiry.sample_faces(side)).concat();
    if criteria.clearance > 0.0 {
        // A first guess at the distance spares looking at all that is within a wide clearance.
        let hop = |point, side: usize| bodies[side].nearest(point).map(|foot| foot.point);
        let near = [0, 1].into_iter().try_fold(bodies[1].bounds().centre(), hop)?;
        inquiry.probe(0, near);
    }
    let known = inquiry.nearest.map_or(f64::INFINITY, |(probe, _)| probe.height);
    let reach = criteria.clearance.min(known).max(criteria.contact);
    let facing = facing(bodies, reach, criteria.contact);
    starts.extend([0, 1].map(|side| inquiry.sample_facets(side, &facing.touching[side])).concat());
    starts.retain(|(probe, _)| probe.height < -criteria.contact);
    starts.sort_by(|a, b| a.0.height.total_cmp(&b.0.height));
    for start in starts.into_iter().take(DESCENTS_FOR_DEPTH / 2) {
        inquiry.descend(start);
    }
    inquiry.follow(&facing);
    inquiry.conclude(criteria.clearance)
}

impl Inquiry<'_, '_> {
    fn sides(&self, side: usize) -> [&Posed<'_>; 2] {
        [self.bodies[side], self.bodies[1 - side]]
    }

    /// How far from zero a probe's height may be for it to touch.
    fn allowance(&self, (probe, side): &Sided) -> f64 {
        let [own, other] = self.sides(*side);
        self.contact + own.slack(&probe.feet[0]) + other.slack(&probe.feet[1])
    }

    fn probe(&mut self, side: usize, near: DVec3) -> Option<Sided> {
        Probe::new(self.sides(side), near).map(|probe| self.record((probe, side)))
    }

    fn record(&mut self, found @ (probe, side): Sided) -> Sided {
        let keep = |kept: &mut Option<Sided>, rank: fn(&Probe) -> f64| {
            if kept.is_none_or(|(known, _)| rank(&probe) < rank(&known)) {
                *kept = Some(found);
            }
        };
        let facing = |probe: &Probe| probe.feet[0].normal.dot(probe.feet[1].normal);
        keep(&mut self.nearest, |probe| probe.height);
        let is_touching =
            probe.height.abs() <= self.contact || probe.height.abs() <= self.allowance(&found);
        if is_touching {
            keep(&mut self.touch, facing);
            self.touches_mesh |= !probe.feet.iter().all(|foot| foot.is_exact);
            if facing(&probe) > COS_ALIKE && probe.feet.iter().all(|foot| foot.seat == Seat::Face) {
                self.look_behind(found);
            }
        } else if probe.height < 0.0 {
            self.enters[side] = true;
            keep(&mut self.deepest, |probe| probe.height);
        } else {
            self.stays_out[side] = true;
        }
        found
    }

    /// Two copies of a solid in one place have no point of either's surface in the other.
    fn look_behind(&mut self, found @ (mut probe, side): Sided) {
        let [own, other] = self.sides(side);
        let is_settled = self.deepest.is_some() || self.looks_left == 0;
        if is_settled || !own.shape.is_solid || !other.shape.is_solid {
            return;
        }
        let (allowance, foot) = (self.allowance(&found), probe.feet[0]);
        let start = foot.point
            - foot.normal * (allowance + own.scale * own.shape.faces[foot.faces[0]].error);
        let (origin, way) =
            (own.inverse.transform_point3(start), own.inverse.transform_vector3(-foot.normal));
        let wall = own.shape.tree.cast(origin, way, f64::INFINITY, Aim::default()).unwrap_or(0.0);
        let halved =
            std::iter::successors(Some(wall + start.distance(foot.point)), |it| Some(it / 4.0));
        for length in halved.take(5).take_while(|&length| length > 2.0 * allowance) {
            let middle = foot.point - foot.normal * length / 2.0;
            let [Some((_, own_height)), Some((theirs, height))] =
                [own, other].map(|it| it.locate(middle))
            else {
                return;
            };
            if own_height.max(height) < -allowance {
                (probe.feet[0].point, probe.feet[1], probe.height) = (middle, theirs, height);
                self.flush = self.flush.filter(|it| it.0.height < height).or(Some((probe, side)));
                self.looks_left -= 1;
                return;
            }
        }
    }

    /// A point of each region that is in the other's box, which finds a shell that is wholly inside.
    fn sample_faces(&mut self, side: usize) -> Vec<Sided> {
        let (own, other) = (self.bodies[side], self.bodies[1 - side]);
        let (mut seen, mut facets) = (FxHashSet::default(), Vec::new());
        let room = other.shape.tree.bounds().widened(other.shape.reach);
        let mut inside = 0;
        own.shape.tree.overlapping(room.transformed(&(own.inverse * other.placement)), |facet| {
            let centre = other.inverse.transform_point3(own.centre(facet));
            if centre.distance(centre.clamp(room.min, room.max)) * other.scale <= self.contact {
                inside += 1;
                facets.extend(seen.insert(region(own, facet)).then_some(facet));
            }
        });
        self.stays_out[side] |= inside < own.shape.facets.len();
        facets.into_iter().filter_map(|facet| self.probe(side, own.centre(facet))).collect()
    }

    /// The corners and middles of `facets`. Gives the lowest of each region.
    fn sample_facets(&mut self, side: usize, facets: &[usize]) -> Vec<Sided> {
        let (own, mut seen) = (self.bodies[side], FxHashSet::default());
        let mut lowest = FxHashMap::<_, Sided>::default();
        for (index, &facet) in facets.iter().enumerate() {
            // Once they interfere only the depth is at stake, and some dozens do for that.
            if self.deepest.or(self.flush).is_some() && index % (facets.len() / 48 + 1) != 0 {
                continue;
            }
            let is_new = |point: &DVec3| seen.insert(point.to_array().map(f64::to_bits));
            for point in [own.centre(facet)].into_iter().chain(own.corners(facet)).filter(is_new) {
                let Some(found) = self.probe(side, point) else { continue };
                let known = lowest.entry(region(own, facet)).or_insert(found);
                *known = if found.0.height < known.0.height { found } else { *known };
            }
        }
        lowest.into_values().collect()
    }

    /// Descends from each lead that could change the verdict or the distance.
    fn follow(&mut self, facing: &Facing) {
        let are_sheets = self.bodies.iter().all(|body| !body.shape.is_solid);
        for group in &facing.leads {
            for (order, lead) in group.iter().enumerate() {
                let known = self.nearest.map_or(f64::INFINITY, |(probe, _)| probe.height);
                let may_enter = lead.least + lead.slack < -self.contact / 2.0;
                let may_cross = are_sheets && lead.least <= self.contact;
                let is_apart = self.touch.or(self.deepest).is_none();
                let is_needed = is_apart && lead.least < known * (1.0 - 1e-7);
                if self.descents_left == 0 || !(may_enter || may_cross || is_needed) {
                    continue;
                }
                for side in 0..if may_enter { 2 } else { 1 } {
                    let Some(start) = self.probe(side, lead.approach.points[side]) else {
                        continue;
                    };
                    if order == 0 || is_needed || may_cross || start.0.height < known - self.contact
                    {
                        let end = self.descend(start);
                        if may_cross {
                            self.look_across(end);
                        }
                    }
                }
            }
        }
    }

    fn descend(&mut self, (probe, side): Sided) -> Sided {
        self.descents_left = self.descents_left.saturating_sub(usize::from(self.deepest.is_some()));
        let [own, other] = self.sides(side);
        let end = probe.descend([own, other], self.size() / 32.0);
        self.record((end, side))
    }

    fn size(&self) -> f64 {
        self.bodies[0].bounds().diagonal().min(self.bodies[1].bounds().diagonal())
    }

    /// Two sheets that meet pass through each other if each goes on to both sides of the other.
    fn look_across(&mut self, found @ (probe, side): Sided) {
        let allowance = self.allowance(&found);
        let beyond = |which: usize, step: f64| {
            let (own, other) = (probe.feet[which], probe.feet[1 - which]);
            let across = other.normal.reject_from_normalized(own.normal).try_normalize()?;
            let far = Probe::new(self.sides(side ^ which), own.point + across * step)?;
            let height = (far.feet[0].point - far.feet[1].point).dot(far.feet[1].normal);
            let is_over_face = height.abs() > COS_ALIKE * far.height;
            (is_over_face && height * step.signum() > allowance).then_some((far, side ^ which))
        };
        let steps = std::iter::successors(Some(self.size()), |step| Some(step / 4.0));
        let steps = steps.take(12).take_while(|&step| step > allowance);
        let reach = |which, sign: f64| steps.clone().find_map(|step| beyond(which, sign * step));
        let ends = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].into_iter();
        let ends =
            (probe.height <= allowance).then(|| ends.map(|(which, sign)| reach(which, sign)));
        let ends: Option<Vec<Sided>> = ends.and_then(Iterator::collect);
        let least = ends.into_iter().flatten().min_by(|a, b| a.0.height.total_cmp(&b.0.height));
        if let Some((mut far, side)) = least {
            far.height = -far.height;
            self.deepest =
                self.deepest.filter(|known| known.0.height < far.height).or(Some((far, side)));
        }
    }

    fn conclude(self, clearance: f64) -> Option<(Encounter, bool)> {
        let is_held =
            |side: usize| self.enters[side] && !self.stays_out[side] && !self.enters[1 - side];
        let (verdict, (probe, side)) = match (self.deepest.or(self.flush), self.touch) {
            (Some(found), _) if is_held(found.1) => (Verdict::Containment, found),
            (Some(found), _) => (Verdict::Interference, found),
            (None, Some(found)) => (Verdict::Contact, found),
            // A gap that was designed to be the clearance must pass, however it rounds.
            (None, None) => {
                let is_short = |found: &Sided| found.0.height < clearance - self.contact;
                (Verdict::Near, self.nearest.filter(is_short)?)
            }
        };
        let is_contact = verdict == Verdict::Contact;
        let encounter = Encounter {
            verdict,
            distance: if is_contact { 0.0 } else { probe.height.abs() },
            points: probe.feet.map(|foot| foot.point),
            faces: probe.feet.map(|foot| foot.faces[0]),
            is_exact: probe.feet.iter().all(|foot| foot.is_exact)
                && !(is_contact && self.touches_mesh),
        };
        let is_swapped = side == 1 && verdict == Verdict::Containment;
        Some((if side == 1 && !is_swapped { encounter.swapped() } else { encounter }, is_swapped))
    }
}
