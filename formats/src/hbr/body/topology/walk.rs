//! Walks face after face. An edge is open from its first pass to its second, which is expected to run
//! backwards.

use hybrep_engine::topology::{Brep, EdgeUse, Loops};
use smallvec::SmallVec;

use super::ranked::Ranked;
use super::skeleton::{EdgeKind, FaceKind, Link, Patch, Skeleton};
use crate::hbr::stream::{Field, Stream, bit_length, context};
use crate::stored::Fault;

/// A vertex offers so many of its open edges.
pub const OFFERED: usize = 4;

pub const NO_VERTEX: Fault = "a loop refers to a vertex that is not there";
pub const NO_EDGE: Fault = "a loop refers to an edge that is not there";

/// `given` is arranged, and `places` tells where the source has each of its faces.
pub fn code(stream: &mut Stream, given: Option<&Brep>, places: &[u32]) -> Result<Skeleton, Fault> {
    let counts = given.map_or([0; 2], |brep| [brep.faces.len(), brep.edges.len()]);
    let faces = stream.count(Field::Count, [0, 0], counts[0])?;
    let edges = stream.sized(
        Field::Count,
        [1, faces as u64],
        bit_length(3 * faces as u64),
        counts[1] as u64,
    );
    stream.spend(edges)?;
    let mut walk = Walk {
        stream,
        given,
        skeleton: Skeleton::default(),
        edges: edges as usize,
        open: Ranked::empty(edges as usize),
        unwalked: Ranked::full(faces),
        around: Vec::new(),
        last_gate: 0,
        last_way: 0,
        last_jump: (0, 0),
    };
    for face in 0..faces {
        walk.face(places.get(face).copied().unwrap_or(0))?;
    }
    walk.loose_members()?;
    Ok(walk.skeleton)
}

pub struct Walk<'s, 'a, 'g> {
    pub stream: &'s mut Stream<'a>,
    pub given: Option<&'g Brep<'g>>,
    pub skeleton: Skeleton,
    /// How many edges there will be.
    edges: usize,
    pub open: Ranked,
    unwalked: Ranked,
    pub around: Vec<Around>,
    last_gate: u32,
    last_way: u64,
    last_jump: (u64, i64),
}

/// What meets at a vertex.
#[derive(Default)]
pub struct Around {
    /// The latest open edges that start here, and that end here.
    pub open: [SmallVec<[u32; OFFERED]>; 2],
    pub edges: u64,
}

/// How a loop starts.
pub enum Start {
    /// Backwards along this open edge.
    Gate(u32),
    Fresh,
}

