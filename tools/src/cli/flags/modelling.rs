use std::path::PathBuf;

use clap::{Args, ValueEnum};
use hybrep_engine::hybrid::Classification;
use hybrep_engine::meshing::{Quality, QualityError, Tolerance};
use hybrep_systems::Settings;

use super::reading::Reading;

/// An exact model is meant to go back to CAD, where thin walls must keep their volume.
const EXACT_PRECISION: f64 = 1e-7;

/// A file, and how to read and mesh it.
#[derive(Args)]
pub struct Source {
    /// A STEP, IGES, ACIS, VRML, mesh, history, .hbr or .hbx file: plain, gzipped or zipped
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    #[command(flatten)]
    pub modelling: Modelling,
}

/// How to read a model, mesh it and make it hybrid.
#[derive(Args)]
pub struct Modelling {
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
    classify: Option<Rule>,
    /// Drop each exact freeform surface that its boundary predicts to within half the tolerance
    #[arg(long)]
    predict: bool,
    /// How far exact geometry may move in the hybrid model, as a share of each body's diagonal
    /// [default: 1e-5; 1e-7 with --classify exact]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, value_parser = precision)]
    precision: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    /// Planes, cylinders, cones, spheres and tori that are bounded along their parameter lines
    Paper,
    /// Every analytic face, and each freeform one that is smaller than its mesh
    Auto,
    /// All of them
    Exact,
    /// None
    Mesh,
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

impl Modelling {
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
