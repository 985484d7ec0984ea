use std::sync::Arc;

use glam::DVec3;
use smallvec::SmallVec;

use crate::geometry::Surface;
use crate::topology::{BodyKind, Brep, Edge, Face, Loops, Vertex};

/// The twin of a half-edge along a free or non-manifold edge.
pub(in crate::features) const NONE: u32 = u32::MAX;

/// One face's pass along an edge. The face lies to its left.
#[derive(Clone, Copy, Debug)]
pub(in crate::features) struct Half {
    /// The face that it was made for, which may since have been merged into another.
    pub face: u32,
    pub edge: u32,
    pub reversed: bool,
    pub twin: u32,
}

/// What edits only ever add to. The ends of its edges and the loops of its faces mean nothing.
#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Stock {
    pub kind: BodyKind,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge<'static>>,
    pub faces: Vec<Face<'static>>,
    pub halves: Vec<Half>,
}

/// What edits change.
#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Links {
    pub next: Vec<u32>,
    pub origin: Vec<u32>,
    pub is_live: Vec<bool>,
    /// For each face, itself or one that it was merged into.
    pub merged: Vec<u32>,
    pub is_deleted: Vec<bool>,
    /// For each face, the half-edges that it has had.
    pub halves: Vec<SmallVec<[u32; 4]>>,
}

#[derive(Clone, Debug)]
pub(in crate::features) struct Graph {
    pub stock: Arc<Stock>,
    pub links: Links,
    /// The distance, in mm, within which two things are in one place.
    pub tolerance: f64,
}

impl Graph {
    /// `boundaries` has each face's true sense and loops. `None` if a loop is broken.
    pub fn new(brep: Brep<'static>, boundaries: &[(bool, Loops)], tolerance: f64) -> Option<Self> {
        let Brep { kind, vertices, edges, mut faces } = brep;
        let (mut halves, mut links) = (Vec::new(), Links::default());
        let mut users = vec![SmallVec::<[u32; 2]>::new(); edges.len()];
        for (face, (reversed, loops)) in (0..).zip(boundaries) {
            faces[face as usize].reversed = *reversed;
            faces[face as usize].loops = Loops::default();
            let first_of_face = halves.len() as u32;
            for uses in loops.iter() {
                let first = halves.len() as u32;
                for (step, pass) in (1..).zip(uses) {
                    users[pass.edge as usize].push(halves.len() as u32);
                    halves.push(Half {
                        face,
                        edge: pass.edge,
                        reversed: pass.reversed,
                        twin: NONE,
                    });
                    links.origin.push(edges[pass.edge as usize].ends[usize::from(pass.reversed)]);
                    links.next.push(first + step % uses.len() as u32);
                }
            }
            links.halves.push((first_of_face..halves.len() as u32).collect());
        }
        for users in &users {
            if let [a, b] = users[..]
                && halves[a as usize].reversed != halves[b as usize].reversed
            {
                (halves[a as usize].twin, halves[b as usize].twin) = (b, a);
            }
        }
        let is_joined = |(half, &next): (&Half, &u32)| {
            edges[half.edge as usize].ends[usize::from(!half.reversed)]
                == links.origin[next as usize]
        };
        if !halves.iter().zip(&links.next).all(is_joined) {
            return None;
        }
        links.is_live = vec![true; halves.len()];
        links.merged = (0..faces.len() as u32).collect();
        links.is_deleted = vec![false; faces.len()];
        let stock = Arc::new(Stock { kind, vertices, edges, faces, halves });
        Some(Self { stock, links, tolerance })
    }

    pub fn half(&self, half: u32) -> Half {
        self.stock.halves[half as usize]
    }

    pub fn twin(&self, half: u32) -> Option<u32> {
        Some(self.half(half).twin).filter(|&twin| twin != NONE)
    }

    pub fn next(&self, half: u32) -> u32 {
        self.links.next[half as usize]
    }

    pub fn origin(&self, half: u32) -> u32 {
        self.links.origin[half as usize]
    }

    pub fn head(&self, half: u32) -> u32 {
        self.origin(self.next(half))
    }

    pub fn point(&self, vertex: u32) -> DVec3 {
        self.stock.vertices[vertex as usize].point
    }

    /// The face that stands for `face` and all that were merged with it.
    pub fn root(&self, mut face: u32) -> u32 {
        while self.links.merged[face as usize] != face {
            face = self.links.merged[face as usize];
        }
        face
    }

    pub fn face_of(&self, half: u32) -> u32 {
        self.root(self.half(half).face)
    }

    /// The face on the other side of a half-edge.
    pub fn across(&self, half: u32) -> Option<u32> {
        self.twin(half).map(|twin| self.face_of(twin))
    }

    pub fn face(&self, face: u32) -> &Face<'static> {
        &self.stock.faces[face as usize]
    }

    pub fn edge_of(&self, half: u32) -> &Edge<'static> {
        &self.stock.edges[self.half(half).edge as usize]
    }

    pub fn surface(&self, face: u32) -> Option<&Surface> {
        self.face(face).surface()
    }

    pub fn is_present(&self, face: u32) -> bool {
        self.links.merged[face as usize] == face && !self.links.is_deleted[face as usize]
    }

    pub fn faces(&self) -> impl Iterator<Item = u32> {
        (0..self.stock.faces.len() as u32).filter(|&face| self.is_present(face))
    }

    pub fn halves_of(&self, face: u32) -> impl Iterator<Item = u32> + Clone {
        let all = self.links.halves[face as usize].iter().copied();
        all.filter(|&half| self.links.is_live[half as usize])
    }

    /// The faces along a face, once for each edge.
    pub fn neighbours(&self, face: u32) -> impl Iterator<Item = u32> {
        self.halves_of(face).filter_map(|half| self.across(half))
    }

    /// The half-edges of a loop, from `first` on.
    pub fn around(&self, first: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(first), move |&half| {
            Some(self.next(half)).filter(|&h| h != first)
        })
    }

    /// The first half-edge of each loop of a face.
    pub fn loops_of(&self, face: u32) -> SmallVec<[u32; 2]> {
        let mut halves: SmallVec<[u32; 16]> = self.halves_of(face).collect();
        halves.sort_unstable();
        let mut is_seen: SmallVec<[bool; 16]> = smallvec::smallvec![false; halves.len()];
        let mut firsts = SmallVec::new();
        for (place, &first) in halves.iter().enumerate() {
            if !is_seen[place] {
                firsts.push(first);
                let places = self.around(first).filter_map(|half| halves.binary_search(&half).ok());
                places.for_each(|place| is_seen[place] = true);
            }
        }
        firsts
    }
}
