//! Runs the binary, and reads what it wrote with code that shares nothing with it.

mod command;
mod files;
mod generated;
mod readers;
mod soup;

pub use command::{Run, command, hybrep, with_room};
pub use files::{Scratch, fixture, read_table, sample};
pub use generated::generated;
pub use readers::{Glb, Object, read_obj, read_stl};
pub use soup::Soup;

/// `share` is the error allowed, as a share of `expected`.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64, what: &str) {
    let is_near = (found - expected).abs() <= share * expected.abs();
    assert!(is_near, "{what}: {found}, expected {expected} within a share of {share}");
}
