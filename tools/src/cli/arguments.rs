use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use hybrep_engine::hybrid::{Classification, Effort};
use hybrep_engine::meshing::{Quality, QualityError, Tolerance};
use hybrep_engine::refit::Prefer;
use hybrep_formats::glb::Up;
use hybrep_formats::step::Schema;
use hybrep_formats::vrml::Version as VrmlVersion;
use hybrep_formats::{Encoding, Unit};
use hybrep_systems::Settings;

use super::check::Check;
use super::clash::ClashCheck;
use super::only::Only;
use super::picture::Framing;
use super::simplify::Simplify;
use super::size::Size;
use super::view::View;

/// An exact model is meant to go back to CAD, where thin walls must keep their volume.
const EXACT_PRECISION: f64 = 1e-7;

const EXAMPLES: &str = "\
Examples:
  hybrep convert pump.step -o pump.glb
  hybrep convert pump.step -o pump.stl --tolerance 0.05mm --angle 10
  hybrep convert pump.step -o pump.hbr
  hybrep convert pump.hbr -o pump.stp --schema ap242
  hybrep convert scan.stl -o scan.glb --units inch
  hybrep convert pump.step -o pump.png --size 800x600 --view iso
  hybrep simplify pump.step -o outline.step --lod 40 --report features.html
  hybrep check pump.step --report pump.pdf
  hybrep view pump.hbr
  hybrep convert pump.hbr -o review.html
  hybrep compare pump.step pump.hbr
  hybrep clash pump.step --clearance 2
  hybrep info pump.hbr --json

Exit codes:
  0  done
  1  check found an error, compare a deviation, or clash an interference or too little clearance
  2  bad usage, unreadable input or unwritable output
  3  done, but geometry was lost";

/// Turns heavy CAD assemblies into small, watertight, measurable models
#[derive(Parser)]
#[command(name = "hybrep", bin_name = "hybrep", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert a model to a lightweight file (.hbr, .hbx), a mesh (.glb, .stl, .obj, .wrl), STEP,
    /// a picture (.png), a 3D PDF or a review page (.html)
    Convert(Convert),
    /// Show a model's tree, counts, units, bounds, area and volume
    Info(Source),
    /// Remove the least important features and parts, and write the rest as convert does
    Simplify(Simplify),
    /// Find gaps, open shells and other errors in a model, or bad cells in a mesh
    Check(Check),
    /// Measure how far the surfaces of two models lie from each other
    Compare(Compare),
    /// List the instances that interfere, touch or come too close
    Clash(ClashCheck),
    /// Look at, measure and label a model in the browser
    View(View),
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Print the results on stdout as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Use this many threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Show the time, items and throughput of each stage
    #[arg(long, global = true)]
    pub timings: bool,
    /// Leave out progress, warnings and the closing line; errors and losses are still shown
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Convert {
    /// The file to write: .hbr, .hbx, .step, .stp, .vtu, .cgns, .png, .pdf, .html, .glb, .stl, .obj or .wrl
    #[arg(long, short, value_name = "OUT")]
    pub output: PathBuf,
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
    /// Stay within this much memory (600MB) by keeping geometry in a scratch file beside the output
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    pub max_memory: Option<Size>,
    #[command(flatten)]
    pub only: Only,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Compare {
    /// A model in any format that convert reads
    #[arg(value_name = "A")]
    pub first: PathBuf,
    /// Another
    #[arg(value_name = "B")]
    pub second: PathBuf,
    /// The deviation allowed: a share of each body's diagonal, or a length (0.1mm)
    #[arg(long, allow_hyphen_values = true, default_value_t = Quality::default().tolerance())]
    pub tolerance: Tolerance,
    #[command(flatten)]
    pub reading: Reading,
}

/// What a file may leave unsaid.
#[derive(Args, Clone, Copy)]
pub struct Reading {
    /// The encoding of unescaped names, such as gb18030 or shift-jis [default: UTF-8, else a guess]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// The unit of input that states none, such as STL, OBJ, VRML, Gmsh and VTK: mm, cm, m, um,
    /// inch, foot, mil, or such as 0.1inch [default: mm; m for VRML]
    #[arg(long, value_name = "UNIT")]
    pub units: Option<Unit>,
    /// The level of detail to read from a .hbr or .hbx file that has several [default: the finest]
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = level)]
    pub level: Option<f64>,
}

