//! The lips of some faces, and how far sewing has joined those faces.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::lip::{FOLDED, Fabric, Fate, Lip, opening};
use super::reach::Reach;
use crate::sewing::joints::Joints;
use crate::topology::Groups;

pub(in crate::sewing) struct Border<'a> {
    pub(super) fabric: &'a dyn Fabric,
    /// Those that it was made with, and then their pieces.
    pub lips: Vec<Lip<'a>>,
    /// The lips that were free when it was last refreshed.
    pub(super) free: Vec<u32>,
    pub joints: Joints,
    /// The faces that hang together, each turned as agrees with its neighbours.
    pub shells: Groups,
    /// Faces that cannot agree with all their neighbours, as on a Möbius strip.
    pub twisted: Vec<u32>,
    /// For each face, the widest gap that was closed along it; negative if none was.
    pub closed: Vec<f64>,
}

/// All that joining two lips needs to know of them.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pair: [u32; 2],
    faces: [u32; 2],
    /// The two vertices at each end.
    ends: [[u32; 2]; 2],
    opposed: bool,
    gap: f64,
}

impl<'a> Border<'a> {
    pub fn new(fabric: &'a dyn Fabric, faces: usize, joints: Joints) -> Self {
        let (shells, closed) = (Groups::new(faces), vec![-1.0; faces]);
        Self {
            fabric,
            lips: Vec::new(),
            free: Vec::new(),
            joints,
            shells,
            twisted: Vec::new(),
            closed,
        }
    }

    /// Notes that two faces share an edge, along which they run against each other if `opposed`.
    pub fn link(&mut self, [a, b]: [u32; 2], opposed: bool) {
        if !self.shells.join(a, b, !opposed) {
            self.twisted.push(a);
        }
    }

    pub(super) fn lip(&self, lip: u32) -> &Lip<'a> {
        &self.lips[lip as usize]
    }

    pub(super) fn shell_of(&mut self, lip: u32) -> u32 {
        self.shells.root(self.lips[lip as usize].face)
    }

    /// The lips that a lip ended up as, in order.
    pub fn pieces(&self, lip: u32) -> SmallVec<[u32; 4]> {
        match &self.lip(lip).fate {
            Fate::Cut(pieces) => pieces.clone().flat_map(|piece| self.pieces(piece)).collect(),
            _ => smallvec![lip],
        }
    }

    /// Brings the free lips up to date with the vertices that have merged.
    pub(super) fn refresh(&mut self) {
        self.free.retain(|&lip| {
            let lip = &mut self.lips[lip as usize];
            if lip.fate == Fate::Free {
                let ends = lip.ends.map(|vertex| self.joints.root(vertex));
                lip.follow(ends, ends.map(|vertex| self.joints.point(vertex)));
            }
            lip.fate == Fate::Free
        });
    }

    pub(super) fn note_closed(&mut self, lip: u32, gap: f64) {
        let widest = &mut self.closed[self.lips[lip as usize].face as usize];
        *widest = widest.max(gap);
    }

    /// The angle between the faces of two like lips.
    pub(super) fn opening(&self, [a, b]: [u32; 2]) -> f64 {
        opening(self.lip(a).tangent, [self.lip(a).inward, self.lip(b).inward])
    }

    /// Whether two like lips, `gap` apart, could be an ordinary edge or a seam.
    pub(super) fn may_meet(&self, pair: [u32; 2], gap: f64, reach: &Reach) -> bool {
        let [a, b] = pair.map(|lip| self.lip(lip));
        // The two sides of a narrow face or of a slot in one are alike too.
        let is_seam = || {
            gap <= reach.noise
                || (gap <= reach.hairline && self.fabric.may_wrap(a.face, a.length()))
        };
        self.opening(pair) > FOLDED && (a.face != b.face || is_seam())
    }

    /// Makes one edge of two free lips, unless their ends must not merge.
    pub(super) fn join(&mut self, pair: [u32; 2], gap: f64, reach: &Reach) -> bool {
        pair.iter().all(|&lip| self.lip(lip).fate == Fate::Free)
            && self.close_seam(self.seam(pair, gap), reach)
    }

    pub(super) fn seam(&self, pair: [u32; 2], gap: f64) -> Seam {
        let [first, second] = [self.lip(pair[0]), self.lip(pair[1])];
        let (opposed, faces) = (first.tangent.dot(second.tangent) < 0.0, [first.face, second.face]);
        let ends = [0, 1].map(|end| [first.ends[end], second.ends[end ^ usize::from(opposed)]]);
        Seam { pair, faces, ends, opposed, gap }
    }

    /// As [`Self::join`], for lips that are known to be free.
    pub(super) fn close_seam(&mut self, seam: Seam, reach: &Reach) -> bool {
        let Seam { pair: [a, b], faces, ends, opposed, gap } = seam;
        // Earlier merges may have moved either end away.
        let joins = ends.iter().all(|&end| self.joints.can_merge(end, 2.0 * reach.looks));
        if joins {
            ends.into_iter().for_each(|end| self.joints.merge(end));
            self.lips[a as usize].fate = Fate::Sewn { with: b, opposed };
            self.lips[b as usize].fate = Fate::Sewn { with: a, opposed };
            for face in faces {
                self.closed[face as usize] = self.closed[face as usize].max(gap);
            }
            self.link(faces, opposed);
        }
        joins
    }

    /// The free lips, as the runs in which they follow each other round a hole or rim of one shell.
    pub(super) fn chains(&mut self) -> Vec<Vec<u32>> {
        let (mut groups, mut first_at) = (Groups::new(self.free.len()), FxHashMap::default());
        for place in 0..self.free.len() as u32 {
            let lip = self.free[place as usize];
            for end in self.lip(lip).ends {
                groups.join(
                    *first_at.entry((self.shell_of(lip), end)).or_insert(place),
                    place,
                    false,
                );
            }
        }
        let mut chains = groups.lists();
        chains.iter_mut().flatten().for_each(|place| *place = self.free[*place as usize]);
        chains
    }
}
