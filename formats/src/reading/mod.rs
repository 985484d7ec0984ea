//! What the readers share.

mod encoding;
mod limits;
mod names;
mod options;
mod paths;
mod unit;

pub use encoding::{Encoding, UnknownEncoding};
pub(crate) use limits::{
    Budget, LARGEST_LENGTH, LARGEST_SCALE, MOST_EXPANSION, check_reach, expansion_limit, shortened,
    weight_of_name,
};
pub(crate) use names::{Names, guess_warning, printable};
pub use options::{Fetch, Mapped, ReadOptions};
pub(crate) use paths::{candidates, file_name, stem};
pub use unit::{Unit, UnknownUnit};
