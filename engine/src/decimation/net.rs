//! A body's mesh, from which points can be taken.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::mesh::{Corner, Mesh};
use crate::meshing::Layout;
use crate::topology::{Brep, Edge};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Pinned,
    /// On no edge.
    Inner,
    /// At `place` in the chain of an edge, between the two places that are still there.
    OnEdge {
        edge: u32,
        place: u32,
        between: [u32; 2],
    },
    Gone,
}

pub(super) struct Triangle {
    pub corners: [u32; 3],
    pub face: u32,
    /// The removed points that it stands for.
    pub held: Vec<u32>,
}

pub(super) struct Net {
    pub points: Vec<DVec3>,
    pub roles: Vec<Role>,
    /// One for each point of each face.
    pub corners: Vec<Corner>,
    /// `None` where one was removed.
    pub triangles: Vec<Option<Triangle>>,
    /// The triangles at each point.
    pub around: Vec<SmallVec<[u32; 8]>>,
    /// The points that each edge had at first, with its ends.
    pub chains: Vec<Vec<u32>>,
    /// For each face, whether a point of it had several normals, and whether it has lost any point.
    pub is_creased: Vec<bool>,
    pub is_touched: Vec<bool>,
}

impl Net {
    pub fn new(brep: &Brep, mesh: &Mesh, layout: &Layout) -> Self {
        let chain =
            |(edge, inner): (&Edge, &Vec<u32>)| [&edge.ends[..1], inner, &edge.ends[1..]].concat();
        let mut net = Self {
            points: mesh.points.clone(),
            roles: vec![Role::Inner; mesh.points.len()],
            corners: Vec::with_capacity(mesh.corners.len()),
            triangles: Vec::with_capacity(mesh.triangles.len()),
            around: vec![SmallVec::new(); mesh.points.len()],
            chains: brep.edges.iter().zip(&layout.edge_points).map(chain).collect(),
            is_creased: vec![false; brep.faces.len()],
            is_touched: vec![false; brep.faces.len()],
        };
        (0..mesh.patches.len()).for_each(|face| net.add_face(mesh, face));
        net.assign_roles(brep);
        net
    }

    fn add_face(&mut self, mesh: &Mesh, face: usize) {
        let (patch, mut own) = (&mesh.patches[face], FxHashMap::<u32, u32>::default());
        let first = self.corners.len();
        for corner in &mesh.corners[patch.corners.clone()] {
            let next = self.corners.len() as u32;
            match self.corners.get_mut(*own.entry(corner.point).or_insert(next) as usize) {
                Some(known) => {
                    self.is_creased[face] |=
                        !known.normal.normalize().abs_diff_eq(corner.normal, 1e-3);
                    known.normal += corner.normal;
                }
                None => self.corners.push(*corner),
            }
        }
        self.corners[first..].iter_mut().for_each(|it| it.normal = it.normal.normalize_or_zero());
        for &triangle in &mesh.triangles[patch.triangles.clone()] {
            let corners = mesh.point_ids(triangle).map(|point| own[&point]);
            self.add(Triangle { corners, face: face as u32, held: Vec::new() }, None);
        }
    }

    fn assign_roles(&mut self, brep: &Brep) {
        let mut is_held = vec![false; brep.edges.len()];
        for face in brep.faces.iter().filter(|face| face.surface().is_none()) {
            face.loops.uses().iter().for_each(|pass| is_held[pass.edge as usize] = true);
        }
        self.roles[..brep.vertices.len()].fill(Role::Pinned);
        for (edge, chain) in (0..).zip(&self.chains) {
            for (place, &point) in (1..).zip(&chain[1..chain.len() - 1]) {
                let role = &mut self.roles[point as usize];
                *role = if *role == Role::Inner && !is_held[edge as usize] {
                    Role::OnEdge { edge, place, between: [place - 1, place + 1] }
                } else {
                    Role::Pinned
                };
            }
        }
    }

    /// Adds a triangle, in a `slot` that is free if one is given.
    pub fn add(&mut self, triangle: Triangle, slot: Option<u32>) {
        let id = slot.unwrap_or(self.triangles.len() as u32);
        for corner in triangle.corners {
            self.around[self.corners[corner as usize].point as usize].push(id);
        }
        match slot {
            Some(slot) => self.triangles[slot as usize] = Some(triangle),
            None => self.triangles.push(Some(triangle)),
        }
    }

    /// Takes a triangle out, and returns the points that it held.
    pub fn take(&mut self, id: u32) -> Vec<u32> {
        let Some(triangle) = self.triangles[id as usize].take() else { return Vec::new() };
        for corner in triangle.corners {
            self.around[self.corners[corner as usize].point as usize].retain(|it| *it != id);
        }
        self.is_touched[triangle.face as usize] = true;
        triangle.held
    }

    /// Marks a point as gone, and makes its neighbours along its edge each other's.
    pub fn forget(&mut self, point: u32) {
        let role = std::mem::replace(&mut self.roles[point as usize], Role::Gone);
        let Role::OnEdge { edge, between: gap, .. } = role else { return };
        for side in 0..2 {
            let neighbour = self.chains[edge as usize][gap[side] as usize];
            if let Role::OnEdge { between, .. } = &mut self.roles[neighbour as usize] {
                between[1 - side] = gap[1 - side];
            }
        }
    }

    pub fn point_of(&self, corner: u32) -> u32 {
        self.corners[corner as usize].point
    }

    pub fn position(&self, corner: u32) -> DVec3 {
        self.points[self.point_of(corner) as usize]
    }

    pub fn triangles_at(&self, point: u32) -> impl Iterator<Item = (u32, &Triangle)> {
        let ids = self.around[point as usize].iter();
        ids.filter_map(|&id| Some((id, self.triangles[id as usize].as_ref()?)))
    }

    /// The triangles that have all of `points`.
    pub fn triangles_on<const N: usize>(
        &self,
        points: [u32; N],
    ) -> impl Iterator<Item = (u32, &Triangle)> {
        let loneliest = points.into_iter().min_by_key(|&point| self.around[point as usize].len());
        let all = loneliest.into_iter().flat_map(|point| self.triangles_at(point));
        all.filter(move |(_, triangle)| {
            let own = triangle.corners.map(|corner| self.point_of(corner));
            points.iter().all(|point| own.contains(point))
        })
    }
}
