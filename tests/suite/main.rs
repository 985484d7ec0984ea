//! Tests of the whole product, in one binary because each binary costs a link.

mod acis_corpus;
mod batch;
mod cells;
mod check;
mod clash;
mod cli;
mod compatibility;
mod corpus;
mod fixtures;
#[cfg(unix)]
mod hostile;
mod large;
mod levels;
mod lightweight;
mod pdf;
mod pictures;
mod refit_corpus;
mod simplify;
mod support;
mod viewer;
mod writers;
