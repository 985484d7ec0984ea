//! The entities of an assembly, their components, and the world that holds them.

mod bodies;
mod components;
mod levels;
mod lots;
mod packing;
mod progress;
mod report;
mod shelf;
mod storage;
mod tree;
mod views;
mod world;

pub use bodies::{NewBody, ReadyBody, ReadyBrep, brep_of, despawn_members, replace_brep};
pub use components::{
    Accuracy, Body, Boundary, Bounds, CopyIds, Ends, Instance, Metadata, Name, Owners, Paint, Part,
    Point, SewTolerance, SourceId,
};
pub use levels::{
    DroppedAt, Levels, MAX_LEVELS, Reduction, Successor, body_at, choose_level, despawn_body,
    reduce, reduce_to_levels, successors,
};
pub use lots::{Stature, lots};
pub use progress::Progress;
pub use report::{DeclaredKinds, Finding, Report, Severity, Source};
pub use shelf::{MemberCounts, MeshCounts, Shelf, Shelved, ShelvedMesh, Store, mesh_of};
pub use storage::{Attachment, Attachments, Purpose, Rounded};
pub use tree::{Placed, placed_of, shown_colour};
pub use world::{
    MAX_INSTANCES, Model, NewInstance, NewPart, bodies_of, colour_of, instances_of, name_of,
    parts_of, spawn_instance, spawn_part,
};
