//! Which faces of the finer body stay, and what becomes of their loops.

use hybrep_engine::topology::{Brep, EdgeUse, Face, Loops};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::hbr::body::topology::{FaceKind, Pass};
use crate::hbr::stream::{Field, Stream, bit_length, context};
use crate::stored::Fault;

const NO_EDGE: Fault = "a level's loop refers to an edge that is not there";
/// A vertex offers so many of the passes that leave it.
const OFFERED: usize = 8;

/// What becomes of a loop. From `WALKED` up, the code also tells at which pass the walk starts.
const SAME: u64 = 0;
const GONE: u64 = 1;
const WALKED: u64 = 2;
/// A step of a walk. From `OFFER` up, the code tells which offered pass it takes.
const END: u64 = 0;
const JUMP: u64 = 1;
const OFFER: u64 = 2;

/// What is known of the passes along one edge, forwards and backwards.
#[derive(Clone, Copy, Default)]
struct Track {
    /// The finer body's face on each side.
    owners: [Option<u32>; 2],
    is_passed: [bool; 2],
    has_lost_a_face: bool,
}

struct Walker<'s, 'a> {
    stream: &'s mut Stream<'a>,
    joined: &'s Brep<'s>,
    /// How many of the edges are the finer body's.
    old_edges: u32,
    tracks: Vec<Track>,
    leaving: Vec<SmallVec<[Pass; 4]>>,
    last_jump: i64,
}

/// The loops of each face of `finer` that stays. `joined` starts with the members of `finer`, and
/// `new_edges` are those of its others that may be used.
pub fn code(
    stream: &mut Stream,
    [finer, joined]: [&Brep; 2],
    new_edges: impl Iterator<Item = u32>,
    given: Option<&[Option<Loops>]>,
) -> Result<Vec<Option<Loops>>, Fault> {
    let mut walker = Walker {
        stream,
        joined,
        old_edges: finer.edges.len() as u32,
        tracks: vec![Track::default(); joined.edges.len()],
        leaving: vec![SmallVec::new(); joined.vertices.len()],
        last_jump: finer.edges.len() as i64,
    };
    for edge in new_edges.chain(0..walker.old_edges) {
        for (end, reversed) in joined.edges[edge as usize].ends.into_iter().zip([false, true]) {
            let leaving = &mut walker.leaving[end as usize];
            leaving.extend((leaving.len() < OFFERED).then_some((edge, reversed)));
        }
    }
    for pass in joined.faces[finer.faces.len()..].iter().flat_map(|face| face.loops.uses()) {
        walker.pass(plain(pass));
    }
    let wanted = |face: usize| given.and_then(|given| given[face].as_ref());
    let mut stays = vec![true; finer.faces.len()];
    for (index, face) in finer.faces.iter().enumerate() {
        let last = index.checked_sub(1).is_none_or(|last| stays[last]);
        stays[index] = walker.stays(index as u32, face, last, wanted(index).is_some());
    }
    let loops = |(index, face): (usize, &Face)| {
        stays[index].then(|| walker.loops(index as u32, face, wanted(index))).transpose()
    };
    finer.faces.iter().enumerate().map(loops).collect()
}

fn plain(pass: &EdgeUse) -> Pass {
    (pass.edge, pass.reversed)
}

impl Walker<'_, '_> {
    fn pass(&mut self, (edge, reversed): Pass) {
        self.tracks[edge as usize].is_passed[usize::from(reversed)] = true;
    }

    /// 0 if none of the passes is beside a face that went, 2 if all are, else 1.
    fn damage(&self, passes: &[EdgeUse]) -> u64 {
        let hit = passes.iter().filter(|it| self.tracks[it.edge as usize].has_lost_a_face).count();
        u64::from(hit > 0) + u64::from(hit == passes.len())
    }

    fn stays(&mut self, index: u32, face: &Face, last: bool, given: bool) -> bool {
        let (kind, passes) = (FaceKind::of(face) as u64, face.loops.uses());
        let near = context([last.into(), self.damage(passes)]);
        let shape = context([near, kind, passes.len().min(8) as u64]);
        let stays = self.stream.flag(Field::Stays, [context([near, kind]), shape], given);
        for pass in passes {
            let track = &mut self.tracks[pass.edge as usize];
            track.owners[usize::from(pass.reversed)] = Some(index);
            track.has_lost_a_face |= !stays;
        }
        stays
    }

