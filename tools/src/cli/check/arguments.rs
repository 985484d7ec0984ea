use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::{Only, Source};

#[derive(Args)]
pub struct Check {
    /// Check the model after sewing, rather than as the file has it
    #[arg(long)]
    pub repaired: bool,
    /// Also test the triangles of a CAD model's tessellation, as cells
    #[arg(long)]
    pub mesh: bool,
    /// Measure the mesh's boundary nodes against this model's surface
    #[arg(long, value_name = "MODEL")]
    pub against: Option<PathBuf>,
    /// A TOML file of thresholds
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// Set a threshold, such as gaps.high.error=0.1 or tiny-edge.low.warning=off
    #[arg(long, value_name = "TEST.SIDE.GRADE=VALUE")]
    pub set: Vec<String>,
    /// Leave out these tests
    #[arg(long, value_name = "TEST", value_delimiter = ',')]
    pub skip: Vec<String>,
    /// Also write the model with its findings marked: a review page (.html) or a 3D PDF (.pdf)
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub only: Only,
    #[command(flatten)]
    pub source: Source,
}
