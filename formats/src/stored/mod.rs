//! What `.hbr` and `.hbx` share: the model as plain values, and the rules for rounding it.

mod allowance;
mod beads;
mod contents;
mod decimal;
mod grid;
mod levels;
mod outline;
mod padding;
mod record;
mod spline;

pub(crate) use allowance::{Allowance, Room};
pub(crate) use beads::{Beads, Thread, line_through};
pub(crate) use contents::{
    BodyEntry, Contents, InstanceEntry, PartEntry, ReadyShapes, Shape, check_placements,
    check_shape,
};
pub(crate) use decimal::Decimal;
pub(crate) use grid::Grid;
pub(crate) use hybrep_engine::geometry::{PointKey, point_key};
pub(crate) use levels::{Fate, chain, check_percents};
pub(crate) use outline::rim;
pub(crate) use padding::{check_end, is_padding};
pub(crate) use record::{DEEPEST_RECORD, Kind, Record};
pub(crate) use spline::{KnotMarks, Spline};

/// Why numbers do not make a model.
pub(crate) type Fault = &'static str;

/// No stored length, in mm, is larger. Squares and cubes of it stay finite.
pub(crate) const LARGEST: f64 = 1e15;
