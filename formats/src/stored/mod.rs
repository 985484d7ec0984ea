//! What `.hbr` and `.hbx` share: the model as plain values, and the rules for rounding it.

mod allowance;
mod beads;
mod contents;
mod decimal;
mod grid;
mod instances;
mod levels;
mod outline;
mod padding;
mod record;
mod shape;
mod spline;

pub(crate) use allowance::{Allowance, Room};
pub(crate) use beads::{Beads, Thread, line_through};
pub(crate) use contents::{Contents, PartEntry};
pub(crate) use decimal::Decimal;
pub(crate) use grid::Grid;
pub(crate) use hybrep_engine::geometry::{PointKey, point_key};
pub(crate) use instances::{InstanceEntry, check_placements};
pub(crate) use levels::{Fate, chain, check_percents};
pub(crate) use outline::rim;
pub(crate) use padding::{check_end, is_padding};
pub(crate) use record::{DEEPEST_RECORD, Kind, Record};
pub(crate) use shape::{BodyEntry, ReadyShapes, Shape, check_shape};
pub(crate) use spline::{KnotMarks, Spline};

/// Why numbers do not make a model.
pub(crate) type Fault = &'static str;
