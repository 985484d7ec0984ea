use bevy_ecs::resource::Resource;
use hybrep_engine::hybrid::{Classification, Effort};
use hybrep_engine::meshing::{Quality, Tolerance};
use hybrep_engine::model::Progress;
use hybrep_engine::refit::Prefer;

use crate::deal::Shard;
use crate::request::Request;

/// What a [`Schedule`](crate::Schedule) is asked for. Systems read it as a resource.
#[derive(Clone, Debug, Resource)]
#[non_exhaustive]
pub struct Settings {
    /// The bounds that meshes keep.
    pub quality: Quality,
    /// Which faces of a lightweight model stay exact.
    pub classification: Classification,
    /// Whether a lightweight model drops the freeform surfaces that their boundaries predict to
    /// within half the tolerance.
    pub predict: bool,
    /// How long to search for the cheapest prediction.
    pub effort: Effort,
    /// How far exact geometry may move, as a share of each body's diagonal, when it is recognised,
    /// shared or stored.
    pub precision: f64,
    /// What a refit keeps: the faces, or the closest shape.
    pub prefer: Prefer,
    /// How far apart edges may be and still be sewn, in place of τ. A share is of each part's diagonal.
    pub sew_tolerance: Option<Tolerance>,
    /// Whether nothing but the meshes will be used. Sewing may then leave the exact faces of a solid
    /// facing inward, which saves meshing it twice; its mesh faces outward all the same.
    #[doc(hidden)]
    pub only_meshes: bool,
    /// Whether cracks between exact and meshed faces are closed.
    pub heal: bool,
    /// The most distinct triangles that [`Schedule::budget`](crate::Schedule::budget) leaves.
    pub max_triangles: Option<usize>,
    /// What a simplification keeps.
    pub simplification: Request,
    /// The bytes that meshes may take. A quality that would need more is refused up front.
    pub memory_limit: Option<u64>,
    /// Tells that limit if none is set. It is called only for a quality far finer than the default.
    #[doc(hidden)]
    pub available_memory: fn() -> Option<u64>,
    /// The share of the distinct parts that a lightweight model keeps, if not all.
    #[doc(hidden)]
    pub shard: Option<Shard>,
    /// Who is told of progress.
    pub progress: Progress,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            quality: Quality::default(),
            classification: Classification::default(),
            predict: false,
            effort: Effort::default(),
            precision: 1e-5,
            prefer: Prefer::default(),
            sew_tolerance: None,
            only_meshes: false,
            heal: true,
            max_triangles: None,
            simplification: Request::default(),
            memory_limit: None,
            available_memory: || None,
            shard: None,
            progress: Progress::default(),
        }
    }
}
