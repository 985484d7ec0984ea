//! Walks one loop, edge by edge.

use hybrep_engine::topology::EdgeUse;

use super::skeleton::{EdgeKind, FaceKind};
use super::walk::{NO_EDGE, NO_VERTEX, OFFERED, Start, Walk};
use crate::hbr::stream::{Field, context};
use crate::stored::Fault;

/// A vertex is looked for so many open edges away.
const SOUGHT: usize = 32;

/// A loop under way.
pub struct Trail {
    pub passes: Vec<(u32, bool)>,
    start: u32,
    at: u32,
    /// The last vertex on it that was not new.
    last_known: u32,
    kind: FaceKind,
    /// A hash of its steps, and the last two by themselves.
    story: u64,
    recent: u64,
}

impl Trail {
    fn new(start: u32, kind: FaceKind) -> Self {
        Self {
            passes: Vec::new(),
            start,
            at: start,
            last_known: start,
            kind,
            story: kind as u64,
            recent: 0,
        }
    }

    fn note(&mut self, step: u64) {
        self.story = context([self.story, step]);
        self.recent = (self.recent << 8 | step) & 0xffff;
    }

    fn contexts(&self, fact: u64) -> [u64; 2] {
        let place = self.passes.len().min(5) as u64;
        [context([self.kind as u64, place, self.recent & 0xff, fact]), context([self.story, fact])]
    }
}

