//! The few things that are asked of the library of mesh Booleans.

use glam::DVec3;
use manifold_rust::boolean3::boolean;
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGLP, OpType};

use crate::geometry::Aabb;

/// A closed, manifold mesh whose triangles have labels.
#[derive(Clone)]
pub(super) struct Volume(Manifold);

/// The plain arrays of a [`Volume`].
#[derive(Debug, Default)]
pub(super) struct Labelled {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub labels: Vec<u32>,
}

impl Volume {
    pub fn empty() -> Self {
        Self(Manifold::empty())
    }

    /// Sides shorter than `tolerance` may be collapsed. `None` unless the mesh is manifold.
    pub fn new(mesh: Labelled, tolerance: f64) -> Option<Self> {
        let manifold = Manifold::from_mesh_glp(&MeshGLP::<f64, u32> {
            num_prop: 3,
            vert_properties: mesh.points.iter().flat_map(DVec3::to_array).collect(),
            tri_verts: mesh.triangles.into_flattened(),
            face_id: mesh.labels,
            tolerance,
            ..MeshGLP::default()
        });
        (manifold.status() == Error::NoError && !manifold.is_empty()).then_some(Self(manifold))
    }

    pub fn mesh(&self) -> Labelled {
        let mesh = self.0.get_mesh_glp::<f64, u32>(-1);
        Labelled {
            points: mesh
                .vert_properties
                .as_chunks()
                .0
                .iter()
                .map(|&it| DVec3::from_array(it))
                .collect(),
            triangles: mesh.tri_verts.as_chunks().0.to_vec(),
            labels: mesh.face_id,
        }
    }

    pub fn mesh_without_films(&self) -> Labelled {
        let mut mesh = Labelled::default();
        for Labelled { points, triangles, labels } in self.shells().iter().map(Self::mesh) {
            let first = mesh.points.len() as u32;
            mesh.points.extend(points);
            mesh.triangles.extend(triangles.iter().map(|it| it.map(|point| first + point)));
            mesh.labels.extend(labels);
        }
        mesh
    }

    pub fn size(&self) -> f64 {
        self.0.volume()
    }

    pub fn bounds(&self) -> Aabb {
        let bounds = self.0.bounding_box();
        let [min, max] = [bounds.min, bounds.max].map(|it| DVec3::new(it.x, it.y, it.z));
        Aabb { min, max }
    }

    /// Whether their boxes touch.
    pub fn may_meet(&self, other: &Self) -> bool {
        self.bounds().overlaps(other.bounds())
    }

    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        self.combined(other, OpType::Add)
    }

    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        if self.may_meet(other) { self.combined(other, OpType::Subtract) } else { self.clone() }
    }

    #[must_use]
    pub fn within(&self, other: &Self) -> Self {
        self.combined(other, OpType::Intersect)
    }

    /// Naming the algorithm keeps the library's other one, and its global setting, out of the binary.
    fn combined(&self, other: &Self, operation: OpType) -> Self {
        Self(Manifold::from_impl(boolean(self.0.as_impl(), other.0.as_impl(), operation)))
    }

    /// Halving keeps the work near linear for many small volumes.
    pub fn union(all: &[Self]) -> Self {
        match all {
            [] => Self::empty(),
            [only] => only.clone(),
            _ => Self::union(&all[..all.len() / 2]).plus(&Self::union(&all[all.len() / 2..])),
        }
    }

    /// Its connected surfaces, but for films. That of a void has a negative size.
    pub fn shells(&self) -> Vec<Self> {
        let is_solid = |it: &Manifold| it.volume().abs() > it.get_tolerance() * it.surface_area();
        self.0.decompose().into_iter().filter(is_solid).map(Self).collect()
    }

    /// Its separate pieces, with their voids filled.
    pub fn pieces(&self) -> Vec<Self> {
        self.shells().into_iter().filter(|shell| shell.size() > 0.0).collect()
    }
}
