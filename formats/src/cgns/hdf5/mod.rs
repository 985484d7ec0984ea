//! As much of HDF5 as CGNS files use. A node is a group, with its label as an attribute and its data
//! in a dataset.

mod datasets;
mod fields;
mod groups;
mod objects;
mod store;

pub use store::{Hdf5, recognise};
