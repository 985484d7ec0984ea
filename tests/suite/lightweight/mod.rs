//! The hybrid model, through .hbr and .hbx files and back.

mod freeform;
pub mod models;
mod prediction;
mod repeats;
mod round_trip;
