use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};

use crate::cli::flags::{Size, Spelt, Writing, duration};
use crate::cli::simplify::Reducing;

const FORMATS: [&str; 12] =
    ["hbr", "hbx", "glb", "step", "stl", "obj", "wrl", "png", "pdf", "html", "vtu", "cgns"];

#[derive(Args)]
pub struct Batch {
    /// Models, and folders in and under which every model is converted
    #[arg(value_name = "INPUTS", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The folder for the outputs, in the inputs' tree, and for batch.jsonl and index.html
    #[arg(long, short, value_name = "DIR")]
    pub out: PathBuf,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value = "hbr", value_parser = FORMATS)]
    pub to: String,
    /// Convert this many files at once [default: one for each of --threads]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Give up a file after this long: seconds, or such as 5m or 2h
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = duration)]
    pub timeout: Duration,
    /// The memory that each file may take (2GB) [default: a share of what is free, then all of it]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    pub max_memory: Option<Size>,
    /// Also convert the files that an earlier run has finished
    #[arg(long)]
    pub force: bool,
    /// Leaves the running of the workers to the Python package.
    #[arg(long, hide = true)]
    pub delegate: bool,
    #[command(flatten, next_help_heading = "Options of convert")]
    pub writing: Spelt<Writing>,
    #[command(flatten, next_help_heading = "Options of simplify, any of which turns it on")]
    pub reducing: Spelt<Reducing>,
}
