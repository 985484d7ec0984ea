//! Geometry that is kept outside memory between uses.

use std::borrow::Cow;
use std::fmt::Debug;
use std::sync::Arc;

use bevy_ecs::component::Component;
use bevy_ecs::entity::Entity;
use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;

use super::packing::Pack;
use crate::mesh::Mesh;
use crate::topology::{BodyKind, Brep};

/// Somewhere to keep bytes, such as a scratch file. It is used from many threads.
pub trait Store: Debug + Send + Sync {
    /// Keeps `bytes` and returns where; `None` if it cannot.
    fn put(&self, bytes: &[u8]) -> Option<u64>;

    /// Fills `bytes` with what was put at `place`; `None` if it cannot.
    fn get(&self, place: u64, bytes: &mut [u8]) -> Option<()>;
}

/// A world with this resource keeps its bodies' members and meshes in a [`Store`], not as entities
/// and components. [`brep_of`](super::brep_of) and [`mesh_of`] give the same values either way.
/// What the store refuses stays in the world.
#[derive(Clone, Debug, Resource)]
pub struct Shelf {
    store: Arc<dyn Store>,
    wave_bytes: usize,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
struct Parcel {
    place: u64,
    bytes: usize,
}

/// The faces, edges and vertices of a body, on its world's [`Shelf`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Shelved {
    parcel: Parcel,
    pub(super) kind: BodyKind,
    pub(super) counts: MemberCounts,
}

/// How many members a body has.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct MemberCounts {
    /// Its faces.
    pub faces: usize,
    /// Its edges.
    pub edges: usize,
    /// Its vertices.
    pub vertices: usize,
}

/// Stands for the [`Mesh`] of a body, which is on its world's [`Shelf`].
#[derive(Clone, Component, Copy, Debug, Eq, PartialEq)]
pub struct ShelvedMesh {
    parcel: Parcel,
    counts: MeshCounts,
}

/// The lengths of a [`Mesh`]'s arrays.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct MeshCounts {
    /// Its points.
    pub points: usize,
    /// Its corners.
    pub corners: usize,
    /// Its triangles.
    pub triangles: usize,
}

impl Shelf {
    /// Work on many bodies is to take about `wave_bytes` of them off the shelf at a time.
    pub fn new(store: Arc<dyn Store>, wave_bytes: usize) -> Self {
        Self { store, wave_bytes }
    }

    /// How many bytes of bodies may be off the shelf together.
    pub fn wave_bytes(&self) -> usize {
        self.wave_bytes
    }

    /// Shelves a mesh, if it can be.
    pub fn put_mesh(&self, mesh: &Mesh) -> Option<ShelvedMesh> {
        Some(ShelvedMesh { parcel: self.put(mesh)?, counts: MeshCounts::of(mesh) })
    }

    pub(super) fn put_brep(&self, brep: &Brep) -> Option<Shelved> {
        let (faces, edges, vertices) = (brep.faces.len(), brep.edges.len(), brep.vertices.len());
        let counts = MemberCounts { faces, edges, vertices };
        Some(Shelved { parcel: self.put(brep)?, kind: brep.kind, counts })
    }

    fn put(&self, value: &impl Pack) -> Option<Parcel> {
        let mut bytes = Vec::new();
        value.put(&mut bytes)?;
        Some(Parcel { place: self.store.put(&bytes)?, bytes: bytes.len() })
    }
}

impl Parcel {
    fn open<T: Pack>(self, world: &World) -> Option<T> {
        let mut bytes = vec![0; self.bytes];
        world.get_resource::<Shelf>()?.store.get(self.place, &mut bytes)?;
        T::take(&mut &bytes[..])
    }
}

impl Shelved {
    pub(super) fn brep(&self, world: &World) -> Option<Brep<'static>> {
        self.parcel.open(world)
    }
}

impl MeshCounts {
    fn of(Mesh { points, corners, triangles, .. }: &Mesh) -> Self {
        Self { points: points.len(), corners: corners.len(), triangles: triangles.len() }
    }

    /// Those of a tessellated body. It takes nothing off the shelf.
    pub fn of_body(world: &World, body: Entity) -> Option<Self> {
        world.get(body).map(Self::of).or_else(|| Some(world.get::<ShelvedMesh>(body)?.counts))
    }
}

/// The mesh of a tessellated body, wherever it is kept.
pub fn mesh_of(world: &World, body: Entity) -> Option<Cow<'_, Mesh>> {
    match world.get(body) {
        Some(mesh) => Some(Cow::Borrowed(mesh)),
        None => world.get::<ShelvedMesh>(body)?.parcel.open(world),
    }
}