/// A file, and how to read and mesh it.
#[derive(Args)]
pub struct Source {
    /// A STEP, IGES, ACIS, VRML, STL, OBJ, glTF, history, .hbr or .hbx file: plain, gzipped or zipped
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// The widest gap to sew shut: a share of each part's diagonal, or a length (0.1mm) [default: 0.004]
    #[arg(long, value_name = "TOLERANCE", allow_hyphen_values = true)]
    sew_tolerance: Option<Tolerance>,
    /// A tolerance and an angle together; --tolerance and --angle each override theirs
    /// [default: standard; fine for PNG and PDF output and the viewer]
    #[arg(long, value_name = "PRESET")]
    quality: Option<Preset>,
    /// The largest chord error: a share of each body's diagonal (0.004), or a length (0.1mm)
    #[arg(long, allow_hyphen_values = true)]
    tolerance: Option<Tolerance>,
    /// The most that a normal may turn along one side of a triangle
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    angle: Option<f64>,
    /// Make the hybrid model, with these faces exact [default for .hbr and .hbx output: auto]
    #[arg(long, value_name = "RULE")]
    pub classify: Option<Rule>,
    /// Drop each exact freeform surface that its boundary predicts to within half the tolerance
    #[arg(long)]
    predict: bool,
    /// How far exact geometry may move in the hybrid model, as a share of each body's diagonal
    /// [default: 1e-5; 1e-7 with --classify exact]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = precision)]
    precision: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Rule {
    /// Planes, cylinders, cones, spheres and tori that are bounded along their parameter lines
    Paper,
    /// Every analytic face, and each freeform one that is smaller than its mesh
    Auto,
    /// All of them
    Exact,
    /// None
    Mesh,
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

fn level(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').parse().ok().filter(|it| (0.0..=100.0).contains(it));
    percent.ok_or("it must be a percentage from 0 to 100")
}

fn precision(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (1e-12..=1e-2).contains(share));
    share.ok_or("it must be a share of the diagonal from 1e-12 to 0.01")
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Preset {
    /// 0.01 and 60°, for previews
    Draft,
    /// 0.004 and 40°, for small files
    Standard,
    /// 0.001 and 15°, for holes that look round
    Fine,
    /// 0.0002 and 6°, for close-ups and printing
    Finest,
}

impl Source {
    /// Whether the flags ask for the hybrid model, whatever is done with it.
    pub fn is_hybrid(&self) -> bool {
        self.classify.is_some() || self.predict
    }

    pub fn settings(&self) -> Result<Settings, QualityError> {
        let mut settings = Settings::default();
        settings.quality = self.quality_or(Preset::Standard)?;
        let implied = matches!(self.classify, Some(Rule::Exact)).then_some(EXACT_PRECISION);
        settings.precision = self.precision.or(implied).unwrap_or(settings.precision);
        settings.predict = self.predict;
        settings.sew_tolerance = self.sew_tolerance;
        settings.classification = match self.classify {
            None | Some(Rule::Auto) => Classification::Auto,
            Some(Rule::Paper) => Classification::Paper,
            Some(Rule::Exact) => Classification::Exact,
            Some(Rule::Mesh) => Classification::Mesh,
        };
        Ok(settings)
    }

    pub fn quality_or(&self, default: Preset) -> Result<Quality, QualityError> {
        let preset = match self.quality.unwrap_or(default) {
            Preset::Draft => Quality::DRAFT,
            Preset::Standard => Quality::default(),
            Preset::Fine => Quality::FINE,
            Preset::Finest => Quality::new(Tolerance::Relative(0.0002), 6.0)?,
        };
        let tolerance = self.tolerance.unwrap_or(preset.tolerance());
        Quality::new(tolerance, self.angle.unwrap_or(preset.angle()))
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
