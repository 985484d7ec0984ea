//! What the writers share.

mod error;
pub(crate) mod exact;
mod patches;
mod waves;

pub use error::WriteError;
pub(crate) use patches::{MeshedBody, Shown, mesh_counts, meshed_bodies, shown_instances};
pub(crate) use waves::{STAGE, encode_in_waves, write_in_waves};

use glam::Vec3;
use hybrep_engine::topology::Colour;

/// For faces that have no colour. A format's own default is often black or a mirror.
pub(crate) const PLAIN: Colour = Colour([200, 200, 205, 255]);
/// The name of the material that has it, by which our readers know that it stands for none.
pub(crate) const PLAIN_NAME: &str = "plain";

/// Formats demand unit normals, even where a degenerate surface has none.
pub(crate) fn unit(normal: Vec3) -> Vec3 {
    normal.normalize_or(Vec3::Z)
}
