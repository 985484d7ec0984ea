//! CGNS: a tree of labelled nodes, kept in an ADF or HDF5 file.

mod adf;
mod adf_writer;
mod elements;
mod hdf5;
mod reader;
mod tree;
mod writer;

pub use reader::read;
pub(crate) use reader::recognise;
pub use writer::write;