impl Walk<'_, '_, '_> {
    fn face(&mut self, given_place: u32) -> Result<(), Fault> {
        let given = self.given.map(|brep| &brep.faces[self.skeleton.faces.len()]);
        let mut given_loops = given.into_iter().flat_map(|face| face.loops.iter());
        let mut passes = given_loops.next().unwrap_or_default();
        let mut start = self.start(0, passes.first())?;
        let gate = match start {
            Some(Start::Gate(edge)) => Some(&self.skeleton.edges[edge as usize]),
            _ => None,
        };
        let behind = gate.and_then(|link| self.skeleton.faces.get(link.sides().next()?));
        let beside = context([
            gate.map_or(99, |link| link.kind.code()),
            behind.map_or(99, |it| it.kind as u64),
        ]);
        let (last, neighbour) = (self.skeleton.faces.last(), behind.map(|patch| patch.place));
        let contexts = [beside, context([beside, last.map_or(99, |patch| patch.kind as u64)])];
        let kind = self.stream.number(
            Field::FaceKind,
            contexts,
            given.map_or(0, |it| FaceKind::of(it) as u64),
        );
        let kind = FaceKind::from_code(kind).ok_or("a face is of no known kind")?;
        let place = self.place(beside, kind, neighbour, given_place)?;
        self.skeleton.faces.push(Patch { place, kind, loops: Loops::default() });

        let mut loops = Loops::default();
        while let Some(from) = start {
            let trail = self.walk_loop(kind, from, passes)?;
            passes = given_loops.next().unwrap_or_default();
            let shape =
                context([kind as u64, trail.passes.len().min(6) as u64, loops.is_empty().into()]);
            loops.push(trail.passes);
            start = self.start(shape, passes.first())?;
        }
        let face = self.skeleton.faces.len() - 1;
        self.skeleton.faces[face].loops = loops;
        Ok(())
    }

    /// Among the faces not yet walked, counted from the place of the last face, of the one before
    /// it, or of the `neighbour` behind the gate.
    fn place(
        &mut self,
        beside: u64,
        kind: FaceKind,
        neighbour: Option<u32>,
        given: u32,
    ) -> Result<u32, Fault> {
        let mut latest = self.skeleton.faces.iter().rev().map(|patch| patch.place);
        let marks = [latest.next(), neighbour, latest.next()]
            .map(|place| self.unwalked.rank(place.unwrap_or(0)));
        let jumps = marks.map(|mark| self.unwalked.rank(given) - mark);
        let size = |jump: i64| bit_length((jump ^ jump >> 63) as u64);
        let best = (0..3).min_by_key(|&way| size(jumps[way]) + u32::from(way > 0)).unwrap_or(0);
        let (last_way, last_jump) = self.last_jump;
        let before = context([last_way, size(last_jump).into()]);
        let way = self
            .stream
            .number(
                Field::PlaceWay,
                [before, context([beside, kind as u64, last_way])],
                best as u64,
            )
            .min(2);
        let contexts = [context([way, before]), context([way, last_jump as u64, kind as u64])];
        let jump = self.stream.signed(Field::FacePlace, contexts, 0, jumps[best]);
        let place = self
            .unwalked
            .select(marks[way as usize].wrapping_add(jump))
            .ok_or("a face has no place")?;
        self.unwalked.set(place, false);
        self.last_jump = (way, jump);
        Ok(place)
    }

    /// `None` when the face has no more loops. A gate is counted among the open edges: from the
    /// oldest, from the newest, or from the last gate.
    fn start(&mut self, role: u64, given: Option<&EdgeUse>) -> Result<Option<Start>, Fault> {
        let marks = [0, self.open.len() as i64 - 1, self.open.rank(self.last_gate)];
        let (way, offset) = match given {
            None => (0, 0),
            Some(pass) if pass.reversed && self.open.contains(pass.edge) => {
                let offsets = (1..).zip(marks.map(|mark| self.open.rank(pass.edge) - mark));
                offsets.min_by_key(|(_, offset)| offset.abs()).unwrap_or_default()
            }
            Some(_) => (4, 0),
        };
        let way = self.stream.number(Field::LoopWay, [role, context([role, self.last_way])], way);
        if way == 0 {
            return Ok(None);
        }
        self.stream.spend(1)?;
        self.last_way = way;
        let Some(mark) = marks.get(way as usize - 1) else { return Ok(Some(Start::Fresh)) };
        let offset = self.stream.signed(Field::Gate, [way, context([way, role])], 0, offset);
        self.last_gate = self.open.select(mark.wrapping_add(offset)).ok_or(NO_EDGE)?;
        Ok(Some(Start::Gate(self.last_gate)))
    }

    /// Edges that bound no face, and vertices that end no edge.
    fn loose_members(&mut self) -> Result<(), Fault> {
        for edge in self.skeleton.edges.len()..self.edges {
            let given = self.given.map(|brep| &brep.edges[edge]);
            let kind = self.stream.number(
                Field::EdgeKind,
                [0, 0],
                given.map_or(0, |it| EdgeKind::of(it).code()),
            );
            let [start, end] = given.map_or([0; 2], |edge| edge.ends);
            let ends = [self.any_vertex(start)?, self.any_vertex(end)?];
            self.add_edge(ends, kind)?;
        }
        let lone = self.given.map_or(0, |brep| brep.vertices.len() - self.around.len());
        self.skeleton.vertices =
            self.around.len() + self.stream.count(Field::Count, [2, 0], lone)?;
        Ok(())
    }

    pub fn any_vertex(&mut self, given: u32) -> Result<u32, Fault> {
        if self.stream.flag(Field::Escape, [1, 1], given as usize == self.around.len()) {
            Ok(self.add_vertex())
        } else {
            self.earlier(self.around.len(), given).ok_or(NO_VERTEX)
        }
    }

    /// One of `count` members, counted back from the last.
    pub fn earlier(&mut self, count: usize, given: u32) -> Option<u32> {
        let last = (count as u64).checked_sub(1)?;
        let back = self.stream.sized(
            Field::Escape,
            [2, 2],
            bit_length(last / 4),
            last.wrapping_sub(given.into()),
        );
        last.checked_sub(back).map(|member| member as u32)
    }

    pub fn add_vertex(&mut self) -> u32 {
        self.around.push(Around::default());
        self.around.len() as u32 - 1
    }

    pub fn add_edge(&mut self, ends: [u32; 2], kind: u64) -> Result<u32, Fault> {
        let kind = EdgeKind::from_code(kind).ok_or("an edge is of no known kind")?;
        if self.skeleton.edges.len() == self.edges {
            return Err("it has more edges than it declares");
        }
        ends.iter().for_each(|&end| self.around[end as usize].edges += 1);
        self.skeleton.edges.push(Link { ends, kind, faces: SmallVec::new() });
        Ok(self.skeleton.edges.len() as u32 - 1)
    }
}
