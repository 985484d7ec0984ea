//! Analysis meshes: their tests, their formats and their corpus.

mod corpus;
mod formats;
mod planted;
mod sketch;