impl Walk<'_, '_, '_> {
    pub fn walk_loop(
        &mut self,
        kind: FaceKind,
        start: Start,
        given: &[EdgeUse],
    ) -> Result<Trail, Fault> {
        let first = match start {
            Start::Gate(edge) => self.skeleton.edges[edge as usize].ends[1],
            Start::Fresh => {
                self.any_vertex(given.first().map_or(0, |pass| self.given_ends(pass)[0]))?
            }
        };
        let mut trail = Trail::new(first, kind);
        if let Start::Gate(edge) = start {
            self.pass(&mut trail, edge, true);
        }
        loop {
            self.stream.spend(1)?;
            let next = given.get(trail.passes.len());
            let may_close = trail.at == trail.start && !trail.passes.is_empty();
            if may_close && self.stream.flag(Field::Closes, trail.contexts(0), next.is_none()) {
                return Ok(trail);
            }
            if !self.follow(&mut trail, next) && !self.step(&mut trail, next)? {
                return Ok(trail);
            }
        }
    }

    /// Offers the open edges that end here, the latest first.
    fn follow(&mut self, trail: &mut Trail, next: Option<&EdgeUse>) -> bool {
        let around = &self.around[trail.at as usize];
        let last = trail.passes.last().map(|pass| pass.0);
        let is_taken = |&edge: &u32| {
            let link = &self.skeleton.edges[edge as usize];
            let is_own = link.sides().next() == Some(self.skeleton.faces.len() - 1);
            let is_home = link.ends[0] == trail.start;
            let standing = context([
                is_own.into(),
                (last == Some(edge)).into(),
                is_home.into(),
                around.edges.min(5),
            ]);
            let contexts = [
                context([standing, trail.kind as u64, link.kind.code()]),
                trail.contexts(standing)[1],
            ];
            self.stream.flag(
                Field::Follows,
                contexts,
                next.is_some_and(|it| it.edge == edge && it.reversed),
            )
        };
        let may_turn_back = trail.kind != FaceKind::Plane && trail.kind != FaceKind::Cylinder;
        let offered = around.open[1]
            .iter()
            .rev()
            .copied()
            .filter(|&edge| may_turn_back || last != Some(edge));
        let taken = { offered }.find(is_taken);
        taken.inspect(|&edge| self.pass(trail, edge, true)).is_some()
    }

    /// A new edge, or one of the escapes for damaged and non-manifold bodies. False at a loop's end.
    fn step(&mut self, trail: &mut Trail, next: Option<&EdgeUse>) -> Result<bool, Fault> {
        const OLD_EDGE: u64 = 10;
        const JUMP: u64 = 11;
        const STOP: u64 = 12;
        let [from, to] = next.map_or([0; 2], |pass| self.given_ends(pass));
        let step = match next.zip(self.given) {
            None => STOP,
            Some((pass, _)) if (pass.edge as usize) < self.skeleton.edges.len() => OLD_EDGE,
            Some(_) if from != trail.at => JUMP,
            Some((pass, brep)) => EdgeKind::of(&brep.edges[pass.edge as usize]).code(),
        };
        match self.stream.number(Field::Step, trail.contexts(0), step) {
            STOP => return Ok(false),
            JUMP => trail.at = self.any_vertex(from)?,
            OLD_EDGE => {
                let edge =
                    self.earlier(self.skeleton.edges.len(), next.map_or(0, |pass| pass.edge));
                let reversed =
                    self.stream.flag(Field::Escape, [0, 0], next.is_some_and(|it| it.reversed));
                self.pass(trail, edge.ok_or(NO_EDGE)?, reversed);
            }
            code => {
                let end = self.far_end(trail, code, to)?;
                let edge = self.add_edge([trail.at, end], code)?;
                self.pass(trail, edge, false);
            }
        }
        Ok(true)
    }

    /// A new edge ends at a new vertex, at one a few open edges before the loop's start or after
    /// the last known vertex, where it began, or anywhere.
    fn far_end(&mut self, trail: &mut Trail, kind: u64, given: u32) -> Result<u32, Fault> {
        let is_known = self.given.is_some() && (given as usize) < self.around.len();
        let found =
            |from: u32, side: usize| self.rim(from, side).position(|vertex| vertex == given);
        let (way, distance) = match is_known
            .then(|| (found(trail.start, 0), found(trail.last_known, 1)))
        {
            None => (0, 0),
            Some(_) if given == trail.at => (2, 0),
            Some((Some(back), ahead)) if ahead.is_none_or(|ahead| back <= ahead + 1) => (1, back),
            Some((_, Some(ahead))) => (3, ahead),
            Some(_) => (4, 0),
        };
        let is_full = self.around[trail.start as usize].edges.min(4);
        let way = self.stream.number(Field::VertexWay, trail.contexts(kind << 3 | is_full), way);
        let end = match way {
            0 => return Ok(self.add_vertex()),
            2 => Some(trail.at),
            1 | 3 => {
                let contexts = trail.contexts(way << 3 | is_full);
                let distance = self.stream.number(Field::VertexPlace, contexts, distance as u64);
                let (from, side) = if way == 1 { (trail.start, 0) } else { (trail.last_known, 1) };
                self.rim(from, side).nth(distance as usize)
            }
            _ => self.earlier(self.around.len(), given),
        };
        trail.note(64 + way.min(4));
        trail.last_known = end.ok_or(NO_VERTEX)?;
        Ok(trail.last_known)
    }

    /// `from`, and the vertices reached by leaving each along the oldest open edge of `side`.
    fn rim(&self, from: u32, side: usize) -> impl Iterator<Item = u32> + '_ {
        let onward = move |&vertex: &u32| {
            let edge = *self.around[vertex as usize].open[side].first()?;
            Some(self.skeleton.edges[edge as usize].ends[1 - side])
        };
        std::iter::successors(Some(from), onward).take(SOUGHT)
    }

    fn pass(&mut self, trail: &mut Trail, edge: u32, reversed: bool) {
        let link = &mut self.skeleton.edges[edge as usize];
        let opens = link.faces.is_empty();
        link.faces.push(self.skeleton.faces.len() as u32 - 1);
        self.open.set(edge, opens);
        for (side, end) in link.ends.into_iter().enumerate() {
            let open = &mut self.around[end as usize].open[side];
            open.retain(|other| *other != edge);
            if opens {
                if open.len() == OFFERED {
                    open.remove(0);
                }
                open.push(edge);
            }
        }
        trail.at = link.ends[usize::from(!reversed)];
        if !opens {
            trail.last_known = trail.at;
        }
        trail.note(1 + (link.kind.code() << 1 | u64::from(opens)));
        trail.passes.push((edge, reversed));
    }

    fn given_ends(&self, pass: &EdgeUse) -> [u32; 2] {
        let [start, end] = self.given.map_or([0; 2], |brep| brep.edges[pass.edge as usize].ends);
        if pass.reversed { [end, start] } else { [start, end] }
    }
}
