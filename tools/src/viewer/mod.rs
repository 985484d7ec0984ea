//! The review page, and the scene that it shows. `docs/viewer.md` describes both.
//!
//! A scene is lines of JSON, each a record with a `type`: the tree, the meshes, any number of
//! further records such as [`Findings`], and an end. To show something new, write a record with
//! [`record::record`] and give its type a handler in `viewer/main.js`.

mod check;
mod findings;
mod layout;
mod markup;
mod page;
mod record;
mod review;
mod shape;
mod tree;

pub(crate) use check::Judged;
pub(crate) use findings::{Finding, Findings, Gravity, Subject};
pub(crate) use markup::Mark;
pub(crate) use page::served_page;
pub(crate) use record::Record;
pub(crate) use review::Review;
