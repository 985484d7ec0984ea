//! Turns heavy CAD assemblies into small, watertight, measurable models.
//!
//! [`open()`] a file, [`run`] a [`Schedule`] of systems on its [`Model`], and [`save`] the result:
//!
//! ```
//! use hybrep::{OpenOptions, SaveOptions, Schedule, Settings};
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("pump-skid.hbr");
//! # let input = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/pump-skid.step");
//!
//! let mut model = hybrep::open(input, &OpenOptions::default())?;
//! hybrep::run(&mut model, Schedule::lightweight(), &Settings::default())?;
//! hybrep::save(&model, output, &SaveOptions::default())?;
//! assert_eq!(model.report().losses().count(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The work is spread over the current rayon pool, and the bytes written are the same for any
//! number of threads. A failed [`save`] leaves an existing file as it was.
//!
//! Success does not promise that the model is whole: a face that cannot be read or meshed is left
//! out and named in [`Model::report`].
//!
//! # A system of your own
//!
//! A model is a [`bevy_ecs`] world, with the components of [`model`]. [`Schedule::then`] appends
//! any system that returns how many items it worked on. `examples/masses.rs` is a whole program.
//!
//! ```
//! use hybrep::bevy_ecs::{self, prelude::{Commands, Component, Entity, Query}};
//! use hybrep::model::Measures;
//! use hybrep::{OpenOptions, RunError, Schedule, Settings};
//! # let input = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/step/sphere.step");
//!
//! #[derive(Component)]
//! struct Grams(f64);
//!
//! fn weigh(bodies: Query<(Entity, &Measures)>, mut commands: Commands) -> Result<usize, RunError> {
//!     for (body, measures) in &bodies {
//!         commands.entity(body).insert(Grams(measures.volume * 7.85e-3));
//!     }
//!     Ok(bodies.iter().len())
//! }
//!
//! let mut ball = hybrep::open(input, &OpenOptions::default())?;
//! let schedule = Schedule::measurement().then("weigh", "bodies", weigh);
//! hybrep::run(&mut ball, schedule, &Settings::default())?;
//! let body = ball.bodies(ball.parts()[0])[0];
//! assert_eq!(ball.get::<Grams>(body).map(|grams| grams.0.round()), Some(33.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What is promised
//!
//! What these pages show keeps working in later releases, though results may become more accurate.
//! Hidden items, and the crates `hybrep-engine`, `hybrep-systems` and `hybrep-formats` by their own
//! names, may change at any time.

#[doc(hidden)]
pub mod cli;
mod comparing;
mod error;
mod files;
mod running;
mod serving;
mod viewer;

pub use comparing::{Comparison, compare};
pub use error::Error;
pub use files::{MemoryBudget, OpenOptions, SaveOptions, open, save};
pub use hybrep_engine::deviation::Deviation;
pub use hybrep_engine::hybrid::{Classification, Effort};
pub use hybrep_engine::importance::Metric;
pub use hybrep_engine::meshing::{Quality, QualityError, Tolerance};
pub use hybrep_engine::model::{Model, Progress};
pub use hybrep_engine::refit::Prefer;
pub use hybrep_engine::{bevy_ecs, glam};
pub use hybrep_formats::glb::Up;
pub use hybrep_formats::step::Schema;
pub use hybrep_formats::vrml::Version as VrmlVersion;
pub use hybrep_formats::{Encoding, ReadError, Unit, WriteError};
pub use hybrep_systems::{
    BodyDeviation, Decimation, GivenPort, Lod, Request, RunError, Schedule, Settings, Timing,
};
pub use running::run;

/// The components of a [`Model`]'s entities, and the values that it gives and takes.
///
/// ```
/// use hybrep::geometry::Surface;
/// # let input = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/step/sphere.step");
///
/// let model = hybrep::open(input, &hybrep::OpenOptions::default())?;
/// for placed in model.placed() {
///     for &body in model.bodies(placed.part) {
///         let brep = model.brep(body).ok_or("the body is damaged")?;
///         let surface = brep.faces[0].surface();
///         assert!(matches!(surface, Some(Surface::Sphere { radius: 10.0, .. })));
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod model {
    pub use hybrep_engine::mesh::{Corner, Measures, Mesh, Patch};
    pub use hybrep_engine::model::{
        Body, Boundary, Bounds, Ends, Finding, Instance, Metadata, Name, NewBody, NewInstance,
        NewPart, Owners, Paint, Part, Placed, Point, Report, Severity, Source, SourceId,
    };
    pub use hybrep_engine::topology::{
        BodyKind, Brep, Colour, Edge, EdgeUse, Face, FaceGeometry, Loops, Polyline, TriangleSet,
        Vertex,
    };
}

/// Curves and surfaces, in millimetres and radians.
pub mod geometry {
    pub use hybrep_engine::geometry::{
        Aabb, Curve, Domain, Frame, Interval, Knots, NurbsCurve, NurbsError, NurbsSurface, Segment,
        Surface,
    };
}

/// Pictures of a tessellated model, in memory.
///
/// ```
/// use hybrep::picture::{Shot, draw};
/// # let input = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/step/sphere.step");
///
/// let mut model = hybrep::open(input, &hybrep::OpenOptions::default())?;
/// hybrep::run(&mut model, hybrep::Schedule::tessellation(), &hybrep::Settings::default())?;
/// let mut shot = Shot::default();
/// shot.size = [64, 48];
/// assert_eq!(draw(&model, &shot)?.pixels().len(), 64 * 48);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod picture {
    pub use hybrep_engine::picture::{
        DrawError, Highlight, Marker, Picture, Shot, Viewpoint, draw,
    };
}
