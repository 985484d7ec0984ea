//! What the readers and writers of analysis meshes share.

mod cursor;
mod placed;
mod scalar;
mod zones;

pub(crate) use cursor::Cursor;
pub(crate) use placed::{PlacedZone, placed_zones};
pub(crate) use scalar::{Number, Order, Scalar};
pub(crate) use zones::{Element, Zones, node_index};