    fn loops(&mut self, index: u32, face: &Face, given: Option<&Loops>) -> Result<Loops, Fault> {
        if face.surface().is_none() {
            face.loops.uses().iter().for_each(|pass| self.pass(plain(pass)));
            return Ok(face.loops.clone());
        }
        let (mut goals, mut loops) = (Goals::new(given), Loops::default());
        for old in face.loops.iter() {
            let (start, goal) = goals.take_one_with(old).unwrap_or_default();
            let fate = match start {
                _ if goal.is_empty() => GONE,
                0 if goal.iter().copied().eq(old.iter().map(plain)) => SAME,
                _ => WALKED + start as u64,
            };
            let damage = self.damage(old);
            let contexts = [damage, context([damage, old.len().min(8) as u64])];
            match self.stream.number(Field::Fate, contexts, fate) {
                SAME => {
                    old.iter().for_each(|pass| self.pass(plain(pass)));
                    loops.push(old.iter().map(plain));
                }
                GONE => {}
                code => {
                    let first = old.get((code - WALKED) as usize).ok_or(NO_EDGE)?;
                    loops.push(self.walk(index, plain(first), &goal)?);
                }
            }
        }
        let mut left = goals.rings.into_iter().filter(|ring| !ring.is_empty());
        loop {
            let goal = left.next();
            if !self.stream.flag(Field::Fate, [3, loops.is_empty().into()], goal.is_some()) {
                return Ok(loops);
            }
            let goal = goal.unwrap_or_default();
            let first = self.jump(goal.first().copied())?;
            loops.push(self.walk(index, first, &goal)?);
        }
    }

    fn walk(&mut self, face: u32, first: Pass, goal: &[Pass]) -> Result<Vec<Pass>, Fault> {
        let joined = self.joined;
        let start_of = |(edge, reversed): Pass| joined.edges[edge as usize].ends[reversed as usize];
        let mut passes = vec![first];
        loop {
            self.stream.spend(1)?;
            let last = passes[passes.len() - 1];
            self.pass(last);
            let here = start_of((last.0, !last.1));
            let offers = self.offers(face, here, last.0);
            let wanted = goal.get(passes.len()).copied();
            let place = offers.iter().position(|offer| Some(offer.1) == wanted);
            let step = wanted.map_or(END, |_| place.map_or(JUMP, |place| OFFER + place as u64));
            let class = |place: usize| offers.get(place).map_or(0, |offer| offer.0);
            let near = context([(here == start_of(first)).into(), class(0)]);
            passes.push(
                match self.stream.number(Field::Onward, [near, context([near, class(1)])], step) {
                    END => return Ok(passes),
                    JUMP => self.jump(wanted)?,
                    code => offers.get((code - OFFER) as usize).ok_or(NO_EDGE)?.1,
                },
            );
        }
    }

    /// The passes not yet made that leave a vertex, each with its class, the likeliest first.
    fn offers(&self, face: u32, vertex: u32, last_edge: u32) -> SmallVec<[(u64, Pass); OFFERED]> {
        let offer = |&(edge, reversed): &Pass| {
            let (track, side) = (&self.tracks[edge as usize], usize::from(reversed));
            let class = match (track.owners[side] == Some(face), track.has_lost_a_face) {
                (true, false) => 1,
                _ if edge >= self.old_edges => 2,
                (true, true) => 3,
                (false, _) => 4,
            };
            (edge != last_edge && !track.is_passed[side]).then_some((class, (edge, reversed)))
        };
        let mut offers: SmallVec<_> =
            self.leaving[vertex as usize].iter().filter_map(offer).collect();
        offers.sort_by_key(|offer: &(u64, Pass)| offer.0);
        offers
    }

    fn jump(&mut self, given: Option<Pass>) -> Result<Pass, Fault> {
        let (edge, reversed) = given.unwrap_or_default();
        let usual = bit_length(self.tracks.len() as u64 / 16);
        let step =
            self.stream.signed(Field::Onward, [0, 0], usual, i64::from(edge) - self.last_jump);
        self.last_jump = self.last_jump.wrapping_add(step);
        let edge =
            u32::try_from(self.last_jump).ok().filter(|&it| (it as usize) < self.tracks.len());
        Ok((edge.ok_or(NO_EDGE)?, self.stream.flag(Field::Onward, [1, 1], reversed)))
    }
}

/// The loops that a writer has still to code for one face. A reader has none.
struct Goals {
    rings: Vec<Vec<Pass>>,
    /// The ring of each pass, and its place there.
    places: FxHashMap<Pass, (usize, usize)>,
}

impl Goals {
    fn new(given: Option<&Loops>) -> Self {
        let rings = given.iter().flat_map(|loops| loops.iter());
        let rings: Vec<Vec<Pass>> = rings.map(|ring| ring.iter().map(plain).collect()).collect();
        let places = rings.iter().enumerate().flat_map(|(ring, passes)| {
            passes.iter().enumerate().map(move |(place, &pass)| (pass, (ring, place)))
        });
        Self { places: places.collect(), rings }
    }

    /// The first of `passes` that is in a ring, and that ring from there.
    fn take_one_with(&mut self, passes: &[EdgeUse]) -> Option<(usize, Vec<Pass>)> {
        passes.iter().enumerate().find_map(|(start, pass)| {
            let &(ring, place) = self.places.get(&plain(pass))?;
            let mut ring =
                Some(std::mem::take(&mut self.rings[ring])).filter(|it| !it.is_empty())?;
            ring.rotate_left(place);
            Some((start, ring))
        })
    }
}
