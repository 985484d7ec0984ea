//! Shaded pictures of a tessellated model, with edges and silhouettes, drawn in memory.
//!
//! The projection is parallel. Tiles of the picture are drawn independently, at several samples a
//! pixel, so the result is the same on any number of threads.

mod camera;
mod canvas;
mod drawing;
mod figure;
mod finishing;
mod lighting;
mod outline;
mod raster;
mod shot;
mod stage;
mod tile;

pub use drawing::{Picture, draw};
pub use shot::{DrawError, Highlight, Marker, Shot, UnknownViewpoint, Viewpoint};
