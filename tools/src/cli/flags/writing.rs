use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hybrep_engine::hybrid::Effort;
use hybrep_engine::refit::Prefer;
use hybrep_formats::glb::Up;
use hybrep_formats::step::Schema;
use hybrep_formats::vrml::Version as VrmlVersion;

use super::framing::Framing;
use super::modelling::Modelling;
use super::only::Only;

/// What a conversion reads and writes.
#[derive(Args)]
pub struct Files {
    /// A STEP, IGES, ACIS, VRML, mesh, history, .hbr or .hbx file: plain, gzipped or zipped
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The file to write: .hbr, .hbx, .step, .stp, .vtu, .cgns, .png, .pdf, .html, .glb, .stl, .obj or .wrl
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,
}

/// How to convert, whatever the files.
#[derive(Args)]
pub struct Writing {
    /// The model's axis that becomes +Y in GLB and VRML, and is up in PNG, PDF and HTML: x, y, z, -x, -y or -z
    #[arg(long, value_name = "AXIS", default_value = "z", allow_hyphen_values = true)]
    pub up: Up,
    /// The protocol of STEP output: ap203, ap214 or ap242
    #[arg(long, value_name = "NAME", default_value = "ap214")]
    pub schema: Schema,
    /// What matters most when meshed faces get surfaces for STEP output
    #[arg(long, value_name = "GOAL", default_value = "topology")]
    pub prefer: Goal,
    /// How much time to spend on making a .hbr file small
    #[arg(long, value_name = "LEVEL", default_value = "default")]
    pub effort: EffortLevel,
    /// The version of VRML output: 1 or 2
    #[arg(long, value_name = "VERSION", default_value = "2")]
    pub vrml: VrmlVersion,
    /// Leave the cracks where exact faces are meshed more finely than their meshed neighbours
    #[arg(long)]
    pub no_heal: bool,
    #[command(flatten)]
    pub only: Only,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub modelling: Modelling,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Goal {
    /// The faces that the model has
    Topology,
    /// The closest, smoothest shape, even if it takes more faces
    Geometry,
}

impl From<Goal> for Prefer {
    fn from(goal: Goal) -> Self {
        match goal {
            Goal::Topology => Self::Topology,
            Goal::Geometry => Self::Geometry,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EffortLevel {
    /// The quickest to write
    Fast,
    /// Small, and quick to write and to read
    Default,
    /// The smallest; slower to read too
    Best,
}

impl From<EffortLevel> for Effort {
    fn from(level: EffortLevel) -> Self {
        match level {
            EffortLevel::Fast => Self::Fast,
            EffortLevel::Default => Self::Default,
            EffortLevel::Best => Self::Best,
        }
    }
}
